"""At the end, each airport has as many aircraft of each type as are meant to end there, or is charged for the lack."""

from collections import Counter

import numpy as np

from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.master.rows import Branching, Label, RowKind


class Balance(Rule, RowKind):
    is_elastic = True  # a branch gives it an upper limit, which the aircraft that stay put may exceed
    branching = Branching.LAST_UNIT
    shadow_price_order = 3

    def label(self, subject: tuple[str, str]) -> Label:
        return Label("balance", *subject)

    def add_to(self, draft: Draft) -> None:
        cost = self.instance.day.settings.costs.imbalance
        for fleet in draft.layout.fleets if cost else ():
            needed = Counter(plane.end_airport for plane in fleet.planes)
            subjects = [(fleet.type, airport) for airport in needed]
            rows = draft.book.add(self, subjects, lower=list(needed.values()), shortfall=cost)
            airport, node = np.nonzero(draft.layout.ends_at(list(needed)))
            draft.coefficients.end_row[fleet.aircraft.start : fleet.aircraft.stop, node] = rows[airport]
