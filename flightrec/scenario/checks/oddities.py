"""What is odd in valid input, and worth a warning."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice

from flightrec.geography.airports import airport_zone
from flightrec.scenario.checks.rows import split_types
from flightrec.scenario.checks.typos import airport_typos, stray_airports, tail_typos
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.day import Day
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.parsing.stamps import DAY
from flightrec.scenario.parsing.values import some
from flightrec.scenario.schema import CREW_TABLES, LIMIT_KINDS, PASSENGER_TABLES

_MOST_BREAKS = 10
_UNUSED = {
    "closure": ("value", "period", "airport"),
    "curfew": ("value", "period", "airport"),
    "outage": ("value", "period", "airport"),
    "crew_outage": ("value", "period", "airport"),
    "delay": ("start", "end", "period", "airport"),
    "cancel": ("start", "end", "value", "period", "airport"),
    "maintenance": ("period",),
    "parking_limit": ("period", "airport"),
    **dict.fromkeys(LIMIT_KINDS, ("airport",)),
}


def oddities(tables: Mapping[str, Clean], day: Day) -> Iterator[str]:
    yield from airport_typos(tables["flights"], day, tables["airports"]["airport"])
    yield from tail_typos(day)
    for name in ("weather", "turns"):
        yield from stray_airports(tables[name], day)
    yield from _against_the_reports(tables["flights"], day)
    yield from _shared_fleets(tables["flights"], day)
    yield from _crowded_airports(day)
    breaks = _breaks(day)
    yield from (f"the rotation of {tail} does not chain: {reason}" for tail, reason in islice(breaks, _MOST_BREAKS))
    if rest := [tail for tail, _ in breaks]:
        yield f"{len(rest):,} more breaks are in the rotations of {some(dict.fromkeys(rest), 30)}"
    for oddity, names in _by_name(tables, day).items():
        if names:
            yield f"{oddity}: {some(names, 20)}"
    if not day.open:
        yield f"no flight is open from {spell(day.start)} to {spell(day.end)}, so there is nothing to plan"
    if day.settings.ferry_routes == "listed" and not day.ferry_routes:
        yield 'ferry_routes is "listed", but there is no `ferries` table'
    if day.settings.ferry_routes == "off" and len(tables["ferries"]):
        yield 'the `ferries` table is not used while ferry_routes is "off"'
    yield from _crews(tables, day)
    yield from _passengers(tables, day)
    yield from map(str, islice(split_types(tables["aircraft"], "base_type"), 1))  # a fault where it has a cost
    disruptions = tables["disruptions"]
    for index, kind in enumerate(disruptions["kind"]):
        for column in _UNUSED[kind]:
            if disruptions[column][index] is not None:
                yield str(disruptions.fault(index, column, f"is not used by kind {kind}"))


def _crews(tables: Mapping[str, Clean], day: Day) -> Iterator[str]:
    if day.crews:
        from flightrec.scenario.checks.crew_oddities import crew_oddities
        from flightrec.scenario.duties_as_planned import duty_warnings

        yield from crew_oddities(tables, day, day.crews)
        yield from duty_warnings(day)
    elif unused := [f"`{name}`" for name in CREW_TABLES if len(tables[name])]:
        fix = "Crews need a `pairings` table of crew and flight, or --crew-column"
        yield f"{some(unused)} {'is' if len(unused) == 1 else 'are'} not used, since there are no pairings. {fix}"


def _passengers(tables: Mapping[str, Clean], day: Day) -> Iterator[str]:
    if day.passengers:
        from flightrec.scenario.checks.passenger_oddities import passenger_oddities

        yield from passenger_oddities(tables, day, day.passengers)
    elif unused := [f"`{name}`" for name in PASSENGER_TABLES if len(tables[name])]:
        reason = "rebook is false" if day.settings.passengers.rebook is False else "there are no `itineraries`"
        fix = "To rebook passengers, set rebook = true under [passengers]"
        yield f"{some(unused)} {'is' if len(unused) == 1 else 'are'} not used, since {reason}. {fix}"


def _against_the_reports(flights: Clean, day: Day) -> Iterator[str]:
    left = flights["actual_departure"]
    if not any(left):
        return
    if flown := [flight for flight in day.open.values() if left[flight.row] is not None]:
        last = spell(max(left[flight.row] for flight in flown) + 1)
        names = some(flight.name for flight in flown)
        yield f'planned anew, though they have an actual departure: {names}. To keep them as flown: --start "{last}"'
    if unreported := [
        flight.name for flight in day.past if left[flight.row] is None and not flights["status"][flight.row]
    ]:
        fix = "Any that has not needs the status scheduled"
        yield f"taken to have left as scheduled, though they have no actual departure: {some(unreported)}. {fix}"


def _shared_fleets(flights: Clean, day: Day) -> Iterator[str]:
    if len(set(flights["carrier"]) - {None}) < 2:
        return
    by_type = defaultdict(set)
    by_tail = defaultdict(set)
    for flight in day.open.values():
        if carrier := flights["carrier"][flight.row]:
            by_type[flight.type].add(carrier)
            by_tail[flight.tail or flight.name].add(carrier)
    sharing = {carrier for carriers in by_type.values() if len(carriers) > 1 for carrier in carriers}
    if sharing and all(len(carriers) == 1 for carriers in by_tail.values()):
        yield f"carriers {some(sorted(sharing))} may be given each other's aircraft. To plan for one: --carrier"


def _crowded_airports(day: Day) -> Iterator[str]:
    there = defaultdict(list)
    for plane in day.aircraft.values():
        there[plane.airport].append(plane)
    for airport, _, end, limit in day.parking_limits:
        tails = [plane.tail for plane in there[airport] if not plane.past or plane.past[-1].landed < end]
        if len(tails) > limit:
            yield (
                f"more aircraft are already at {airport}, or in the air to it, than its parking limit of {limit}: "
                f"{some(tails)}. They may stay, but while the limit holds and no stand is free, none may join them"
            )


def _breaks(day: Day) -> Iterator[tuple[str, str]]:
    for flight in day.open.values():
        previous = flight.planned_previous
        tail = flight.tail
        if not tail or flight.recovers:
            continue
        if previous is None:
            if (airport := day.aircraft[tail].first_airport) != flight.origin:
                yield tail, f"it starts at {airport}, but {flight.name} leaves {flight.origin}"
        elif flight.origin not in (previous.destination, previous.bound_for):
            yield tail, f"{previous.name} lands at {previous.destination}, but {flight.name} leaves {flight.origin}"
        elif previous.departure + previous.block > flight.departure and not previous.bound_for:
            yield tail, f"{flight.name} leaves before {previous.name} lands"


def _by_name(tables: Mapping[str, Clean], day: Day) -> dict[str, list[str]]:
    flights = day.open.values()
    announced = tables["announced"]
    listed = set(tables["aircraft"]["tail"])
    priced = {tail for tail, cost in tables["aircraft"].lookup("tail", "hourly_cost").items() if cost is not None}
    zones = tables["airports"].lookup("airport", "timezone")
    local = day.clocks if day.settings.timezone == "local" else ()
    return {
        "no tail is planned for": [flight.name for flight in flights if not flight.tail],
        "in the air for over 24 hours": [flight.name for flight in flights if flight.block > DAY],
        "delayed by more than max_delay, and so cancelled": [f.name for f in flights if f.held > f.max_delay],
        "reported as having left, though scheduled over an hour after the start": [
            flight.name for flight in day.past if flight.departure > day.start + 60 and not flight.recovers
        ],
        "not in the `aircraft` table": [tail for tail in day.aircraft if listed and tail not in listed],
        "flown at no cost, though other aircraft have an hourly_cost": list(
            dict.fromkeys(plane.type for plane in day.aircraft.values() if priced and plane.tail not in priced)
        ),
        "announced, but not among the flights": [
            name
            for name, status in zip(announced["flight"], announced["status"], strict=True)
            if status != "ferry" and name not in day.flights
        ],
        "no time zone is known, so UTC stands in for": [code for code in local if not airport_zone(code, zones)],
    }
