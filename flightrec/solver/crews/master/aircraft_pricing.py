"""The aircraft's subproblem under some choices, where routes also pay the duals of the crews' rows."""

from dataclasses import replace

import numpy as np
from flightrec_kernels.arrays import Assignments, Sparse
from flightrec_kernels.crews.links import charged_arcs

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.favours import Favourites, listed
from flightrec.solver.crews.master.ties import LATENESS_UNIT, Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import NO_PATHS, Paths, Solution, join
from flightrec.solver.pricing.sweeper import Sweeper
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import GROUP, distinct, expand, starts


class AircraftPricing:
    def __init__(self, day: CrewedDay, choices: Choices, wider: "AircraftPricing | None" = None) -> None:
        """`wider` is one under fewer choices, whose networks are quicker to thin."""
        self._day = day
        aircraft = day.component.aircraft
        services = day.services
        space = aircraft.space
        self._fleet_of = np.repeat(np.arange(len(space.layout.fleets)), [len(f.planes) for f in space.layout.fleets])
        self.is_possible = _in_windows(day, choices)  # by moment
        sweeper = wider._sweeper if wider else aircraft.sweeper
        sweeper = sweeper.over(np.append(self.is_possible, True)[services.moment_of_copy])
        is_reached = np.zeros(len(self.is_possible) + 1, bool)
        for network in sweeper.networks:
            is_reached[services.moment_of_copy[network.copy]] = True
        self.is_possible = is_reached[:-1]
        segments = space.segments._replace(assignments=self._with_bans(space.segments.assignments, choices))
        self._sweeper: Sweeper = sweeper.for_aircraft(np.flatnonzero(choices.free_aircraft), segments)
        self._others = [each for each in day.component.master.subproblems if each is not aircraft]

    @property
    def work(self) -> float:
        return self._sweeper.work

    def price(
        self,
        ties: Ties,
        favoured: Favourites | None,
        which: np.ndarray,
        in_hand: np.ndarray,
        crowded: tuple[Solution, float],
    ) -> tuple[Paths, np.ndarray]:
        """Good routes, and bounds on the reduced costs of all. Those and `in_hand` are by row of the aircraft's master.

        Given the current routes and a Lagrangian gap in `crowded`, some routes near those come too.
        """
        duals = ties.duals.aircraft
        least = in_hand.copy()
        current, crowding_gap = crowded
        aircraft = self._day.component.aircraft
        sweeper = self._charged(ties, favoured, which)
        convexity = aircraft.span.start + which
        aircraft = replace(aircraft, sweeper=sweeper, convexity=convexity, multiplicity=np.ones(len(which)))
        found, least[aircraft.convexity], _ = aircraft.price_below(duals, in_hand[aircraft.convexity])
        for other in self._others:
            paths, least[other.convexity] = other.price(duals)
            found = join(found, paths)
        if crowding_gap:
            varied = aircraft.diversified(duals, current.take(aircraft.owns(current.paths)), crowding_gap)
            found = join(found, varied or NO_PATHS)
        return found, least

    def _charged(self, ties: Ties, favoured: Favourites | None, which: np.ndarray) -> Sweeper:
        services = self._day.services
        periods = ties.periods
        duals = ties.duals
        is_priced = duals.stays < 0
        stays = ties.stays[is_priced]
        reward = duals.stays[is_priced]
        has_base = stays["base"] != NONE
        by_leg = np.bincount(stays["base"][has_base], reward[has_base], len(self._day.instance.legs.names))
        seat, period = periods.within(ties.seats["first"], ties.seats["stop"])
        slope = -duals.lateness / LATENESS_UNIT
        charge = periods.running_sums(duals.periods) + np.bincount(period, duals.seats[seat], len(periods.cuts))
        charge += (by_leg[services.table["leg"]] - slope * services.first_moment[:-1])[periods.service]
        slope = slope[periods.service]

        stay, place = np.nonzero(stays["listed"] != NONE)
        named = stays["listed"][stay, place]
        other = np.where(stays["base"] == stays["after"], stays["before"], stays["after"])[stay]
        sweeper = self._sweeper
        if len(which) < len(sweeper.aircraft):
            sweeper = sweeper.for_aircraft(which, sweeper.segments)
        leg, favourite, bonus = listed(favoured)
        assignments = self._with_extras(
            sweeper.segments.assignments,
            np.concatenate([leg, other, stays["base"][stay][has_base[stay]]]),
            np.concatenate([favourite, named, named[has_base[stay]]]),
            np.concatenate([-bonus, reward[stay], -reward[stay][has_base[stay]]]),
        )
        networks = [
            network._replace(
                delay_cost=charged_arcs(network, services.moment_of_copy, periods.of_moment, charge, slope)
            )
            for network in sweeper.networks
        ]
        blocks = [each._replace(assignments=assignments) for each in sweeper.blocks]
        segments = sweeper.segments._replace(assignments=assignments)
        return replace(sweeper, networks=networks, blocks=blocks, segments=segments)

    def _with_bans(self, assignments: Assignments, choices: Choices) -> Assignments:
        space = self._day.component.aircraft.space
        kept = np.flatnonzero(choices.aircraft != NONE)
        leg, barred = np.divmod(choices.barred_aircraft, GROUP)
        extra = np.append(np.zeros(len(kept)), np.full(len(leg), np.inf))
        banned = self._with_extras(assignments, np.append(kept, leg), np.append(choices.aircraft[kept], barred), extra)
        only = np.append(choices.aircraft, NONE)[space.layout.tasks.leg[space.segments.task]]
        personal = banned.personal
        own = only[sparse.items(personal)]
        return banned._replace(
            stranger=np.where(only == NONE, banned.stranger, np.inf),
            personal=personal._replace(value=np.where((own == NONE) | (own == personal.row), personal.value, np.inf)),
        )

    def _with_extras(
        self, assignments: Assignments, legs: np.ndarray, aircraft: np.ndarray, extra: np.ndarray
    ) -> Assignments:
        """Each of these aircraft pays that much more for its leg."""
        if not len(legs):
            return assignments
        space = self._day.component.aircraft.space
        place, task = space.layout.by_leg.many(legs)
        is_own = space.layout.tasks.fleet[task] == self._fleet_of[aircraft[place]]
        source, segment = expand(*np.searchsorted(space.segments.task, [task[is_own], task[is_own] + 1]))
        place = place[is_own][source]
        named = segment * GROUP + aircraft[place]
        old = sparse.items(assignments.personal) * GROUP + assignments.personal.row
        keys = distinct(np.append(old, named))
        cost = assignments.stranger[keys // GROUP]
        cost[np.searchsorted(keys, old)] = assignments.personal.value
        cost += np.bincount(np.searchsorted(keys, named), extra[place], len(keys))
        first = starts(keys // GROUP, len(assignments.stranger))
        return assignments._replace(personal=Sparse(first, (keys % GROUP).astype(np.int32), cost))


def _in_windows(day: CrewedDay, choices: Choices) -> np.ndarray:
    """Marks the moments."""
    services = day.services
    leg = services.table["leg"]
    minutes = np.diff(services.first_moment)
    first = np.clip(choices.earliest[leg] - services.table["earliest"], 0, minutes)
    stop = np.clip(choices.latest[leg] + 1 - services.table["earliest"], first, minutes)
    runs = np.stack([first, stop - first, minutes - stop], axis=1).ravel()
    return np.repeat(np.tile([False, True, False], len(leg)), runs)
