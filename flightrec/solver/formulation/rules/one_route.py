"""Each aircraft flies one route, which may be empty."""

from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.master.rows import DualRole, Label, RowKind


class OneRoute(Rule, RowKind):
    dual_role = DualRole.CONVEXITY

    def label(self, subject: str) -> Label:
        return Label("aircraft", subject)

    def add_to(self, draft: Draft) -> None:
        tails = [plane.tail for plane in draft.layout.planes]
        draft.coefficients.convexity_row[:] = draft.book.add(self, tails, lower=1, upper=1)
