"""At most `max_swaps` flights change tail."""

import numpy as np

from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.rows import Label, RowKind


class SwapCap(Rule, RowKind):
    shadow_price_order = 2

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._cap = instance.day.settings.max_swaps
        self._can_bind = self._cap is not None and self._cap < np.count_nonzero(instance.legs.owner != NONE)

    def label(self, subject: None) -> Label:
        return Label("max_swaps")

    def ties(self) -> list[range]:
        return [range(len(self.instance.types))] if self._can_bind else []

    def add_to(self, draft: Draft) -> None:
        if self._can_bind:
            (row,) = draft.book.add(self, [None], upper=self._cap)
            _, task = draft.layout.by_leg.many(np.flatnonzero(self.instance.legs.owner != NONE))
            draft.coefficients.swap_windows.add(task, row)
