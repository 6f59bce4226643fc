"""The caller's own constraints on flights that are cancelled, late, delayed or swapped."""

import numpy as np

from flightrec.scenario.day import Day, SideConstraint, Term
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.formulation.scaled_constraints import scale_constraint
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.rows import Label, RowBook, RowKind, Stated
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.pricing.terms import FlightTerm, FlightTerms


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
        coefficients, lower, upper, unit = scale_constraint(side, [self._most(term) for term in side.terms])
        terms = [term._replace(coefficient=each) for term, each in zip(side.terms, coefficients.tolist(), strict=True)]
        (row,) = draft.book.add(self, [side.name], lower=lower - _constant(terms), upper=upper - _constant(terms))
        stated_constant = _constant(side.terms)
        draft.book.state(row, Stated(side.at_least - stated_constant, side.at_most - stated_constant, unit))
        for term in terms:
            self._add_term(draft, row, term)

    def _most(self, term: Term) -> int:
        legs = self.instance.legs
        leg = legs.index[term.flight]
        return max(0, int(legs.latest[leg] - legs.scheduled[leg])) if term.measure == "delay" else 1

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


def flight_terms(space: RouteSpace, book: RowBook) -> FlightTerms | None:
    """The terms of the side constraints in the book, to branch on."""
    instance = space.layout.instance
    by_name = {side.name: side for side in instance.day.constraints}
    units = book.units()
    terms = [
        FlightTerm(row, instance.legs.index[flight], measure, abs(coefficient) / units[row])
        for row in np.flatnonzero(book.is_of(SideConstraints)).tolist()
        for flight, measure, coefficient in by_name[book.subjects[row]].terms
        if coefficient
    ]
    return FlightTerms(space, terms) if terms else None


def empty_constraints_hold(day: Day) -> bool:
    """A constraint on no open flight belongs to no component, so it is judged here."""
    return all(side.terms or side.at_least <= 0 <= side.at_most for side in day.constraints)
