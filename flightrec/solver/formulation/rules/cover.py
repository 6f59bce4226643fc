"""Each open flight is flown once, or its row falls short and it is cancelled."""

from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.master.rows import Branching, DualRole, Label, RowKind


class Cover(Rule, RowKind):
    dual_role = DualRole.YARDSTICK
    branching = Branching.LAST_UNIT

    def label(self, subject: int) -> Label:
        return Label("flight", self.instance.legs.names[subject])

    def ties(self) -> list[list[int]]:
        """The types of a family may fly each other's flights."""
        types = self.instance.types
        families = self.instance.day.fliers.items()
        return [[types.index(kind) for kind in (planned, *fliers)] for planned, fliers in families]

    def add_to(self, draft: Draft) -> None:
        flights = draft.layout.flights
        rows = draft.book.add(
            self, flights.tolist(), lower=1, upper=1, shortfall=self.instance.legs.cancel_cost[flights]
        )
        flight, task = draft.layout.by_leg.many(flights)
        draft.coefficients.windows.add(task, rows[flight])
        draft.coefficients.cover_row[:] = rows
