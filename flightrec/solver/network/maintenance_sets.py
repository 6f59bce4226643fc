"""Which of one tail's maintenance events a single stay at an airport can do together.

A stay does an event if it begins by the event's latest landing, lasts until its earliest departure, and is long enough.
Those are three lines in the plane of landing and departure, so n events make O(n²) sets, not 2ⁿ.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import or_

from flightrec.scenario.day import Maintenance

SHORTEST_VISIT = 2  # minutes: entering and leaving take one each


def sets_done_together(events: Sequence[Maintenance], longest_turn: int) -> Iterator[tuple[int, ...]]:
    """Each set once, as places in `events`, which are at one airport and each fit their window."""
    by_landing = _Threshold([-latest_landing(event) for event in events])
    by_departure = _Threshold([earliest_departure(event) for event in events])
    by_length = _Threshold([event.minutes for event in events])
    seen = {0}
    for lands, leaves in _shortest_stays(events, longest_turn):
        done = by_landing.up_to(-lands) & by_departure.up_to(leaves) & by_length.up_to(leaves - lands)
        if done not in seen:
            seen.add(done)
            yield tuple(_members(done))


def latest_landing(event: Maintenance) -> int:
    return event.end - event.minutes


def earliest_departure(event: Maintenance) -> int:
    return event.start + event.minutes


def _shortest_stays(events: Sequence[Maintenance], longest_turn: int) -> Iterator[tuple[int, int]]:
    """Any stay holds one of these that does as much, or else a run of them, one after another."""
    in_order = sorted(events, key=latest_landing)
    landings = [latest_landing(event) for event in in_order]
    departures = sorted(map(earliest_departure, events))
    # From one event's latest landing to another's earliest departure. A stay that goes on for this long after it is
    # free of the first events does the others just as if it had landed then.
    fresh_start = max([longest_turn, *(event.minutes for event in events)])
    for lands in dict.fromkeys(landings):
        too_long = _free_at(in_order, bisect_left(landings, lands)) + fresh_start
        yield from ((lands, leaves) for leaves in _between(departures, lands + 1, too_long - 1))
    # Just as long as its longest event, from each minute at which sliding it along gains or loses another.
    for event in dict.fromkeys(events):
        starts = [leaves - event.minutes for leaves in _between(departures, earliest_departure(event), event.end)]
        starts += [lands + 1 for lands in _between(landings, event.start, latest_landing(event) - 1)]
        yield from ((lands, lands + event.minutes) for lands in starts)


def _free_at(in_order: Sequence[Maintenance], first: int) -> int:
    """When a stay from this event's latest landing has done all that it could not also begin afterwards."""
    lands = latest_landing(in_order[first])
    free = lands + SHORTEST_VISIT
    for place in range(first, len(in_order)):
        event = in_order[place]
        if latest_landing(event) >= free:
            break
        free = max(free, earliest_departure(event), lands + event.minutes)
    return free


def _between(ascending: list[int], least: int, most: int) -> list[int]:
    return list(dict.fromkeys(ascending[bisect_left(ascending, least) : bisect_right(ascending, most)]))


class _Threshold:
    """The events whose value is at most some number, as the bits of an integer."""

    def __init__(self, values: list[int]) -> None:
        order = sorted(range(len(values)), key=values.__getitem__)
        self._values = [values[place] for place in order]
        self._bits = list(accumulate((1 << place for place in order), or_, initial=0))

    def up_to(self, most: int) -> int:
        return self._bits[bisect_right(self._values, most)]


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
