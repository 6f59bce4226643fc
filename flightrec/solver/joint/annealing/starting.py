"""The rotations that annealing starts from."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from flightrec.solver.joint.annealing.airline import Airline
from flightrec.solver.joint.annealing.lane import Rotation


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


def planned_rotations(airline: Airline) -> Iterator[Rotation]:
    """Each aircraft tries its own flights. Slots go first to the locked, and then to aircraft that have maintenance."""
    instance = airline.layout.instance
    locks = instance.day.locks
    aircraft_of = {plane.tail: aircraft for aircraft, plane in enumerate(airline.layout.planes)}
    own = defaultdict(list)
    locked_until: dict[int, int] = {}
    for leg, (name, flight) in enumerate(instance.day.open.items()):
        if tail := (locks[name].tail if name in locks else None) or flight.tail:
            own[aircraft_of[tail]].append((leg, int(min(instance.legs.earliest[leg], instance.legs.latest[leg]))))
            if name in locks:
                locked_until[aircraft_of[tail]] = len(own[aircraft_of[tail]])
    for aircraft, legs in locked_until.items():
        yield Rotation(aircraft, own[aircraft][:legs], is_rough=False)
    has_visits = airline.planes["first_visit"] < airline.planes["stop_visit"]
    for aircraft in np.argsort(~has_visits, kind="stable").tolist():
        yield Rotation(aircraft, own[aircraft], is_rough=True)
