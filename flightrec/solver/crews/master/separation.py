"""Finds the rows on deadheads and on short connections that some crews' paths would break."""

import numpy as np
from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.crews.arrays import DEADHEAD, SHORT, STEP
from flightrec_kernels.crews.links import MOST_LISTED, SEAT, STAY

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.crews.master.ties import Periods
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Solution
from flightrec.solver.support.ranges import GROUP, distinct, expand


def broken_seats(periods: Periods, routes: Solution, paths: Solution, tolerance: float) -> np.ndarray:
    """Each row reaches as far as it can over periods in which nothing leaves, so that one toll prices them all."""
    day = periods.day
    route, moment = day.flown(routes.paths)
    leaving = np.bincount(periods.of_moment[moment], routes.weights[route], len(periods.cuts))
    path, moment, operates = boarded(paths.paths)
    key = paths.paths.convexity[path] * np.int64(GROUP) + periods.of_moment[moment]
    crew, period = np.divmod(distinct(key[~operates & (paths.weights[path] > tolerance)]), GROUP)
    in_use = np.concatenate([[NONE], np.flatnonzero(leaving > tolerance), [len(leaving)]])
    service = periods.service[period]
    first = np.maximum(in_use[np.searchsorted(in_use, period) - 1] + 1, periods.first[service])
    stop = np.minimum(in_use[np.searchsorted(in_use, period, "right")], periods.first[service + 1])
    order = np.argsort(key)
    aboard_before = np.append(0, np.cumsum(paths.weights[path[order]]))
    aboard = np.diff(aboard_before[np.searchsorted(key[order], crew * GROUP + np.stack([first, stop]))], axis=0)[0]
    left_before = np.append(0, np.cumsum(leaving))
    is_broken = np.minimum(aboard, 1) > left_before[stop] - left_before[first] + tolerance
    rows = np.zeros(np.count_nonzero(is_broken), SEAT)
    rows["crew"] = crew[is_broken]
    rows["first"] = periods.cuts[first[is_broken]]
    rows["stop"] = np.append(periods.cuts, day.services.first_moment[-1])[stop[is_broken]]
    return rows


def broken_stays(day: CrewedDay, routes: Solution, paths: Solution, tolerance: float) -> np.ndarray:
    """Two rows for each short connection that is made more often than one aircraft flies both legs."""
    steps = paths.paths.steps
    path, step = np.nonzero((steps != NO_LEG) & (steps & SHORT != 0) & (paths.weights > tolerance)[:, None])
    crew = paths.paths.convexity[path]
    first_leg = day.roster.crews["previous"][crew]
    earlier = np.where(step > 0, day.services.legs(steps[path, np.maximum(step - 1, 0)] // STEP), first_leg)
    flights = len(day.instance.legs.names) + len(day.instance.day.past)
    sizes = (flights, flights, day.crew_count + 1)
    later = day.services.legs(steps[path, step] // STEP)
    connections = np.ravel_multi_index((earlier, later, np.where(steps[path, step] & DEADHEAD, crew, NONE) + 1), sizes)
    pairs, pair = np.unique(connections, return_inverse=True)
    made = np.minimum(np.bincount(pair, paths.weights[path], len(pairs)), 1)
    before, after, riders = np.unravel_index(pairs, sizes)

    route, moment = day.flown(routes.paths)
    past = distinct(before[before >= len(day.instance.legs.names)])
    flew = np.array([day.past_aircraft[flight] for flight in past.tolist()], np.int64)
    keys = np.append(
        day.services.legs(moment) * np.int64(GROUP) + day.aircraft_of(routes.paths)[route], past * GROUP + flew
    )
    keys, place = np.unique(keys, return_inverse=True)
    shares = np.bincount(place, np.append(routes.weights[route], np.ones(len(past))), len(keys))

    def compare(one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How much one aircraft flies both, and the aircraft that fly the one more than the other."""
        owner, place = expand(np.searchsorted(keys, one * GROUP), np.searchsorted(keys, (one + 1) * GROUP))
        aircraft = keys[place] % GROUP
        match = np.minimum(np.searchsorted(keys, other[owner] * GROUP + aircraft), len(keys) - 1)
        also = np.where(keys[match] == other[owner] * GROUP + aircraft, shares[match], 0)
        excess = shares[place] - also
        order = np.lexsort((-excess, owner))
        rank = np.arange(len(order)) - np.searchsorted(owner, owner)
        is_listed = (rank < MOST_LISTED) & (excess[order] > tolerance)
        listed = np.full((len(one), MOST_LISTED), NONE)
        listed[owner[is_listed], rank[is_listed]] = aircraft[order[is_listed]]
        return np.bincount(owner, np.minimum(shares[place], also), len(one)), np.sort(listed, axis=1)

    together, mostly_before = compare(before, after)
    is_broken = made > together + tolerance
    is_past = before >= len(day.instance.legs.names)
    rows = np.zeros((2, len(pairs)), STAY)
    rows["before"] = before
    rows["after"] = after
    rows["rider"] = riders - 1
    rows["base"] = [np.where(is_past, NONE, before), after]
    rows["listed"] = [mostly_before, compare(after, before)[1]]
    rows["listed"][0, is_past] = NONE
    rows["listed"][0, is_past, 0] = flew[np.searchsorted(past, before[is_past])]
    return rows[np.stack([is_broken, is_broken & ~is_past])]
