"""Closures, and limits on departures and arrivals: a row for each slot that may run out."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from flightrec.scenario.day import Day, Slot
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import Legs, clamp
from flightrec.solver.master.rows import Label, RowKind
from flightrec.solver.network.coefficients import IMPOSSIBLE
from flightrec.solver.support.ranges import GROUP, distinct, overlaps

_CLOSED = -1


class _Passages(NamedTuple):
    """Leaving on `leg` from minute `first` to before `stop` uses `slot`, or is impossible where that is _CLOSED."""

    leg: np.ndarray
    first: np.ndarray
    stop: np.ndarray
    slot: np.ndarray


class AirportLimits(Rule, RowKind):
    shadow_price_order = 1

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._room = _room(instance.day)
        self._passages = _scarce(_passages(instance.day, instance.legs, self._room), instance.legs, self._room)

    def label(self, subject: int) -> Label:
        slot = self.instance.day.slots[subject]
        return Label(slot.kind, None, slot.airport, slot.start, slot.end)

    def ties(self) -> list[list[int]]:
        types = len(self.instance.types)
        is_open = self._passages.slot != _CLOSED
        leg = self._passages.leg[is_open]
        if (leg >= self.instance.legs.flights).any():  # any type may fly a ferry
            return [list(range(types))]
        uses = distinct(self._passages.slot[is_open] * types + self.instance.planned_type[leg])
        slot, user = np.divmod(uses, max(1, types))
        shared = np.flatnonzero(slot[1:] == slot[:-1])
        return [list(pair) for pair in set(zip(user[shared], user[shared + 1], strict=True))]

    def add_to(self, draft: Draft) -> None:
        passages = self._passages
        passage, task = draft.layout.by_leg.many(passages.leg)
        slot = passages.slot[passage]
        slots = distinct(slot[slot != _CLOSED])
        rows = np.append(draft.book.add(self, slots.tolist(), upper=self._room[slots]), IMPOSSIBLE)
        row = rows[np.where(slot == _CLOSED, len(slots), np.searchsorted(slots, slot))]
        draft.coefficients.windows.add(task, row, first=passages.first[passage], stop=passages.stop[passage])


def _passages(day: Day, legs: Legs, room: np.ndarray) -> _Passages:
    # Each entry: airport, start, end, slot, whether it concerns departures, whether arrivals.
    entries = [
        (legs.airports[airport], start, end, _CLOSED, True, True)
        for airport, intervals in day.closures.items()
        if airport in legs.airports
        for start, end in intervals
    ] + [
        (legs.airports[s.airport], s.start, s.end, index if room[index] else _CLOSED, *_concerns(s))
        for index, s in enumerate(day.slots)
        if s.airport in legs.airports
    ]
    airport, start, end, slot, departures, arrivals = np.array(entries, np.int64).reshape(-1, 6).T
    found = []
    for applies, at, after_leaving in ((departures, legs.origin, 0), (arrivals, legs.destination, legs.block)):
        entry = np.flatnonzero(applies)
        base = at * GROUP + after_leaving
        opens = airport[entry] * GROUP + clamp(start[entry] - legs.zero)
        closes = airport[entry] * GROUP + clamp(end[entry] - legs.zero)
        leg, hit = overlaps(base + legs.earliest, base + legs.latest + 1, opens, closes)
        found.append(np.stack([leg, opens[hit] - base[leg], closes[hit] - base[leg], slot[entry[hit]]]))
    return _Passages(*np.concatenate(found, axis=1))


def _scarce(passages: _Passages, legs: Legs, room: np.ndarray) -> _Passages:
    """Leaves out the slots that have room for every leg that could use them."""
    slot = passages.slot
    demand = np.bincount(slot[slot != _CLOSED], minlength=len(room))
    is_scarce = np.append(demand > room, True)  # the spare last place answers for _CLOSED
    is_scarce[slot[passages.leg >= legs.flights]] = True  # a ferry route can be flown any number of times
    return _Passages(*(column[is_scarce[slot]] for column in passages))


def _concerns(slot: Slot) -> tuple[bool, bool]:
    """Whether it counts departures, and whether arrivals."""
    return slot.kind != "arrival_limit", slot.kind != "departure_limit"


def _room(day: Day) -> np.ndarray:
    """What past flights have left of each slot."""
    left = defaultdict(list)
    landed = defaultdict(list)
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
