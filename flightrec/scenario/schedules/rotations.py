"""Rotations for a schedule that names no aircraft."""

import heapq
from bisect import bisect_left
from collections import Counter, defaultdict

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.schedules.legs import carrier_of

_LEAST_GROUND = 25  # minutes; few timetables plan a shorter turn
_LONGEST_STOPOVER = 3 * 60  # between two legs of one flight number


def build_rotations(flights: Clean) -> Clean:
    """Onward flights and the legs of one number come first. The rest take the aircraft that has waited longest."""
    order = sorted(range(len(flights)), key=flights["departure"].__getitem__)
    following = _onward_links(flights, order)
    tails: list[str | None] = [None] * len(flights)
    waiting: dict[tuple, list[tuple[int, str]]] = defaultdict(list)  # heaps, by airport and fleet
    counts = Counter[str]()
    for index in order:
        fleet = flights["carrier"][index], flights["type"][index]
        tail = tails[index]
        queue = waiting[flights["origin"][index], fleet]
        if tail is None and queue and queue[0][0] + _LEAST_GROUND <= flights["departure"][index]:
            tail = heapq.heappop(queue)[1]
        if tail is None:
            stem = "-".join(["rot", *(fleet[1] or "")[:50].split()])
            counts[fold(stem)] += 1
            tail = f"{stem}-{counts[fold(stem)]}"
        tails[index] = tail
        if index in following:
            tails[following[index]] = tail
        else:
            heapq.heappush(waiting[flights["destination"][index], fleet], (flights["arrival"][index], tail))
    return flights.with_column("tail", tails).with_warning(_describe(flights, tails, bool(following)))


def _describe(flights: Clean, tails: list[str | None], has_links: bool) -> str:
    names = dict.fromkeys(filter(None, tails))
    method = "by onward flights, and else by type" if has_links and any(flights["onward"]) else "by type"
    spare = [use.header for account in flights.accounts for use in account.columns if use.header and not use.column]
    fix = '. If a column holds the real ones, name it with --column tail="HEADER"' if spare else ""
    ours = f"these tails are ours, not the airline's: {some(names, 4)}"
    return f"it has no tails, so flights are chained {method}, and {ours}{fix}"


def _onward_links(flights: Clean, order: list[int]) -> dict[int, int]:
    departures = flights["departure"]
    leaving = defaultdict(list)
    for index in order:
        leaving[_number(flights["flight"][index]), flights["origin"][index]].append(index)
    following: dict[int, int] = {}
    taken: set[int] = set()
    for index in sorted(order, key=flights["arrival"].__getitem__, reverse=True):  # the last to land has first claim
        onward = flights["onward"][index]
        landed = flights["arrival"][index]
        candidates = leaving.get((_number(onward or flights["flight"][index]), flights["destination"][index]), [])
        first = bisect_left(candidates, landed, key=departures.__getitem__)
        for other in candidates[first : first + 3]:
            is_soon = departures[other] - landed <= (DAY if onward else _LONGEST_STOPOVER)
            is_alike = all(flights[column][other] == flights[column][index] for column in ("type", "carrier"))
            if is_soon and is_alike and other not in taken:
                following[index] = other
                taken.add(other)
                break
    return following


def _number(name: str) -> str:
    """An onward flight is often given without its carrier or its zeros."""
    return fold(name[len(carrier_of(name) or "") :]).lstrip("-0")
