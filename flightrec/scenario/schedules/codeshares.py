"""One leg that is listed under several numbers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.parsing.account import SAME_LEG, PassedOver
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.schedules.legs import carrier_of

_LEG = ("origin", "destination", "departure", "arrival")
_MOST_NUMBERS = 30  # no leg is sold under more


def merge_codeshares(flights: Clean, *, is_timetable: bool) -> Clean:
    """One aircraft cannot fly a leg twice at once. Without a tail to show that, two carriers may each fly it."""
    groups = _simultaneous(flights)
    if not groups:
        return flights
    rows = _Rows(flights, is_timetable)
    kept_for: dict[int, int] = {}
    doubts = defaultdict(list)  # by what would settle them
    for index, operated in (pair for group in groups for pair in rows.pair_with_operators(group)):
        if rows.are_one_leg(index, operated):
            kept_for[index] = operated
        elif fix := rows.what_would_settle(index, operated):
            doubts[fix].append(f"{flights['flight'][index]} and {flights['flight'][operated]}")
    for fix, pairs in doubts.items():
        problem = f"{some(pairs, 3)} have the same route and times, and each is flown"
        flights = flights.with_warning(f"{problem}. If they are one leg, {fix}")
    return _without(flights, kept_for) if kept_for else flights


class _Rows:
    def __init__(self, flights: Clean, is_timetable: bool) -> None:
        self._flights = flights
        self._is_timetable = is_timetable
        self._names = flights["flight"]
        self._tails = flights["tail"]
        self._carriers = [
            given or carrier_of(name) for given, name in zip(flights["carrier"], self._names, strict=True)
        ]
        self._sizes = Counter(self._carriers)
        self._operators = {carrier for carrier, tail in zip(self._carriers, self._tails, strict=True) if tail}

    def pair_with_operators(self, group: list[int]) -> Iterator[tuple[int, int]]:
        """The operator's row has the tail, the carrier of most flights, and the shorter number."""
        tails = self._tails
        ranked = sorted(group, key=lambda i: (not tails[i], -self._sizes[self._carriers[i]], len(self._names[i])))
        first_of_tail: dict[str, int] = {}
        for index in ranked:
            operated = first_of_tail.setdefault(fold(tails[index]), index) if tails[index] else ranked[0]
            if operated != index:
                yield index, operated

    def are_one_leg(self, index: int, operated: int) -> bool:
        if self._carriers[index] != self._carriers[operated]:
            is_only_marketed = self._tails[operated] and self._carriers[index] not in self._operators
            return bool(self._tails[index] or is_only_marketed)
        if self._agree("flight", index, operated):  # a fault, unless two periods of a timetable overlap
            return self._is_timetable and self._agree("type", index, operated)
        return bool(self._tails[index]) and self._agree("id", index, operated)

    def what_would_settle(self, index: int, operated: int) -> str | None:
        if self._carriers[index] != self._carriers[operated]:
            return "keep the operating carrier's rows with --carrier"
        if self._agree("flight", index, operated):
            return None
        if self._tails[index]:
            return f'use --ignore-column "{self._flights.headers["id"]}", which tells them apart'
        return "remove the further rows"

    def _agree(self, column: str, first: int, second: int) -> bool:
        return self._flights[column][first] == self._flights[column][second]


def _simultaneous(flights: Clean) -> list[list[int]]:
    """The rows of each route and time, unless each has a tail of its own. A through flight is meant as it stands."""
    names = flights["flight"]
    tails = flights["tail"]
    first_legs = flights["through_from"]
    legs = list(zip(*(flights[column] for column in _LEG), strict=True))
    repeated = {leg for leg, count in Counter(legs).items() if 1 < count <= _MOST_NUMBERS and None not in leg}
    groups = defaultdict(list)
    for index, leg in enumerate(legs if repeated else ()):
        if leg in repeated and names[index] and not first_legs[index]:
            groups[leg, flights["status"][index] == "cancelled"].append(index)
    return [
        group
        for group in groups.values()
        if len(group) > max(1, len({fold(tails[index]) for index in group if tails[index]}))
    ]


def _without(flights: Clean, kept_for: dict[int, int]) -> Clean:
    names = flights["flight"]
    account = flights.accounts[0]
    account.passed_over.append(PassedOver(SAME_LEG, [flights.rows[index] for index in kept_for]))
    account.rows -= len(kept_for)
    pairs = dict.fromkeys(
        " as ".join(dict.fromkeys((names[index], names[kept]))) for index, kept in sorted(kept_for.items())
    )
    account.warn(f"a leg that is listed several times, as a codeshare is, is flown once: {some(pairs, 4)}")
    merged = flights.take([index for index in range(len(flights)) if index not in kept_for])
    return replace(merged, aliases={names[index]: names[kept] for index, kept in kept_for.items()})
