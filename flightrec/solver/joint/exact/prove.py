"""Solves a small day exactly: a relaxation on few minutes, made finer until its plan costs what it claims."""

import logging
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from flightrec.plan.checker import check_plan
from flightrec.solver.formulation.components import Formulation
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.joint.exact.aircraft import Flown, add_aircraft
from flightrec.solver.joint.exact.bumping import Bumping, refine
from flightrec.solver.joint.exact.departures import Departures
from flightrec.solver.joint.exact.floors import Floors
from flightrec.solver.joint.exact.minutes import Minutes
from flightrec.solver.joint.exact.passengers import add_passengers
from flightrec.solver.joint.exact.program import Program, TooLarge
from flightrec.solver.joint.exact.solving import solve_exact
from flightrec.solver.joint.exact.ways import Ways
from flightrec.solver.joint.incumbent import JointIncumbent

_log = logging.getLogger(__name__)


def prove(incumbent: JointIncumbent, most_iterations: float = math.inf) -> None:
    """Offers its plans and raises the bound. It does nothing to a day that is too large, and may raise Stopped.

    There are at most `most_iterations` programs, each with at most as many nodes.
    """
    if not incumbent.is_proven and _is_small(incumbent):
        with incumbent.workers.clock.timing("exact"), suppress(TooLarge):
            _Proof(incumbent).run(most_iterations)


def _is_small(incumbent: JointIncumbent) -> bool:
    tuning = incumbent.parameters.exact
    instance = incumbent.instance
    legs = instance.legs
    if legs.flights > tuning.most_flights or len(incumbent.travel.bookings) > tuning.most_bookings:
        return False
    minutes = np.maximum(legs.latest - legs.earliest + 1, 0)
    return sum(minutes[flown].sum() for flown in instance.turns.legs.values()) <= tuning.most_arcs


class _Proof:
    def __init__(self, incumbent: JointIncumbent) -> None:
        self._incumbent = incumbent
        self._clock = incumbent.workers.clock
        self._tuning = incumbent.parameters.exact
        instance = self._instance = replace(incumbent.instance, check_clock=self._clock.check)
        self._constant = incumbent.travel.sunk_cost - planned_operating_cost(instance.day)
        self._component = Formulation(instance, incumbent.parameters).build(instance.types, incumbent.workers)
        space = self._component.aircraft.space
        self._tails = [plane.tail for plane in space.layout.planes]
        self._ways = Ways(space, incumbent.travel, self._tuning.most_steps)
        floors = Floors(instance.legs, self._ways)
        incumbent.raise_bound(floors.total + self._constant)
        self._minutes = Minutes(space, self._ways, floors)

    def run(self, most_iterations: float) -> None:
        """Passengers are first allowed to be fractions, as they seldom gain by it."""
        whole = False
        iterations = 0
        while iterations < most_iterations and not self._incumbent.is_proven:
            iterations += 1
            chosen = self._solve(None if most_iterations == math.inf else int(most_iterations), whole=whole)
            if chosen is None:
                return
            self._offer(chosen)
            if not refine(self._ways, self._minutes, self._departures_of(chosen)):
                if whole:
                    return
                whole = True

    def _solve(self, most_nodes: int | None, *, whole: bool) -> list[Flown] | None:
        """Raises the bound. Returns the legs of a plan that may be better than the incumbent's, if it finds one."""
        incumbent = self._incumbent
        tolerance = incumbent.tolerance(incumbent.cost) / 4 if incumbent.best else 0
        cutoff = incumbent.cost - self._constant - tolerance
        program = Program(self._component.master, self._tuning.most_columns)
        flown = add_aircraft(program, self._component, self._minutes.close(cutoff), cutoff)
        departures = Departures(program, self._ways, flown, incumbent.travel.book.cabin_seats(self._tails))
        passengers = add_passengers(program, self._ways, departures, whole=whole)
        Bumping(program, self._ways, self._minutes, departures).add(passengers)
        finished = program.finished()
        _log.debug("an exact program of %d columns", len(finished.cost))
        weights = solve_exact(
            finished,
            self._clock,
            incumbent.parameters,
            cutoff=cutoff,
            tolerance=tolerance,
            most_nodes=most_nodes,
            on_bound=lambda bound: incumbent.raise_bound(bound + self._constant),
        )
        return None if weights is None else [leg for leg in flown if weights[leg.column] > 0.5]

    def _offer(self, chosen: list[Flown]) -> None:
        instance = self._instance
        zero = instance.legs.zero
        plan = plan_table(instance, [(self._tails[each.aircraft], each.leg, zero + each.minute) for each in chosen])
        verdict = check_plan(instance.day, plan, instance.turns.table)
        if verdict.valid:  # HiGHS may miss a side constraint by its own tolerance
            self._incumbent.offer(plan, flight_cost=verdict.cost)

    def _departures_of(self, chosen: list[Flown]) -> dict[int, int]:
        """By ride, ferries apart."""
        ways = self._ways
        fixed = {ride: int(ways.earliest[ride]) for ride in range(ways.flights, ways.first_ferry)}
        return fixed | {each.leg: each.minute for each in chosen if each.leg < ways.flights}
