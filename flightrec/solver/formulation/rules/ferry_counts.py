"""How often each ferry route is flown. These rows bind nothing until the search branches on them."""

import numpy as np

from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.master.rows import Branching, Label, RowKind


class FerryCounts(Rule, RowKind):
    branching = Branching.ANY_COUNT

    def label(self, subject: int) -> Label:
        return Label("ferry", self.instance.legs.names[subject])

    def add_to(self, draft: Draft) -> None:
        legs = self.instance.legs
        ferries = np.arange(legs.flights, len(legs.names))
        rows = draft.book.add(self, ferries.tolist(), stake=self.instance.day.settings.costs.ferry)
        ferry, task = draft.layout.by_leg.many(ferries)
        draft.coefficients.windows.add(task, rows[ferry])
