"""The rotations that annealing starts from."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from flightrec_kernels.travel.annealing.arrays import NONE

from flightrec.solver.joint.annealing.airline import Airline
from flightrec.solver.joint.annealing.lane import Lane, Rotation


def given_rotations(airline: Airline, rides: np.ndarray, flown: Sequence[tuple[str, int, int]]) -> list[Rotation]:
    """From the tail, the leg and the minute of each flight and ferry of a valid plan."""
    aircraft_of = {plane.tail: aircraft for aircraft, plane in enumerate(airline.layout.planes)}
    flights = airline.layout.instance.legs.flights
    ferry_rides = np.flatnonzero(rides["is_ferry"])
    used: Counter[int] = Counter()
    legs = defaultdict(list)
    for tail, leg, minute in sorted(flown, key=lambda each: each[2]):
        ride = leg if leg < flights else int(ferry_rides[np.searchsorted(rides["leg"][ferry_rides], leg) + used[leg]])
        used[leg] += 1
        legs[aircraft_of[tail]].append((ride, minute))
    return [Rotation(aircraft, legs[aircraft], is_rough=False) for aircraft in aircraft_of.values()]


def planned_rotations(airline: Airline) -> list[Rotation]:
    """Each aircraft's own flights, on time. Those with maintenance come first."""
    instance = airline.layout.instance
    locks = instance.day.locks
    aircraft_of = {plane.tail: aircraft for aircraft, plane in enumerate(airline.layout.planes)}
    own = defaultdict(list)
    for leg, (name, flight) in enumerate(instance.day.open.items()):
        if tail := (locks[name].tail if name in locks else None) or flight.tail:
            own[aircraft_of[tail]].append((leg, int(min(instance.legs.earliest[leg], instance.legs.latest[leg]))))
    has_visits = airline.planes["first_visit"] < airline.planes["stop_visit"]
    return [Rotation(each, own[each], is_rough=True) for each in np.argsort(~has_visits, kind="stable").tolist()]


def fly_planned(lane: Lane, airline: Airline, rotations: list[Rotation], longest_delay: int) -> None:
    """Locked flights go first. A late flight takes no slot from one that may be on time, and is dropped if very late.

    Otherwise one delay would spread through slots and rotations, and much of the search would go into undoing that.
    """
    is_locked = airline.layout.instance.legs.cancel_cost == np.inf
    for aircraft, legs, _ in rotations:
        if locked := [place for place, (leg, _) in enumerate(legs) if is_locked[leg]]:
            lane.fly([Rotation(aircraft, legs[: locked[-1] + 1], is_rough=False)])
    rides = lane.seating.rides
    latest = rides["latest"].copy()
    rides["latest"] = np.where(rides["aircraft"] == NONE, np.minimum(latest, rides["earliest"] + longest_delay), latest)
    room = lane.rules.rows["room"]
    reserved = [_reserve(lane, rotation) for rotation in rotations]
    for rotation, rows in zip(rotations, reserved, strict=True):
        np.add.at(room, rows, 1)
        lane.fly([rotation])
    rides["latest"] = latest


def _reserve(lane: Lane, rotation: Rotation) -> list[int]:
    """Takes off the rows' room what the rotation needs to fly on time, as far as there is any."""
    rules = lane.rules
    entries = rules.segments.rows
    room = rules.rows["room"]
    activity = rules.rows["activity"]
    jobs = lane.rotations.job[lane.rotations.planes["fleet"][rotation.aircraft]]
    reserved = []
    for leg, minute in rotation.legs:
        segment, stop = rules.first_segment[jobs[leg] : jobs[leg] + 2] if jobs[leg] != NONE else (0, 0)
        if segment < stop and rules.segments.first_minute[segment] == minute:
            rows = entries.row[entries.first[segment] : entries.first[segment + 1]]
            if (activity[rows] + 1 <= room[rows]).all():
                room[rows] -= 1
                reserved += rows.tolist()
    return reserved
