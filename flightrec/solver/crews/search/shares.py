"""How the relaxation's weights divide each flight: between flying and not, and among minutes, aircraft and crews."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.plans import CrewedPlan, itineraries_of, settle
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Solution
from flightrec.solver.support.ranges import GROUP


class Lead(NamedTuple):
    """By flight."""

    option: np.ndarray  # the heaviest, or NONE
    weight: np.ndarray
    doubt: np.ndarray  # the weight of the others
    runner_up: np.ndarray  # or NONE


class Shares:
    def __init__(self, relaxation: CrewRelaxation) -> None:
        day = relaxation.day
        services = day.services
        flights = day.instance.legs.flights
        routes = relaxation.restricted.routes
        paths = relaxation.restricted.paths
        route, moment = day.flown(routes.paths)
        leg = services.legs(moment)
        minute = services.minutes(moment)
        weight = routes.weights[route]
        self.flown = np.bincount(leg, weight, flights)[:flights]
        self.aircraft = _lead(leg, day.aircraft_of(routes.paths)[route], weight, flights)
        self.minute = _lead(leg, minute, weight, flights)
        self.mean_minute = np.bincount(leg, weight * minute, flights)[:flights] / np.maximum(self.flown, 1e-9)
        off_mean = np.abs(minute - np.append(self.mean_minute, 0)[np.minimum(leg, flights)])
        self.spread = np.bincount(leg, weight * off_mean, flights)[:flights]
        path, moment, operates = boarded(paths.paths)
        path = path[operates]
        self.operator = _lead(
            services.legs(moment[operates]), paths.paths.convexity[path], paths.weights[path], flights
        )

    @property
    def cancel_doubt(self) -> np.ndarray:
        return np.maximum(np.minimum(self.flown, 1 - self.flown), 0)

    @cached_property
    def doubts(self) -> np.ndarray:
        """By [kind of split, flight], with the minute's last."""
        return np.stack([self.cancel_doubt, self.aircraft.doubt, self.operator.doubt, self.minute.doubt])


def _lead(leg: np.ndarray, option: np.ndarray, weight: np.ndarray, flights: int) -> Lead:
    is_flight = leg < flights
    keys, place = np.unique((leg * np.int64(GROUP) + option + GROUP // 2)[is_flight], return_inverse=True)
    total = np.bincount(place, weight[is_flight], len(keys))
    order = np.argsort(total, kind="stable")  # so that the heaviest is written last
    flight = keys[order] // GROUP
    option = keys[order] % GROUP - GROUP // 2
    heaviest, runner_up = np.full((2, flights), NONE, np.int64)
    most = np.zeros(flights)
    heaviest[flight] = option
    most[flight] = total[order]
    is_other = option != heaviest[flight]
    runner_up[flight[is_other]] = option[is_other]
    return Lead(heaviest, most, np.bincount(keys // GROUP, total, flights) - most, runner_up)


class Steps(NamedTuple):
    """Those of routes, and then of paths. A *member* is an aircraft or, numbered after those, a crew."""

    member: np.ndarray
    moment: np.ndarray
    is_deadhead: np.ndarray
    weight: np.ndarray

    @classmethod
    def of(cls, day: CrewedDay, routes: Solution, paths: Solution) -> "Steps":
        route, flown = day.flown(routes.paths)
        path, taken, operates = boarded(paths.paths)
        crew = len(day.component.aircraft.span) + paths.paths.convexity[path]
        return cls(
            member=np.append(day.aircraft_of(routes.paths)[route], crew),
            moment=np.append(flown, taken),
            is_deadhead=np.append(np.zeros(len(flown), bool), ~operates),
            weight=np.append(routes.weights[route], paths.weights[path]),
        )

    @classmethod
    def of_plan(cls, day: CrewedDay, plan: CrewedPlan) -> "Steps":
        return cls.of(day, plan.routes, Solution.once_each(plan.paths))


def rounded(relaxation: CrewRelaxation) -> CrewedPlan:
    """The heaviest column of each aircraft and crew, as far as those fit together."""
    day = relaxation.day
    itineraries = itineraries_of(day, _heaviest(relaxation.restricted.paths.solution).paths)
    return settle(day, _heaviest(relaxation.restricted.routes.solution), itineraries)


def _heaviest(solution: Solution) -> Solution:
    order = np.lexsort((-solution.weights, solution.paths.convexity))
    return Solution.once_each(solution.paths.take(order[np.diff(solution.paths.convexity[order], prepend=NONE) != 0]))
