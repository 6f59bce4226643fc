"""When each leg cannot leave, and when it uses a slot that may run out."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from flightrec.scenario.day import Day, Slot
from flightrec.solver.legs import Legs, clamp
from flightrec.solver.ranges import GROUP, distinct, overlaps

CLOSED = -1


class Passages(NamedTuple):
    """Leaving on `leg` from minute `first` to before `stop` uses `slot`, or is impossible where that is CLOSED."""

    leg: np.ndarray
    first: np.ndarray
    stop: np.ndarray
    slot: np.ndarray


@dataclass(frozen=True)
class AirportLimits:
    room: np.ndarray  # for each of the day's slots: what past flights have left of it
    passages: Passages


def airport_limits(day: Day, legs: Legs) -> AirportLimits:
    room = _room(day)
    # Each entry: airport, start, end, slot, whether it concerns departures, whether arrivals.
    entries = [
        (legs.airports[airport], start, end, CLOSED, True, True)
        for airport, intervals in day.closures.items()
        if airport in legs.airports
        for start, end in intervals
    ] + [
        (legs.airports[s.airport], s.start, s.end, index if room[index] else CLOSED, *_concerns(s))
        for index, s in enumerate(day.slots)
        if s.airport in legs.airports
    ]
    airport, start, end, slot, *concerns = np.array(entries, np.int64).reshape(-1, 6).T
    start, end = clamp(start - legs.zero), clamp(end - legs.zero)
    found = []
    for applies, at, offset in zip(
        concerns, (legs.origin, legs.destination), (0 * legs.block, legs.block), strict=True
    ):
        entry, base = np.flatnonzero(applies), at * GROUP + offset
        opens, closes = airport[entry] * GROUP + start[entry], airport[entry] * GROUP + end[entry]
        leg, hit = overlaps(base + legs.earliest, base + legs.latest + 1, opens, closes)
        found.append(np.stack([leg, opens[hit] - base[leg], closes[hit] - base[leg], slot[entry[hit]]]))
    passages = np.concatenate(found, axis=1)
    leg, slot = passages[0], passages[3]
    # The spare last place answers for CLOSED.
    scarce = np.append(np.bincount(slot[slot != CLOSED], minlength=len(room)) > room, True)
    scarce[distinct(slot[leg >= legs.flights])] = True  # a ferry route can be flown any number of times
    return AirportLimits(room, Passages(*passages[:, scarce[slot]]))


def _concerns(slot: Slot) -> tuple[bool, bool]:
    return slot.kind != "arrival_limit", slot.kind != "departure_limit"


def _room(day: Day) -> np.ndarray:
    left, landed = defaultdict(list), defaultdict(list)
    for flight in day.past if day.slots else ():
        left[flight.origin].append(flight.left)
        landed[flight.destination].append(flight.landed)
    for minutes in (*left.values(), *landed.values()):
        minutes.sort()
    room = []
    for slot in day.slots:
        counted = (side[slot.airport] for side, counts in zip((left, landed), _concerns(slot), strict=True) if counts)
        used = sum(bisect_left(minutes, slot.end) - bisect_left(minutes, slot.start) for minutes in counted)
        room.append(max(0, slot.limit - used))
    return np.array(room, np.int64)
