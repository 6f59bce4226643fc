"""From the crews' tables to their records."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import UTC, tzinfo
from itertools import pairwise

import pyarrow as pa

from flightrec.geography.airports import airport_zone
from flightrec.geography.zones import load_zone
from flightrec.scenario.crews import Crew, Crews, DutyLimit, PlannedLeg, type_names
from flightrec.scenario.day import FOREVER, Day, Flight
from flightrec.scenario.duty_presets import preset
from flightrec.scenario.resolve_rows import Row, given, rows
from flightrec.scenario.schema import SCHEMAS

Pairings = dict[str, list[PlannedLeg]]  # every listed leg of each crew, in order


def _legs_by_crew(pairings: pa.Table, flights: Mapping[str, Flight]) -> Pairings:
    found = defaultdict(list)
    for row in rows(pairings):
        if row["crew"]:
            departure = given(row["departure"], flights[row["flight"]].departure)
            found[row["crew"]].append(PlannedLeg(row["flight"], row["role"] != "deadhead", departure))
    return {name: sorted(legs, key=lambda leg: (leg.departure, leg.flight)) for name, legs in found.items()}


def crews_previous_flights(pairings: pa.Table, flights: Mapping[str, Flight], end: int) -> dict[str, list[str]]:
    """For each flight, those that its crews come from."""
    previous = defaultdict(list)
    for legs in _legs_by_crew(pairings, flights).values():
        for earlier, later in pairwise(leg.flight for leg in legs if flights[leg.flight].departure < end):
            previous[later].append(earlier)
    return previous


def resolve_crews(tables: Mapping[str, pa.Table], day: Day, zones: Mapping[str, str]) -> Crews:
    """`day` is whole but for its crews."""
    rules = day.settings.crew
    usual = preset(rules.rules)
    crews = Crews(
        by_name={},
        operator={
            row["flight"]: row["crew"]
            for row in rows(tables["pairings"])
            if row["role"] != "deadhead" and row["flight"] in day.open
        },
        duty_limits=_duty_limits(rows(tables["duty_limits"])) or usual.duty_limits,
        rest=given(rules.rest, usual.rest),
        rest_at_base=given(rules.rest_at_base, usual.rest_at_base),
        rest_as_long_as_duty=given(rules.rest_as_long_as_duty, usual.rest_as_long_as_duty),
    )
    pairings = _legs_by_crew(tables["pairings"], day.flights)
    listed = {row["crew"]: row for row in rows(tables["crews"])}
    unlisted = dict.fromkeys(SCHEMAS["crews"].names)
    ratings = _ratings(day)
    past = {flight.name for flight in day.past}
    for name in sorted({*listed, *pairings}):
        row = listed.get(name, unlisted)
        legs = pairings.get(name, [])
        types = _rated_on(row["type"], ratings) if row["type"] else _types_flown(legs, day)
        crew = crews.by_name[name] = _crew(name, row, legs, types, day, zones)
        _place_legs(crew, legs, day, past, shortest_rest=min(crews.rest, crews.rest_at_base))
        kept = [day.flights[flight] for flight, _, _ in crew.planned if flight in past or flight in day.open]
        crew.end_airport = crew.end_airport or (kept[-1].planned_destination if kept else crew.first_airport)
    for row in rows(tables["disruptions"]):
        if row["kind"] == "crew_outage":
            crews.by_name[row["target"]].outages.append((given(row["start"], day.start), given(row["end"], FOREVER)))
    return crews


def _duty_limits(listed: list[Row]) -> list[DutyLimit]:
    limits = sorted(
        DutyLimit(
            row["report_from"].hour * 60 + row["report_from"].minute,
            row["legs"],
            row["minutes"],
            given(row["flight_minutes"], FOREVER),
        )
        for row in listed
    )
    if not limits or limits[0].report_from == 0:
        return limits
    overnight = [limit._replace(report_from=0) for limit in limits if limit.report_from == limits[-1].report_from]
    return overnight + limits


def _ratings(day: Day) -> dict[str, frozenset[str]]:
    """The types that each type's or family's name stands for."""
    families = defaultdict(set)
    for plane in day.aircraft.values():
        if plane.family:
            families[plane.family].add(plane.type)
    return {family: frozenset(types) for family, types in families.items()} | {
        kind: frozenset([kind]) for kind in day.fliers
    }


def _rated_on(cell: str, ratings: Mapping[str, frozenset[str]]) -> frozenset[str]:
    return frozenset(kind for name in type_names(cell, ratings) for kind in ratings[name])


def _types_flown(legs: list[PlannedLeg], day: Day) -> frozenset[str]:
    """A reserve with no `type` is refused unless there is only one."""
    telling = [leg for leg in legs if leg.operates] or legs
    return frozenset(day.flights[leg.flight].type for leg in telling) or frozenset(day.fliers)


def _crew(
    name: str, row: Row, legs: list[PlannedLeg], types: frozenset[str], day: Day, zones: Mapping[str, str]
) -> Crew:
    airport = row["airport"] or (day.flights[legs[0].flight].origin if legs else row["base"])
    available_from = given(row["available_from"], -FOREVER)
    is_reserve = not legs and row["called"] is None
    return Crew(
        name=name,
        types=types,
        base=row["base"] or airport,
        clock=_clock(row["timezone"], airport, day.settings.timezone, zones),
        first_airport=airport,
        airport=airport,
        end_airport=row["end_airport"] or "",
        available_from=max(available_from, day.start + day.settings.crew.call_out) if is_reserve else available_from,
        available_until=given(row["available_until"], FOREVER),
        flight_minutes_left=given(row["flight_minutes_left"], FOREVER),
        duty_minutes_left=given(row["duty_minutes_left"], FOREVER),
        is_reserve=is_reserve,
        waited=None if row["reported"] is None else (row["reported"], given(row["released"], day.start)),
    )


def _clock(own: str | None, airport: str, scenario_clock: str, zones: Mapping[str, str]) -> tzinfo:
    """The scenario's clock stands in at an airport whose zone is not known."""
    if own:
        return load_zone(own)
    return airport_zone(airport, zones) or (UTC if scenario_clock in ("UTC", "local") else load_zone(scenario_clock))


def _place_legs(crew: Crew, legs: list[PlannedLeg], day: Day, past: set[str], shortest_rest: int) -> None:
    after_end = []
    for leg in legs:
        flight = day.flights[leg.flight]
        if leg.flight in past:
            crew.airport = flight.destination
        if leg.flight in past or flight.departure < day.end:
            crew.planned.append(leg)
        elif not flight.must_cancel and crew.available_until == FOREVER:
            after_end.append(leg)
    crew.later = after_end[:1]
    for earlier, later in pairwise(after_end):
        if later.departure - earlier.departure - day.flights[earlier.flight].block >= shortest_rest:
            break
        crew.later.append(later)
