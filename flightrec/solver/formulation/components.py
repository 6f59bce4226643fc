"""Splits a day into components that share no row, and builds each one's master problem from the rules."""

from dataclasses import dataclass, replace

import numpy as np

from flightrec.solver.formulation.rule import Draft
from flightrec.solver.formulation.rules import RULES
from flightrec.solver.formulation.rules.side_constraints import flight_terms
from flightrec.solver.instance.instance import Instance
from flightrec.solver.master.columns import Solution
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.subproblems import Subproblems
from flightrec.solver.master.units import cost_unit_of, in_callers_costs
from flightrec.solver.network.coefficients import Coefficients
from flightrec.solver.network.route_space import build_route_space
from flightrec.solver.network.tasks import lay_out
from flightrec.solver.parameters import Parameters
from flightrec.solver.pricing.aircraft import AircraftSubproblem
from flightrec.solver.pricing.sweeper import Sweeper
from flightrec.solver.support.workers import Workers


@dataclass(frozen=True)
class Component:
    master: MasterProblem
    aircraft: AircraftSubproblem  # one of the master's subproblems

    def assignments(self, plan: Solution) -> list[tuple[str, int, int]]:
        """The tail, the leg and the Unix minute of each flight and ferry."""
        space = self.aircraft.space
        routes = self.aircraft.as_routes(plan.paths.take(self.aircraft.owns(plan.paths)))
        route, legs, minutes = space.flown_legs(routes)
        tails = (space.layout.planes[aircraft].tail for aircraft in routes.aircraft[route].tolist())
        return list(zip(tails, legs.tolist(), minutes.tolist(), strict=True))


class Formulation:
    def __init__(self, instance: Instance, parameters: Parameters) -> None:
        self.instance = instance
        self._parameters = parameters
        self._rules = [rule(instance) for rule in RULES]
        self._stands = {airport for rule in self._rules for airport in rule.stands()}

    def independent_types(self) -> list[list[str]]:
        """The groups of types that no rule ties to each other, the one with most flights first."""
        types = self.instance.types
        group = np.arange(len(types))
        for tie in (list(tie) for rule in self._rules for tie in rule.ties() if len(tie) > 1):
            group[np.isin(group, group[tie])] = group[tie].min()
        flights = np.bincount(group[self.instance.planned_type], minlength=len(types))
        leaders = sorted(set(group.tolist()), key=lambda leader: (-flights[leader], leader))
        return [[types[place] for place in np.flatnonzero(group == leader)] for leader in leaders] or [[]]

    def draft(self, types: list[str]) -> Draft:
        layout = lay_out(self.instance, types, self._stands)
        draft = Draft(layout, Coefficients(layout))
        for rule in self._rules:
            rule.add_to(draft)
        return draft

    def build(self, types: list[str], workers: Workers) -> Component:
        """`types` is one such group, or several together."""
        draft = self.draft(types)
        layout = draft.layout
        book = draft.book
        space = build_route_space(layout, draft.coefficients, len(book), workers)
        sweeper = Sweeper.of_all(space, workers, self._parameters)
        aircraft = AircraftSubproblem.of(sweeper, book.by_row(lambda kind: kind.is_packing))
        rows = book.limits()
        cost_unit = cost_unit_of(rows, [aircraft, *draft.subproblems])
        parameters = in_callers_costs(self._parameters, cost_unit)
        aircraft = replace(aircraft, sweeper=replace(sweeper, parameters=parameters))
        slopes = layout.tasks.slope[layout.tasks.slope > 0]
        master = MasterProblem(
            book=book,
            rows=rows,
            subproblems=Subproblems([aircraft, *draft.subproblems]),
            parameters=parameters,
            minute_cost=float(np.median(slopes)) if len(slopes) else None,
            cost_unit=cost_unit,
            terms=flight_terms(space, book),
        )
        return Component(master, aircraft)
