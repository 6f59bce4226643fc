"""What is odd in valid crews' tables, and worth a warning."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice, pairwise

from flightrec.geography.airports import airport_zone
from flightrec.scenario.checks.crew_tables import CREW_AIRPORTS
from flightrec.scenario.checks.links import Names
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.crews import Crews
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.parsing.values import key, some

_MOST_BREAKS = 10
_MOST_HOURS = 24  # a limit or a rest of no more minutes than this was meant in hours
_MOST_EARLY = 60  # minutes before the schedule that a crew may well be told
_FEWEST_STRANGERS = 5  # with fewer crews, it is no surprise that half are reserves
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")


def crew_oddities(tables: Mapping[str, Clean], day: Day, crews: Crews) -> Iterator[str]:
    breaks = _breaks(day, crews)
    yield from (f"the pairing of {crew} does not chain: {reason}" for crew, reason in islice(breaks, _MOST_BREAKS))
    if rest := [crew for crew, _ in breaks]:
        yield f"{len(rest):,} more breaks are in the pairings of {some(dict.fromkeys(rest), 30)}"
    for oddity, names in (_of_flights(day, crews) | _of_crews(tables, day, crews)).items():
        if names:
            yield f"{oddity}: {some(names, 20)}"
    yield from _names_that_miss(tables["crews"], crews)
    yield from _other_units(tables["duty_limits"], day, crews)


def _breaks(day: Day, crews: Crews) -> Iterator[tuple[str, str]]:
    for name, crew in crews.by_name.items():
        for leg in crew.planned[:1]:
            if leg.flight in day.open and (origin := day.open[leg.flight].origin) != crew.first_airport:
                yield name, f"it starts at {crew.first_airport}, but {leg.flight} leaves {origin}"
        for earlier, later in pairwise(crew.planned):
            previous = day.flights[earlier.flight]
            flight = day.open.get(later.flight)
            if flight and previous.destination != flight.origin:
                yield name, f"{previous.name} lands at {previous.destination}, but {flight.name} leaves {flight.origin}"
            elif previous.bound_for or previous.recovers:
                continue  # a recovery leg's times are only what its delay counts from
            elif flight and earlier.departure + previous.block > later.departure:
                yield name, f"{flight.name} leaves before {previous.name} lands"


def _of_flights(day: Day, crews: Crews) -> dict[str, list[str]]:
    crewed_types = {day.open[flight].type for flight in crews.operator}
    flights = [flight for flight in day.open.values() if not flight.must_cancel]
    operated = [(flight, crews.operator[flight.name]) for flight in flights if flight.name in crews.operator]
    called_off = {name for name, announced in day.announced.items() if announced.departure is None}
    return {
        "no row of `pairings` operates these, so they fly without a crew, though others of their type need one": [
            flight.name for flight in flights if flight.type in crewed_types and flight.name not in crews.operator
        ],
        "these need a crew, and none is planned": [
            f.name for f, crew in operated if not crew and f.name not in called_off
        ],
        "planned on a type that the crew is not rated on": [
            f"{crew} on {flight.name} ({flight.type})"
            for flight, crew in operated
            if crew and flight.type not in crews.by_name[crew].types
        ],
        "the `departure` in `pairings` is over an hour before the schedule's, so check its clock": [
            leg.flight
            for crew in crews.by_name.values()
            for leg in crew.planned
            if leg.departure < day.flights[leg.flight].departure - _MOST_EARLY
        ],
    }


def _of_crews(tables: Mapping[str, Clean], day: Day, crews: Crews) -> dict[str, list[str]]:
    listed = tables["crews"]
    served = Names(tables).known["airport"]
    zones = tables["airports"].lookup("airport", "timezone")
    own_zones = listed.lookup("crew", "timezone")
    clock_matters = crews.duty_limits[-1].report_from > 0 and day.settings.timezone in ("UTC", "local")
    return {
        "crews are based, stand or end at airports that have no flight": sorted(
            {airport for column in CREW_AIRPORTS for airport in listed[column] if airport} - served
        ),
        "no time zone is known for the first airport of these crews, so their duty limits go by UTC": [
            name
            for name, crew in crews.by_name.items()
            if clock_matters and not own_zones.get(name) and not airport_zone(crew.first_airport, zones)
        ],
    }


def _names_that_miss(listed: Clean, crews: Crews) -> Iterator[str]:
    """A crew that the two tables spell differently would become a reserve that does not exist."""
    known = set(listed["crew"])
    reserves = {_essence(name): name for name, crew in crews.by_name.items() if crew.is_reserve}
    unlisted = [name for name in crews.by_name if name not in known]
    if twins := [f"{reserves[_essence(name)]} and {name}" for name in unlisted if _essence(name) in reserves]:
        yield f"`crews` and `pairings` spell these differently, so the first of each is a reserve: {some(twins)}"
    elif unlisted and not all(crews.by_name[name].is_reserve for name in known):
        yield f"not in the `crews` table: {some(unlisted, 20)}"
    elif len(known) >= len(unlisted) >= _FEWEST_STRANGERS:
        yield f"`crews` and `pairings` have no name in common, so all {len(known):,} in `crews` are reserves"


def _essence(name: str) -> str:
    return _LEADING_ZEROS.sub("", key(name)) or name


def _other_units(table: Clean, day: Day, crews: Crews) -> Iterator[str]:
    write = "Write hours like 13:00"
    longest = day.settings.crew.max_duty
    for name, minutes in (("max_duty", longest), ("rest", crews.rest), ("rest_at_base", crews.rest_at_base)):
        if minutes <= _MOST_HOURS:
            yield f'crew.{name} = {minutes} is read as minutes. Write hours like "{minutes}:00"'
    for column in ("minutes", "flight_minutes"):
        limits = [limit for limit in table[column] if limit is not None]
        is_hhmm = max(limits, default=0) > longest and all(limit % 100 in (0, 15, 30, 45) for limit in limits)
        if limits and (max(limits) <= _MOST_HOURS or is_hhmm):
            index = table[column].index(max(limits))
            yield str(table.fault(index, column, "is read as minutes", max(limits), write))
    for column in ("flight_minutes_left", "duty_minutes_left"):
        left = [minutes for crew in crews.by_name.values() if (minutes := getattr(crew, column)) != FOREVER]
        if len(left) >= _FEWEST_STRANGERS and 0 < max(left) <= 100:
            yield f"{column} is read as minutes, and no crew has more than {max(left)}. {write}"
