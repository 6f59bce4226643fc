"""The caller's own constraints on flights that are cancelled, late, delayed or swapped."""

import numpy as np

from flightrec.scenario.day import Day, SideConstraint, Term
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.formulation.scaled_constraints import scale_constraint
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.rows import Label, RowKind, Stated


class SideConstraints(Rule, RowKind):
    is_elastic = True
    forgives_rounding = False
    is_packing = False
    shadow_price_order = 4

    def label(self, subject: str) -> Label:
        return Label("constraint", subject)

    def ties(self) -> list[list[int]]:
        planned_type = self.instance.planned_type
        index = self.instance.legs.index
        return [[planned_type[index[term.flight]] for term in side.terms] for side in self.instance.day.constraints]

    def add_to(self, draft: Draft) -> None:
        legs = self.instance.legs
        for side in self.instance.day.constraints:
            if side.terms and legs.index[side.terms[0].flight] in draft.layout.flights:
                self._add_row(draft, side)

    def _add_row(self, draft: Draft, side: SideConstraint) -> None:
        coefficients, lower, upper, unit = scale_constraint(side)
        terms = [term._replace(coefficient=each) for term, each in zip(side.terms, coefficients.tolist(), strict=True)]
        (row,) = draft.book.add(self, [side.name], lower=lower - _constant(terms), upper=upper - _constant(terms))
        stated_constant = _constant(side.terms)
        draft.book.state(row, Stated(side.at_least - stated_constant, side.at_most - stated_constant, unit))
        for term in terms:
            self._add_term(draft, row, term)

    def _add_term(self, draft: Draft, row: int, term: Term) -> None:
        legs = self.instance.legs
        windows = draft.coefficients.windows
        leg = legs.index[term.flight]
        tasks = draft.layout.by_leg.one(leg)
        if term.measure == "cancelled":
            windows.add(tasks, row, -term.coefficient)
        elif term.measure == "late":
            last_on_time = legs.scheduled[leg] + self.instance.day.settings.on_time
            windows.add(tasks, row, -term.coefficient, stop=last_on_time + 1)
        elif term.measure == "delay":
            minutes = np.arange(legs.earliest[leg], legs.latest[leg] + 1)
            delay = minutes - legs.scheduled[leg]
            for task in tasks:
                windows.add(task, row, term.coefficient * delay, first=minutes, stop=minutes + 1)
        elif legs.owner[leg] != NONE:
            draft.coefficients.swap_windows.add(tasks, row, term.coefficient)


def _constant(terms: list[Term]) -> float:
    """Routes hold only what flies, so "cancelled" is 1 less "flown", and "late" is 1 less "on time"."""
    return sum(term.coefficient for term in terms if term.measure in ("cancelled", "late"))


def empty_constraints_hold(day: Day) -> bool:
    """A constraint on no open flight belongs to no component, so it is judged here."""
    return all(side.terms or side.at_least <= 0 <= side.at_most for side in day.constraints)
