"""From valid tables and settings to a `Day`."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, tzinfo

import pyarrow as pa

from flightrec.geography.airports import airport_zone
from flightrec.geography.zones import load_zone
from flightrec.scenario import resolve_airports
from flightrec.scenario.day import (
    FOREVER,
    Aircraft,
    AnnouncedFerry,
    Announcement,
    Circumstances,
    Day,
    FerryRoute,
    Flight,
    Lock,
    Maintenance,
    Restriction,
    SideConstraint,
    Term,
    unix_minute,
)
from flightrec.scenario.resolve_passengers import resolve_passengers
from flightrec.scenario.resolve_rotations import split
from flightrec.scenario.resolve_rows import Row, given, rows
from flightrec.scenario.schema import FLYING_LIMITS, ONE_FLEET
from flightrec.scenario.settings import Settings


def resolve(tables: Mapping[str, pa.Table], settings: Settings) -> Day:
    flight_rows = rows(tables["flights"])
    disruptions = rows(tables["disruptions"])
    rebooks = is_rebooking(settings, tables["itineraries"])
    if rebooks:  # each passenger's own trip is costed instead
        settings = replace(settings, costs=replace(settings.costs, spill=0, passenger_delay=0, passenger_cancel=0))
    aircraft = _aircraft(rows(tables["aircraft"]), flight_rows)
    flights = _flights(flight_rows, aircraft, settings)
    start = given(_minute(settings.start), min((f.departure for f in flights.values()), default=0))
    end = given(_minute(settings.end), max([start, *(f.departure + f.max_delay for f in flights.values())]) + 1)
    _disrupt(disruptions, flights, aircraft, start)
    crews_previous = _crews_previous_flights(tables["pairings"], flights, end)
    open_flights, past = split(flights.values(), flight_rows, aircraft, range(start, end), crews_previous)
    for flight in open_flights.values():
        first_leg = flights.get(flight_rows[flight.row]["through_from"])
        flight.through_from = first_leg if first_leg and not (first_leg.must_cancel or first_leg.bound_for) else None
    ferry_routes = _ferry_routes(rows(tables["ferries"]), flights, settings)
    longest = max([0, *(f.block for f in open_flights.values()), *(route.minutes for route in ferry_routes.values())])
    span = range(start, end + longest)
    zones = {row["airport"]: row["timezone"] for row in rows(tables["airports"]) if row["timezone"]}
    all_landed = max([span.stop, *(flight.landed for flight in past)])
    parking_limits = resolve_airports.parking_limits(disruptions, range(start, all_landed), zones)
    airports = {airport for flight in flights.values() for airport in (flight.origin, flight.destination)}
    airports.update(flight.planned_destination for flight in past)
    airports.update(*ferry_routes, *((a.first_airport, a.end_airport) for a in aircraft.values()))
    airports.update(stay.airport for plane in aircraft.values() for stay in plane.maintenance)
    passengers = resolve_passengers(tables, settings, flights, aircraft, start) if rebooks else None
    if passengers:
        airports |= passengers.airports()
    day = Day(
        settings=settings,
        start=start,
        end=end,
        flights=flights,
        open=open_flights,
        past=past,
        aircraft=aircraft,
        fliers=_fliers(aircraft, flights),
        closures=resolve_airports.closures(disruptions, span, zones),
        slots=resolve_airports.slots(disruptions, span, zones, settings),
        parking_limits=parking_limits,
        restrictions=[Restriction(**row) for row in rows(tables["restrictions"])],
        ferry_routes=ferry_routes,
        locks={r["flight"]: Lock(r["tail"], r["departure"]) for r in _about(tables["locks"], open_flights)},
        announced={r["flight"]: _announcement(r) for r in _about(tables["announced"], open_flights)},
        announced_ferries=_announced_ferries(rows(tables["announced"]), start),
        constraints=_constraints(rows(tables["constraints"]), open_flights),
        clocks={airport: _clock(airport, settings.timezone, zones) for airport in sorted(airports)},
        circumstances=Circumstances(tables["flights"], tables["weather"], tables["airports"]),
        passengers=passengers,
    )
    if tables["pairings"].num_rows:
        _add_crews(day, tables, zones)
    return day


def _crews_previous_flights(pairings: pa.Table, flights: Mapping[str, Flight], end: int) -> dict[str, list[str]]:
    if not pairings.num_rows:
        return {}
    from flightrec.scenario.resolve_crews import crews_previous_flights

    return crews_previous_flights(pairings, flights, end)


def _add_crews(day: Day, tables: Mapping[str, pa.Table], zones: Mapping[str, str]) -> None:
    from flightrec.scenario.duties_as_planned import mark_augmented
    from flightrec.scenario.resolve_crews import resolve_crews

    day.crews = resolve_crews(tables, day, zones)
    mark_augmented(day)
    for crew in day.crews.by_name.values():
        for airport in (crew.first_airport, crew.end_airport, crew.base):
            day.clocks.setdefault(airport, _clock(airport, day.settings.timezone, zones))


def is_rebooking(settings: Settings, itineraries: pa.Table) -> bool:
    return given(settings.passengers.rebook, itineraries.num_rows > 0)


def _minute(moment: datetime | None) -> int | None:
    return None if moment is None else unix_minute(moment)


def _about(table: pa.Table, flights: Mapping[str, Flight]) -> list[Row]:
    return [row for row in rows(table) if row["flight"] in flights]


def _announcement(row: Row) -> Announcement:
    return Announcement(None, None) if row["status"] == "cancelled" else Announcement(row["tail"], row["departure"])


def _announced_ferries(listed: list[Row], start: int) -> list[AnnouncedFerry]:
    ferries = (
        AnnouncedFerry(*map(row.__getitem__, AnnouncedFerry._fields)) for row in listed if row["status"] == "ferry"
    )
    return [ferry for ferry in ferries if all(ferry) and ferry.departure >= start]


def _clock(airport: str, timezone: str, zones: Mapping[str, str]) -> tzinfo:
    if timezone == "local":
        return airport_zone(airport, zones) or UTC
    return UTC if timezone == "UTC" else load_zone(timezone)


def _aircraft(listed: list[Row], flight_rows: list[Row]) -> dict[str, Aircraft]:
    by_tail = {row["tail"]: row for row in listed}
    types = {tail: row["type"] for tail, row in by_tail.items()}
    for row in flight_rows:
        for tail in (row["tail"], row["actual_tail"]):
            if tail:
                types[tail] = types.get(tail) or row["type"]
    named = {kind for kind in types.values() if kind} or {row["type"] for row in flight_rows if row["type"]}
    only_type = named.pop() if len(named) == 1 else ONE_FLEET
    families = {types[tail]: row["family"] for tail, row in by_tail.items() if row["family"]}
    base_types = {types[tail]: row["base_type"] for tail, row in by_tail.items() if row["base_type"]}
    aircraft = {}
    for tail in sorted(types):
        row = by_tail.get(tail, {})
        aircraft[tail] = Aircraft(
            tail=tail,
            type=types[tail] or only_type,
            family=families.get(types[tail]),
            seats=row.get("seats"),
            range=given(row.get("range"), FOREVER),
            available_from=given(row.get("available_from"), -FOREVER),
            available_until=given(row.get("available_until"), FOREVER),
            first_airport=row.get("airport") or "",
            airport=row.get("airport") or "",
            end_airport=row.get("end_airport") or "",
            base_type=base_types.get(types[tail]),
            hourly_cost=row.get("hourly_cost") or 0,
        )
    return aircraft


def _flights(flight_rows: list[Row], aircraft: Mapping[str, Aircraft], settings: Settings) -> dict[str, Flight]:
    costs = settings.costs
    flights = {}
    only_type = next((plane.type for plane in aircraft.values()), ONE_FLEET)
    for index, row in enumerate(flight_rows):
        passengers = row["passengers"] or 0
        flights[row["flight"]] = Flight(
            name=row["flight"],
            row=index,
            origin=row["origin"],
            destination=row["destination"],
            departure=row["departure"],
            block=row["arrival"] - row["departure"],
            tail=row["tail"],
            type=aircraft[row["tail"]].type if row["tail"] else row["type"] or only_type,
            max_delay=given(row["max_delay"], settings.max_delay),
            delay_cost=given(row["delay_cost"], costs.delay) + passengers * costs.passenger_delay,
            cancel_cost=given(row["cancel_cost"], costs.cancel) + passengers * costs.passenger_cancel,
            swap_cost=given(row["swap_cost"], costs.swap),
            passengers=passengers,
            through_turn=row["through_turn"],
            haul=row["haul"],
            must_cancel=row["status"] == "cancelled",
        )
    for row in flight_rows:
        if row["recovers"]:
            flights[row["flight"]].recovers = flights[row["recovers"]]
    return flights


def _disrupt(
    disruptions: list[Row], flights: Mapping[str, Flight], aircraft: Mapping[str, Aircraft], recovery_start: int
) -> None:
    for row in disruptions:
        target = row["target"]
        start = given(row["start"], recovery_start)
        end = given(row["end"], FOREVER)
        match row["kind"]:
            case "delay":
                flights[target].held = max(flights[target].held, row["value"])
            case "cancel":
                flights[target].must_cancel = True
            case "outage":
                aircraft[target].outages.append((start, end))
            case "maintenance":
                minutes = given(row["value"], end - start)
                limits = {column: given(row[column], FOREVER) for column in FLYING_LIMITS}
                aircraft[target].maintenance.append(Maintenance(row["airport"], start, end, minutes, **limits))


def _fliers(aircraft: Mapping[str, Aircraft], flights: Mapping[str, Flight]) -> dict[str, list[str]]:
    family = {plane.type: plane.family for plane in aircraft.values()}
    return {
        planned: [
            kind for kind in sorted(family) if kind == planned or (family[kind] and family[kind] == family.get(planned))
        ]
        for planned in sorted({flight.type for flight in flights.values()} | set(family))
    }


def _ferry_routes(
    listed: list[Row], flights: Mapping[str, Flight], settings: Settings
) -> dict[tuple[str, str], FerryRoute]:
    if settings.ferry_routes == "off":
        return {}
    minutes: dict[tuple[str, str], int] = {}
    if settings.ferry_routes == "flown":
        for flight in flights.values():
            if flight.origin != flight.planned_destination:
                route = flight.origin, flight.planned_destination
                minutes[route] = min(flight.block, minutes.get(route, FOREVER))
    minutes |= {(row["origin"], row["destination"]): row["minutes"] for row in listed}
    own_cost = {(row["origin"], row["destination"]): row["cost"] for row in listed}
    hauls = {(flight.origin, flight.planned_destination): flight.haul for flight in flights.values() if flight.haul}
    hauls |= {(row["origin"], row["destination"]): row["haul"] for row in listed if row["haul"]}
    costs = settings.costs
    return {
        route: FerryRoute(block, given(own_cost.get(route), costs.ferry + costs.ferry_minute * block), hauls.get(route))
        for route, block in sorted(minutes.items())
    }


def _constraints(listed: list[Row], open_flights: Mapping[str, Flight]) -> list[SideConstraint]:
    by_name = defaultdict(list)
    for row in listed:
        by_name[row["constraint"]].append(row)
    return [
        SideConstraint(
            name,
            [
                Term(r["flight"], r["measure"], given(r["coefficient"], 1.0))
                for r in terms
                if r["flight"] in open_flights
            ],
            max(given(row["at_least"], -math.inf) for row in terms),
            min(given(row["at_most"], math.inf) for row in terms),
        )
        for name, terms in sorted(by_name.items())
    ]
