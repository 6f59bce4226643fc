"""The caller's own constraints on flights that are cancelled, late, delayed or swapped."""

import numpy as np

from flightrec.scenario.day import Day, Term
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.rows import Label, RowKind


class SideConstraints(Rule, RowKind):
    is_elastic = True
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
                # Routes hold only what flies, so "cancelled" is 1 less "flown", and "late" is 1 less "on time".
                constant = sum(term.coefficient for term in side.terms if term.measure in ("cancelled", "late"))
                (row,) = draft.book.add(
                    self, [side.name], lower=side.at_least - constant, upper=side.at_most - constant
                )
                for term in side.terms:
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


def empty_constraints_hold(day: Day) -> bool:
    """A constraint on no open flight belongs to no component, so it is judged here."""
    return all(side.terms or side.at_least <= 0 <= side.at_most for side in day.constraints)
