"""Reading what really happened, for the next wave."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pyarrow as pa

from flightrec.formats.plan_reading import convert_on_clock, name_restorer
from flightrec.formats.tables import open_sheet
from flightrec.geography.airports import zone_name
from flightrec.plan.decisions import Decisions
from flightrec.plan.departed import Actual
from flightrec.plan.legs import Leg, flight_leg
from flightrec.plan.next_wave import Left, Row, as_rows, as_table, past_ferry_name
from flightrec.scenario.converting.convert import clean_airport
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.aliases import STATUSES
from flightrec.scenario.limits import LONGEST_NAME
from flightrec.scenario.parsing.reading import Reading, reading_for
from flightrec.scenario.parsing.values import key, suggest
from flightrec.scenario.schedules.statuses import diverted_to
from flightrec.scenario.schema import TEXT, TIME

_LONG_DELAY = 8 * 60  # past this, an actual time is looked for around the plan's, and not from the schedule's on
_ACTUALS = pa.schema(
    {
        "flight": TEXT,
        "actual_departure": TIME,
        "actual_arrival": TIME,
        "actual_tail": TEXT,
        "actual_destination": TEXT,
        "destination": TEXT,
        "status": TEXT,
    }
)


def read_actuals(source: Any, day: Day, decisions: Decisions) -> tuple[dict[str, Actual], list[str]]:
    """By the name of a flight, or of a ferry of the plan; with what is odd in the table."""
    if source is None:
        return {}, []
    legs = _legs_by_name(day, decisions)
    sheet = open_sheet(source, "actuals", _ACTUALS.names)
    clean = convert_on_clock(sheet, _ACTUALS, ("flight",), day, _reading(day, legs))
    leg_named = name_restorer(legs)
    tail_named = name_restorer(day.aircraft)
    actuals = {}
    faults = []
    warnings = clean.every_warning()
    for index, row in enumerate(as_rows(clean.table)):
        leg = legs.get(leg_named(row["flight"]) or "")
        tail = tail_named(row["actual_tail"])
        if tail is not None and tail not in day.aircraft:
            faults.append(clean.fault(index, "actual_tail", "is no aircraft of the scenario", tail))
        if leg is None or leg.name in actuals:
            problem = "is listed twice" if leg else "is no flight of the scenario"
            faults.append(clean.fault(index, "flight", problem, row["flight"]))
            continue
        column, place = _told_landing(row, leg)
        airport = _known_airport(place, day)
        if column and airport is None:
            fix = (
                suggest(place or "", day.clocks) or "Give the code of the airport where it lands as actual_destination"
            )
            if column == "actual_destination":
                faults.append(clean.fault(index, column, "is not a known airport", place, fix))
            else:
                problem = f"is not used: the plan assumes that {leg.name} lands at {leg.destination}"
                warnings.append(str(clean.fault(index, column, problem, row[column], fix)))
        if STATUSES.get(key(row["status"] or "")) == "cancelled":
            warnings.append(str(clean.fault(index, "status", "is not used", row["status"], f"Use --cancel {leg.name}")))
        actuals[leg.name] = Actual(row["actual_departure"], row["actual_arrival"], tail, airport)
    if faults:
        raise InputError(faults)
    return actuals, warnings


def _legs_by_name(day: Day, decisions: Decisions) -> dict[str, Leg]:
    """As they went, or are to go. A ferry also has the name that it gets once it has left."""
    legs = {name: flight_leg(flight, flight.left or flight.departure) for name, flight in day.flights.items()}
    for tail, route in decisions.routes.items():
        legs |= {leg.name: leg for leg in route if leg.flight or leg.name not in day.flights}
        legs |= {past_ferry_name(tail, leg): leg for leg in route if not leg.flight}
    return legs


def _told_landing(row: Row, leg: Leg) -> tuple[str | None, str | None]:
    """The column that says where it lands, if one does, and the place. The schedule's own destination is no news."""
    status = row["status"] or ""
    if row["actual_destination"]:
        return "actual_destination", row["actual_destination"]
    if diverted_to(status) or STATUSES.get(key(status)) == "diverted":
        return "status", diverted_to(status)
    planned = leg.flight.planned_destination if leg.flight else leg.destination
    return (None, None) if row["destination"] in (None, planned) else ("destination", row["destination"])


def _known_airport(place: str | None, day: Day) -> str | None:
    airport = name_restorer(day.clocks)(place and clean_airport(place[:LONGEST_NAME]))
    return airport if airport and (airport in day.clocks or zone_name(airport)) else None


def _reading(day: Day, legs: Mapping[str, Leg]) -> Reading:
    """A time with no date goes by its flight, since it may well be from before recovery began."""
    due = {name: max((leg.flight or leg).departure, leg.departure - _LONG_DELAY) for name, leg in legs.items()}
    return replace(
        reading_for(day),
        origins={name: leg.origin for name, leg in legs.items()},
        destinations={name: leg.destination for name, leg in legs.items()},
        due={
            "departure": due,
            "arrival": {name: due[name] + leg.arrival - leg.departure for name, leg in legs.items()},
        },
    )


def with_diversions(flights: pa.Table, actuals: Mapping[str, Actual]) -> pa.Table | None:
    """Enough of the news for a new disruption to name a diversion's airport or recovery leg. None without one."""
    rows = as_rows(flights)
    landings = {row["flight"]: actuals[row["flight"]].destination for row in rows if row["flight"] in actuals}
    diverted = [row for row in rows if landings.get(row["flight"]) not in (None, row["destination"])]
    for row in diverted:
        row |= {"status": "departed", "actual_destination": landings[row["flight"]]}
    return as_table("flights", rows) if diverted else None


def contradictions(day: Day, actuals: dict[str, Actual], left: Left) -> Iterator[Fault]:
    legs = [leg for flown in left.values() for leg in flown]
    for leg in legs:
        if leg.arrival <= leg.departure:
            fix = "Correct its actual_arrival, or give its actual_departure too"
            yield Fault(f"{leg.name} lands before it leaves", "actuals", fix=fix)
    gone = {leg.name for leg in legs}
    for onward in (flight for flight in day.flights.values() if flight.landed or flight.name in gone):
        diverted = onward.recovers and actuals.get(onward.recovers.name)
        if diverted and diverted.destination not in (None, onward.origin):
            problem = (
                f"{onward.name} has left {onward.origin}, but the flight before it lands at {diverted.destination}"
            )
            yield Fault(problem, "actuals", fix="Correct one of the two")
    for name, actual in actuals.items():
        flight = day.flights.get(name)
        is_diverted = actual.destination not in (None, flight and flight.planned_destination)
        if is_diverted and name not in gone and actual.departure is None:
            problem = f"{name} lands at {actual.destination}, but by the plan it has not left"
            yield Fault(problem, "actuals", fix="Give its actual_departure too")
