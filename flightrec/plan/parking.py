"""Parking limits: when an airport holds more aircraft than it may. Times are Unix minutes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from flightrec.plan.legs import Leg
from flightrec.plan.stays import Stay, coming_stays
from flightrec.plan.verdict import Violation
from flightrec.scenario.clocks import from_until
from flightrec.scenario.day import Day, ParkingLimit


class Crowding(NamedTuple):
    """An unbroken stretch of minutes in which a limit is broken."""

    limit: ParkingLimit
    start: int
    end: int
    most: int  # aircraft at one time
    newcomers: tuple[str, ...]  # the legs that brought them


def parking_violations(day: Day, routes: Mapping[str, Sequence[Leg]]) -> Iterator[Violation]:
    stays = stays_by_airport(day, routes)
    for limit in day.parking_limits:
        for _, start, end, most, newcomers in crowdings(day, limit, stays[limit.airport]):
            count = f"aircraft parked at {limit.airport} {from_until(day, limit.airport, start, end)}: {most}"
            message = f"{count}, but the limit is {limit.limit} (brought by {', '.join(newcomers)})"
            yield Violation(rule="parking_limit", message=message)


def stays_by_airport(day: Day, routes: Mapping[str, Sequence[Leg]]) -> dict[str, list[Stay]]:
    """For each airport that has a parking limit. `routes` has every tail."""
    found: dict[str, list[Stay]] = {limit.airport: [] for limit in day.parking_limits}
    for tail, legs in routes.items() if found else ():
        for stay in coming_stays(day.aircraft[tail], legs):
            if stay.airport in found:
                found[stay.airport].append(stay)
    return found


def crowdings(day: Day, limit: ParkingLimit, stays: Iterable[Stay]) -> list[Crowding]:
    """`stays` are those at the limit's airport."""
    found: list[Crowding] = []
    for start, end, standing in parked(day, limit, stays):
        if len(standing) <= limit.limit:
            continue
        # Those that were already there may alone be over the limit, which is no fault of the plan's.
        if newcomers := tuple(stay.brought_by for stay in standing if stay.brought_by):
            crowding = Crowding(limit, start, end, len(standing), newcomers)
            found.append(_joined(found.pop(), crowding) if found and found[-1].end == start else crowding)
    return found


def _joined(earlier: Crowding, later: Crowding) -> Crowding:
    newcomers = tuple(dict.fromkeys(earlier.newcomers + later.newcomers))
    return earlier._replace(end=later.end, most=max(earlier.most, later.most), newcomers=newcomers)


def parked(day: Day, limit: ParkingLimit, stays: Iterable[Stay]) -> Iterator[tuple[int, int, Collection[Stay]]]:
    """The limit's interval in stretches with no coming or going. Who stands there holds only until the next."""
    opens = max(limit.start, day.start)
    coming = defaultdict(list)
    going = defaultdict(list)
    for stay in stays:
        since = max(stay.since, opens)
        until = min(stay.until, limit.end)
        if since < until:
            coming[since].append(stay)
            going[until].append(stay)
    standing: dict[Stay, None] = {}
    for start, end in pairwise(sorted({*coming, *going})):
        standing |= dict.fromkeys(coming[start])
        for stay in going[start]:
            standing.pop(stay, None)
        yield start, end, standing.keys()
