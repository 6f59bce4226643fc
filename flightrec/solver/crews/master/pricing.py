"""Prices aircraft and crews side by side, at the restricted master's duals."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flightrec_kernels.crews.pricing import Effort

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.aircraft_pricing import AircraftPricing
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.crew_pricing import CrewPricing, PricedCrews
from flightrec.solver.crews.master.favours import Favours
from flightrec.solver.crews.master.restricted import Restricted
from flightrec.solver.crews.master.ties import ByKind
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers


class Request(NamedTuple):
    members: np.ndarray  # marks the aircraft, and then the crews, that are to be priced
    in_hand: ByKind  # the least reduced cost among each convexity row's columns, before the row's own dual
    favours: Favours | None
    effort: Effort
    crowding_gap: float  # the Lagrangian gap, if it is so wide that the cheapest routes crowd each other; or 0


class Priced(NamedTuple):
    restricted: Restricted  # with the new columns
    value: float  # the reduced costs of each member's best column, added up
    least: float  # a bound on that, had no search been cut short
    crews: PricedCrews
    work: float


class Pricing:
    def __init__(self, day: CrewedDay, choices: Choices, workers: Workers, wider: "Pricing | None") -> None:
        """`wider` is one under fewer choices, whose networks are quicker to thin."""
        self._day = day
        self._workers = workers
        self._aircraft: AircraftPricing = AircraftPricing(day, choices, wider._aircraft if wider else None)
        self._crews = CrewPricing(day, choices, self._aircraft.is_possible, workers)

    def price(self, restricted: Restricted, request: Request) -> Priced:
        master = self._day.component.master
        tuning = master.parameters.crew_master
        members, in_hand, favours, effort, crowding_gap = request
        ties = restricted.ties
        aircraft, crews = map(np.flatnonzero, np.split(members, [len(self._day.component.aircraft.span)]))
        crowded = restricted.routes.solution, crowding_gap
        to_sweep = self._aircraft.work + len(crews) * len(self._crews.board_for(ties.periods).pieces)
        of_aircraft, found = self._workers.both(
            lambda: self._aircraft.price(
                ties, favours.aircraft if favours else None, aircraft, in_hand.aircraft, crowded
            ),
            lambda: self._crews.price(ties, favours.operator if favours else None, crews, in_hand.crews, effort),
            alone=to_sweep < tuning.worth_a_thread,
        )
        routes, least = of_aircraft
        subproblems = master.subproblems
        rest = dot((least - ties.duals.aircraft)[subproblems.convexity], subproblems.multiplicity)
        rest -= float(ties.duals.crews.sum())
        columns = master.columns(routes)
        restricted = replace(
            restricted,
            routes=restricted.routes.renewed(tuning.most_idle_iterations, routes, columns.cost, columns.matrix),
            paths=restricted.paths.renewed(tuning.most_idle_iterations, found.paths, found.cost),
        )
        work = self._aircraft.work + found.swept + found.searched
        return Priced(restricted, rest + found.value, rest + found.least, found, work)
