"""What each aircraft adds to each segment's cost. It is infinite where the aircraft may not fly the segment."""

from collections import defaultdict

import numpy as np
from flightrec_kernels.arrays import Assignments, Segments, Sparse

from flightrec.scenario.day import FOREVER, Aircraft, Restriction
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, NONE, Legs
from flightrec.solver.instance.operating import billed_hours
from flightrec.solver.network.coefficients import CHARGE, CUT, Windows
from flightrec.solver.network.fleets import Fleet
from flightrec.solver.network.notice import ShortNotice
from flightrec.solver.network.tasks import Layout
from flightrec.solver.support.ranges import GROUP, distinct, starts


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
    if day.settings.notice:
        ShortNotice(layout).add_cuts(windows)
    for fleet in layout.fleets:
        task = np.arange(fleet.first_task, fleet.first_visit_task)
        earliest = legs.earliest[fleet.legs]
        latest = legs.latest[fleet.legs]
        for start, end in _groundings(layout.instance, fleet.planes):
            layout.instance.check_clock()
            first = start - legs.block[fleet.legs] + 1
            is_cut = ((earliest < first) & (first <= latest)) | ((earliest < end) & (end <= latest))
            windows.add(task[is_cut], CUT, first=first[is_cut], stop=end)


def with_assignment_costs(layout: Layout, segments: Segments) -> Segments:
    tables = [np.empty(0)]
    kind = np.empty(len(layout.planes), np.int32)
    offset = np.empty(len(segments.task), np.int64)
    size = 0
    for fleet in layout.fleets:
        first, visits, stop = np.searchsorted(
            segments.task, [fleet.first_task, fleet.first_visit_task, fleet.stop_task]
        )
        kind[fleet.aircraft.start : fleet.aircraft.stop], samples = _kinds(layout.instance, fleet.planes)
        leg = layout.tasks.leg[segments.task[first:visits]]
        tables.append(_costs_by_kind(layout.instance, samples, leg, segments.first_minute[first:visits]).ravel())
        tables.append(np.zeros((stop - visits) * len(samples)))
        offset[first:stop] = size + len(samples) * np.arange(stop - first)
        size += len(samples) * (stop - first)
    assignments = Assignments(kind, offset, np.concatenate(tables), *_personal_costs(layout, segments))
    return segments._replace(assignments=assignments)


def costs_by_kind_count(instance: Instance, aircraft_type: str) -> int:
    """About how many the type needs: one for each kind and segment, where each grounding cuts the legs near it."""
    legs = instance.legs
    planes = [plane for plane in instance.day.aircraft.values() if plane.type == aircraft_type]
    leg = instance.turns.legs[aircraft_type]
    begins, ends = np.array(list(_groundings(instance, planes)), np.int64).reshape(-1, 2).T
    cuts = np.zeros(len(leg), np.int64)
    for minutes, after_leaving in ((distinct(begins + 1), legs.block[leg]), (distinct(ends), 0)):
        cuts += np.searchsorted(minutes, legs.latest[leg] + after_leaving, "right")
        cuts -= np.searchsorted(minutes, legs.earliest[leg] + after_leaving, "right")
    segments = np.maximum(np.minimum(1 + cuts, legs.latest[leg] - legs.earliest[leg] + 1), 0)
    return len(_kinds(instance, planes)[1]) * int(segments.sum())


def fleet_segments(fleet: Fleet, segments: Segments) -> range:
    first, stop = np.searchsorted(segments.task, np.array([fleet.first_task, fleet.stop_task], np.int32)).tolist()
    return range(first, stop)


def _kinds(instance: Instance, planes: list[Aircraft]) -> tuple[list[int], list[Aircraft]]:
    """Each aircraft's kind, and one aircraft of each kind."""
    day = instance.day
    named = {rule.tail for rule in day.restrictions}
    counts_seats = bool(day.settings.costs.spill and instance.legs.passengers.any())
    grounded: list[list[tuple[int, int]]] = [[] for _ in planes]
    for interval, members in _groundings(instance, planes).items():
        for member in members:
            grounded[member].append(interval)
    traits = [
        (counts_seats and plane.seats, plane.range, plane.hourly_cost, plane.tail in named and plane.tail, *intervals)
        for plane, intervals in zip(planes, grounded, strict=True)
    ]
    samples = dict(zip(traits, planes, strict=True))
    number = {trait: place for place, trait in enumerate(samples)}
    return [number[trait] for trait in traits], list(samples.values())


def _costs_by_kind(instance: Instance, planes: list[Aircraft], leg: np.ndarray, minute: np.ndarray) -> np.ndarray:
    """By [segment, one of `planes`], for segments of the given legs that begin at the given minutes."""
    day = instance.day
    legs = instance.legs
    cost = np.zeros((len(leg), len(planes)))
    if day.settings.costs.spill and legs.passengers.any():
        seats = np.array([*(np.inf if p.seats is None else p.seats for p in day.aircraft.values()), np.inf])
        booked = np.minimum(legs.passengers[leg], seats[legs.owner[leg]])
        offered = seats[[legs.tails[plane.tail] for plane in planes]]
        cost += day.settings.costs.spill * np.maximum(0, booked[:, None] - offered)

    block = legs.block[leg]
    if day.has_hourly_costs:
        cost += np.outer(billed_hours(day, block), [plane.hourly_cost for plane in planes])
    for (start, end), grounded in _groundings(instance, planes).items():
        instance.check_clock()
        cost[np.flatnonzero((minute < end) & (start < minute + block))[:, None], grounded] = np.inf
    if any(plane.range < FOREVER for plane in planes):
        cost[block[:, None] > np.array([plane.range for plane in planes])] = np.inf
    for (tail, kind), barred_legs in _barred_legs(instance, planes).items():
        barred = [m for m, p in enumerate(planes) if tail in (None, p.tail) and kind in (None, p.type)]
        cost[np.flatnonzero(barred_legs[leg])[:, None], barred] = np.inf
    return cost


def _personal_costs(layout: Layout, segments: Segments) -> tuple[np.ndarray, Sparse]:
    """What a stranger adds to each segment, and what its planned, announced or locked aircraft does."""
    day = layout.instance.day
    legs = layout.instance.legs
    aircraft_of = {plane.tail: aircraft for aircraft, plane in enumerate(layout.planes)}
    places = len(legs.names) + 1  # the spare last place answers for maintenance, which has no leg
    swap_cost = np.append(np.where(legs.owner == NONE, 0, legs.swap_cost), 0)
    change_cost = np.zeros(places)
    told_aircraft = np.full(places, NONE)
    told_minute = np.zeros(places, np.int64)
    for name, (tail, departure) in day.announced.items() if day.settings.costs.change else ():
        change_cost[legs.index[name]] = day.settings.costs.change
        if tail in aircraft_of and departure is not None:
            told_aircraft[legs.index[name]] = aircraft_of[tail]
            told_minute[legs.index[name]] = departure - legs.zero
    is_reserved = np.append(np.zeros(places - 1, bool), True)
    reserved_for = np.full(places, NONE)
    for name, lock in day.locks.items():
        if lock.tail is not None:
            is_reserved[legs.index[name]] = True
            reserved_for[legs.index[name]] = aircraft_of.get(lock.tail, NONE)

    leg = layout.tasks.leg[segments.task]
    as_told = np.where(segments.first_minute == told_minute[leg], told_aircraft[leg], NONE)
    holder = np.where(leg == NONE, segments.owner, reserved_for[leg])
    known = np.stack([segments.owner, as_told, holder], axis=1)
    pairs = distinct((np.arange(len(leg))[:, None] * GROUP + known)[known != NONE])
    stranger = np.where(is_reserved, np.inf, swap_cost + change_cost)[leg]
    lacks_notice = np.zeros(len(pairs), bool)
    if day.settings.notice:
        notice = ShortNotice(layout)
        is_kept = notice.kept(segments)
        keepers = notice.keepers(segments)
        pairs = distinct(np.concatenate([pairs, keepers]))
        lacks_notice = is_kept[pairs // GROUP] & ~np.isin(pairs, keepers)
        stranger[is_kept] = np.inf
    segment, aircraft = np.divmod(pairs, GROUP)
    cost = swap_cost[leg[segment]] * (aircraft != segments.owner[segment])
    cost += change_cost[leg[segment]] * (aircraft != as_told[segment])
    cost[lacks_notice | (is_reserved[leg[segment]] & (aircraft != holder[segment]))] = np.inf
    return stranger, Sparse(starts(segment, len(leg)), aircraft.astype(np.int32), cost)


def _groundings(instance: Instance, planes: list[Aircraft]) -> dict[tuple[int, int], list[int]]:
    """Each interval in which some of the fleet may not be in the air, with those aircraft's places."""
    zero = instance.legs.zero
    grounded = defaultdict(list)
    for member, plane in enumerate(planes):
        for start, end in (*plane.outages, (-FOREVER, plane.available_from), (plane.available_until, FOREVER)):
            if end > instance.day.start and start - zero < NEVER:
                grounded[max(start - zero, -NEVER), min(end - zero, NEVER)].append(member)
    return grounded


def _barred_legs(instance: Instance, planes: list[Aircraft]) -> dict[tuple[str | None, str | None], np.ndarray]:
    """A mask of legs for each tail and type that restrictions name, among `planes`."""
    legs = instance.legs
    every_leg = np.arange(len(legs.names))
    subjects = {(tail, kind) for plane in planes for tail in (None, plane.tail) for kind in (None, plane.type)}
    barred = defaultdict[tuple[str | None, str | None], np.ndarray](lambda: np.zeros(len(every_leg), bool))
    for rule in instance.day.restrictions:
        if (rule.tail, rule.type) in subjects and (rule.flight is None or rule.flight in legs.index):
            leg = every_leg if rule.flight is None else every_leg[[legs.index[rule.flight]]]
            barred[rule.tail, rule.type][leg[_restricted(legs, rule, leg)]] = True
    return barred


def _restricted(legs: Legs, rule: Restriction, leg: np.ndarray) -> np.ndarray:
    def matches(values: np.ndarray, name: str | None, numbers: dict[str, int]) -> np.ndarray:
        return np.ones(len(leg), bool) if name is None else values == numbers.get(name, NONE)

    origin = legs.origin[leg]
    destination = legs.destination[leg]
    return (
        (matches(origin, rule.airport, legs.airports) | matches(destination, rule.airport, legs.airports))
        & matches(origin, rule.origin, legs.airports)
        & matches(destination, rule.destination, legs.airports)
    )
