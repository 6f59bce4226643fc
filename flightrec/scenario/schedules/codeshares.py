"""One leg that is listed under several numbers."""

from collections import Counter, defaultdict
from dataclasses import replace

from flightrec.scenario.parsing.account import PassedOver
from flightrec.scenario.parsing.clean import Clean
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.schedules.legs import carrier_of

_LEG = ("origin", "destination", "departure", "arrival")
_MOST_NUMBERS = 30  # no leg is sold under more


def merge_codeshares(flights: Clean, *, is_timetable: bool) -> Clean:
    """One aircraft cannot fly a leg twice at once. Without a tail to show that, two carriers may each fly it."""
    groups = _simultaneous(flights)
    if not groups:
        return flights
    names, tails, ids = flights["flight"], flights["tail"], flights["id"]
    carriers = [carrier or carrier_of(name) for carrier, name in zip(flights["carrier"], names, strict=True)]
    sizes, with_tails = Counter(carriers), {carrier for carrier, tail in zip(carriers, tails, strict=True) if tail}
    kept_for: dict[int, int] = {}
    doubts = defaultdict(list)  # by what would settle them
    for group in groups:
        # The operator has the tail, most of the flights and the shorter number.
        group.sort(key=lambda index: (not tails[index], -sizes[carriers[index]], len(names[index])))
        first_of: dict[str, int] = {}
        for index in group:
            first = first_of.setdefault(fold(tails[index]), index) if tails[index] else group[0]
            pair = f"{names[index]} and {names[first]}"
            if first == index:
                continue
            if carriers[first] != carriers[index]:
                if tails[index] or (tails[first] and carriers[index] not in with_tails):
                    kept_for[index] = first
                else:
                    doubts["keep the operating carrier's rows with --carrier"].append(pair)
            elif names[first] == names[index]:  # a fault, unless two periods of a timetable overlap
                if is_timetable and flights["type"][first] == flights["type"][index]:
                    kept_for[index] = first
            elif not tails[index]:
                doubts["remove the further rows"].append(pair)
            elif ids[first] != ids[index]:
                doubts[f'use --ignore-column "{flights.headers["id"]}", which tells them apart'].append(pair)
            else:
                kept_for[index] = first
    for fix, pairs in doubts.items():
        problem = f"{some(pairs, 3)} have the same route and times, and each is flown"
        flights = flights.with_warning(f"{problem}. If they are one leg, {fix}")
    return _without(flights, kept_for) if kept_for else flights


def _simultaneous(flights: Clean) -> list[list[int]]:
    """The rows of each route and time, unless each has a tail of its own. A through flight is meant as it stands."""
    names, tails, first_legs = flights["flight"], flights["tail"], flights["through_from"]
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
    names, account = flights["flight"], flights.accounts[0]
    account.passed_over.append(PassedOver("the same leg as another row", [flights.rows[index] for index in kept_for]))
    account.rows -= len(kept_for)
    pairs = dict.fromkeys(
        " as ".join(dict.fromkeys((names[index], names[kept]))) for index, kept in sorted(kept_for.items())
    )
    account.warn(f"a leg that is listed several times, as a codeshare is, is flown once: {some(pairs, 4)}")
    merged = flights.take([index for index in range(len(flights)) if index not in kept_for])
    return replace(merged, aliases={names[index]: names[kept] for index, kept in kept_for.items()})
