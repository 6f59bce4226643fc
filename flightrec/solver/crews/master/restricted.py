"""The restricted master: the routes and the crews' paths in play, and the rows that are written."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Sparse
from flightrec_kernels.crews.following import follow_paths
from flightrec_kernels.crews.links import Pool, linked_matrix
from flightrec_kernels.duals import multiply

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.cutting import idle_cuts, moments_in_use
from flightrec.solver.crews.master.in_play import InPlay
from flightrec.solver.crews.master.separation import broken_seats, broken_stays
from flightrec.solver.crews.master.ties import Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths, Solution
from flightrec.solver.parameters import CrewMaster

_ENTRIES_A_COLUMN = 60  # a first guess; the kernel says if it needs more room


class Whole(NamedTuple):
    """One column for each aircraft and each crew."""

    routes: Solution
    paths: Paths
    path_costs: np.ndarray


class Program(NamedTuple):
    """By column: the routes, and then the paths."""

    cost: np.ndarray
    matrix: Sparse
    convexity: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True)
class Restricted:
    day: CrewedDay
    routes: InPlay
    paths: InPlay
    ties: Ties

    @classmethod
    def idle(cls, day: CrewedDay, ties: Ties) -> "Restricted":
        master = day.component.master
        idle = master.columns(master.subproblems.idle_paths())
        crews = np.arange(day.crew_count, dtype=np.int32)
        stay = Paths(crews, np.full((len(crews), 1), NO_LEG, np.int32), np.full(len(crews), NONE, np.int32))
        routes = InPlay.for_good(Solution.once_each(idle.paths), idle.cost, idle.matrix)
        paths = InPlay.for_good(Solution.once_each(stay), follow_paths(day.rules, day.roster, crews, stay.steps))
        return cls(day, routes, paths, ties)

    def starting_from(self, whole: Whole) -> "Restricted":
        """Only these columns have weight, and they stay in play."""
        columns = self.day.component.master.columns(whole.routes.paths)
        routes = self.routes.starting_from(InPlay.for_good(whole.routes, columns.cost, columns.matrix))
        paths = self.paths.starting_from(InPlay.for_good(Solution.once_each(whole.paths), whole.path_costs))
        return replace(self, routes=routes, paths=paths)

    def under(self, choices: Choices) -> "Restricted":
        """Those that are not free keep only the column that has weight."""
        day = self.day
        routes = self.routes
        paths = self.paths
        is_free_route, is_free_path = np.split(self.is_free(choices), [routes.paths.size])
        routes = routes.take((is_free_route | (routes.weights > 0)) & choices.admits_routes(day, routes.paths))
        paths = paths.take((is_free_path | (paths.weights > 0)) & choices.admits_paths(day, paths.paths))
        return replace(self, routes=routes, paths=paths)

    def is_free(self, choices: Choices) -> np.ndarray:
        """By column."""
        is_free_route = np.append(choices.free_aircraft, True)[self.day.aircraft_of(self.routes.paths)]
        return np.append(is_free_route, choices.free_crews[self.paths.paths.convexity])

    def program(self) -> Program:
        day = self.day
        routes = self.routes
        paths = self.paths
        first_crew_row = len(self.ties.duals.aircraft)
        pool = Pool(
            own=routes.matrix,
            aircraft=day.aircraft_of(routes.paths),
            copies=routes.paths.steps,
            moment_of=day.services.moment_of_copy,
            crews=paths.paths.convexity,
            steps=np.ascontiguousarray(paths.paths.steps),
            first_crew_row=first_crew_row,
        )
        links = self.ties.links()
        matrix = linked_matrix(day.roster, links, pool, _ENTRIES_A_COLUMN * (routes.paths.size + paths.paths.size))
        if matrix.first[-1] > len(matrix.row):
            matrix = linked_matrix(day.roster, links, pool, int(matrix.first[-1]))
        convexity = np.append(routes.paths.convexity, first_crew_row + paths.paths.convexity).astype(np.int32)
        return Program(np.append(routes.cost, paths.cost), matrix, convexity, np.append(routes.weights, paths.weights))

    def stepped(self, weights: np.ndarray, duals: np.ndarray, in_use: float) -> "Restricted":
        route_weights, path_weights = np.split(weights, [self.routes.paths.size])
        return Restricted(
            self.day,
            self.routes.weighted(route_weights, in_use),
            self.paths.weighted(path_weights, in_use),
            replace(self.ties, duals=self.ties.duals.like(duals)),
        )

    def regrets(self, whole: Whole) -> np.ndarray:
        """The reduced costs of its columns: by aircraft, and then by crew."""
        other = self.starting_from(whole)
        cost, matrix, _, weights = other.program()
        reduced, _ = multiply(cost, matrix, weights, self.ties.duals.joined())
        aircraft = len(self.day.component.aircraft.span)
        member = np.append(self.day.aircraft_of(other.routes.paths), aircraft + other.paths.paths.convexity)
        return np.bincount(member[member != NONE], (reduced * weights)[member != NONE])

    def heaviest_weights(self) -> np.ndarray:
        """By aircraft, and then by crew."""
        aircraft = len(self.day.component.aircraft.span)
        heaviest = np.zeros(aircraft + self.day.crew_count + 1)  # the spare last place answers for NONE
        member = np.append(self.day.aircraft_of(self.routes.paths), aircraft + self.paths.paths.convexity)
        np.maximum.at(heaviest, member, np.append(self.routes.weights, self.paths.weights))
        return heaviest[:-1]

    def cut(self, least_weight: float, slight_step: float | None = None) -> tuple["Restricted", bool]:
        """At the minutes with more weight than that; and whether those all began periods already.

        Given a `slight_step`, it first drops the cuts that are idle and make less difference than that.
        """
        moments, weights = moments_in_use(self.day, self.routes.solution, self.paths.solution)
        ties = self.ties
        if slight_step is not None and (is_idle := idle_cuts(ties, moments, slight_step)).any():
            ties = ties.uncut(is_idle)
        wanted = moments[weights > least_weight]
        return self.cut_at(wanted, ties), bool(ties.periods.is_cut(wanted).all())

    def cut_at(self, moments: np.ndarray, ties: Ties | None = None) -> "Restricted":
        """Drops the paths that this shows to be illegal."""
        ties = (ties or self.ties).cut_at(moments)
        hopeful = np.flatnonzero(self.paths.paths.end != NONE)
        is_kept = np.ones(self.paths.paths.size, bool)
        is_kept[hopeful] = ~ties.periods.is_cut(self.paths.paths.end[hopeful])
        return replace(self, paths=self.paths.take(is_kept), ties=ties)

    def with_broken_rows(self, tuning: CrewMaster, *, drops_slack: bool) -> "Restricted":
        """A new path counts as taken, so that it meets its rows before it gets any weight."""
        ties = self.ties
        routes = self.routes.solution
        tried = Solution(self.paths.paths, np.where(self.paths.is_new, tuning.trial_weight, self.paths.weights))
        seats = broken_seats(ties.periods, routes, tried, tuning.worth_a_row)
        stays = broken_stays(self.day, routes, tried, tuning.worth_a_row)
        return replace(self, ties=(ties.without_slack() if drops_slack else ties).with_rows(seats, stays))
