"""What each aircraft adds to each segment's cost. It is infinite where the aircraft may not fly the segment."""

from collections import defaultdict

import numpy as np
from flightrec_kernels.arrays import Segments

from flightrec.scenario.day import FOREVER, Aircraft, Restriction
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, NONE, Legs
from flightrec.solver.network.coefficients import CHARGE, CUT, Windows
from flightrec.solver.network.fleets import Fleet
from flightrec.solver.network.tasks import Layout


def add_cost_windows(layout: Layout, windows: Windows) -> None:
    """Cuts wherever a cost changes other than by the minute, for all aircraft or for some."""
    day = layout.instance.day
    legs = layout.instance.legs
    costs = day.settings.costs
    if costs.late:
        flight, task = layout.by_leg.many(np.arange(legs.flights))
        windows.add(task, CHARGE, costs.late, first=legs.scheduled[flight] + day.settings.on_time + 1)
    if costs.change:
        told = [(legs.index[name], minute) for name, (_, minute) in day.announced.items() if minute is not None]
        leg, departure = np.array(told, np.int64).reshape(-1, 2).T
        source, task = layout.by_leg.many(leg)
        windows.add(task, CUT, first=departure[source] - legs.zero, stop=departure[source] - legs.zero + 1)
    for fleet in layout.fleets:
        task = np.arange(fleet.first_task, fleet.first_visit_task)
        for start, end in _groundings(layout.instance, fleet.planes):
            windows.add(task, CUT, first=start - legs.block[fleet.legs] + 1, stop=end)


def with_assignment_costs(layout: Layout, segments: Segments) -> Segments:
    tables = [np.empty(0)]
    offset = np.empty(len(segments.task), np.int64)
    size = 0
    for fleet in layout.fleets:
        first, visits, stop = np.searchsorted(
            segments.task, [fleet.first_task, fleet.first_visit_task, fleet.stop_task]
        )
        leg = layout.tasks.leg[segments.task[first:visits]]
        tables.append(_leg_costs(layout.instance, fleet.planes, leg, segments.first_minute[first:visits]).ravel())
        tables.append(np.where(segments.owner[visits:stop, None] == np.array(fleet.aircraft), 0, np.inf).ravel())
        offset[first:stop] = size - fleet.first_aircraft + len(fleet.planes) * np.arange(stop - first)
        size += len(fleet.planes) * (stop - first)
    return segments._replace(assignment_cost=np.concatenate(tables), assignment_offset=offset)


def fleet_segments(fleet: Fleet, segments: Segments) -> range:
    first, stop = np.searchsorted(segments.task, np.array([fleet.first_task, fleet.stop_task], np.int32)).tolist()
    return range(first, stop)


def fleet_costs(fleet: Fleet, segments: Segments) -> np.ndarray:
    """A view of the fleet's share of the assignment costs, by [segment of the fleet, aircraft of the fleet]."""
    span = fleet_segments(fleet, segments)
    first = segments.assignment_offset[span.start] + fleet.first_aircraft if span else 0
    return segments.assignment_cost[first : first + len(span) * len(fleet.planes)].reshape(len(span), len(fleet.planes))


def _leg_costs(instance: Instance, planes: list[Aircraft], leg: np.ndarray, minute: np.ndarray) -> np.ndarray:
    """By [segment, aircraft of the fleet], for segments of the given legs that begin at the given minutes."""
    day = instance.day
    legs = instance.legs
    prices = day.settings.costs
    members = {plane.tail: member for member, plane in enumerate(planes)}
    tails = [legs.tails[tail] for tail in members]
    member_of_tail = np.full(len(legs.tails) + 1, NONE)  # the spare last place answers for NONE
    member_of_tail[tails] = np.arange(len(planes))
    owner = legs.owner[leg]

    cost = np.empty((len(leg), len(planes)))
    cost[:] = np.where(owner == NONE, 0, legs.swap_cost[leg])[:, None]
    own = np.flatnonzero(member_of_tail[owner] != NONE)
    cost[own, member_of_tail[owner[own]]] = 0
    if prices.spill and legs.passengers.any():
        seats = np.array([*(np.inf if p.seats is None else p.seats for p in day.aircraft.values()), np.inf])
        booked = np.minimum(legs.passengers[leg], seats[owner])
        cost += prices.spill * np.maximum(0, booked[:, None] - seats[tails])
    if prices.change and day.announced:
        cost += prices.change * _differs_from_announced(instance, members, leg, minute)

    block = legs.block[leg]
    for (start, end), grounded in _groundings(instance, planes).items():
        cost[np.flatnonzero((minute < end) & (start < minute + block))[:, None], grounded] = np.inf
    if any(plane.range < FOREVER for plane in planes):
        cost[block[:, None] > np.array([plane.range for plane in planes])] = np.inf
    for rule in day.restrictions:
        barred = [m for m, p in enumerate(planes) if rule.tail in (None, p.tail) and rule.type in (None, p.type)]
        if barred:
            cost[np.flatnonzero(_restricted(legs, rule, leg))[:, None], barred] = np.inf
    for name, lock in day.locks.items():
        if lock.tail is not None:
            others = np.flatnonzero(np.arange(len(planes)) != members.get(lock.tail, NONE))
            cost[np.flatnonzero(leg == legs.index[name])[:, None], others] = np.inf
    return cost


def _differs_from_announced(
    instance: Instance, members: dict[str, int], leg: np.ndarray, minute: np.ndarray
) -> np.ndarray:
    legs = instance.legs
    is_told = np.zeros(len(legs.names), bool)
    told_member = np.full(len(legs.names), NONE)
    told_minute = np.zeros(len(legs.names), np.int64)
    for name, (tail, departure) in instance.day.announced.items():
        is_told[legs.index[name]] = True
        if tail in members and departure is not None:
            told_member[legs.index[name]] = members[tail]
            told_minute[legs.index[name]] = departure - legs.zero
    as_told = np.where(minute == told_minute[leg], told_member[leg], NONE)
    return is_told[leg, None] & (as_told[:, None] != np.arange(len(members)))


def _groundings(instance: Instance, planes: list[Aircraft]) -> dict[tuple[int, int], list[int]]:
    """Each interval in which some of the fleet may not be in the air, with those aircraft's places."""
    zero = instance.legs.zero
    grounded = defaultdict(list)
    for member, plane in enumerate(planes):
        for start, end in (*plane.outages, (-FOREVER, plane.available_from), (plane.available_until, FOREVER)):
            if end > instance.day.start and start - zero < NEVER:
                grounded[max(start - zero, -NEVER), min(end - zero, NEVER)].append(member)
    return grounded


def _restricted(legs: Legs, rule: Restriction, leg: np.ndarray) -> np.ndarray:
    def matches(values: np.ndarray, name: str | None, numbers: dict[str, int]) -> np.ndarray:
        return np.ones(len(leg), bool) if name is None else values == numbers.get(name, NONE)

    origin = legs.origin[leg]
    destination = legs.destination[leg]
    return (
        (matches(origin, rule.airport, legs.airports) | matches(destination, rule.airport, legs.airports))
        & matches(origin, rule.origin, legs.airports)
        & matches(destination, rule.destination, legs.airports)
        & matches(leg, rule.flight, legs.index)
    )
