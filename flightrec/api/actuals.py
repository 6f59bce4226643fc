"""Reading what really happened, for the next wave."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pyarrow as pa

from flightrec.formats.plan_reading import convert_on_clock, name_restorer
from flightrec.formats.tables import open_sheet
from flightrec.geography.airports import zone_name
from flightrec.plan.decisions import Decisions
from flightrec.plan.departed import Actual
from flightrec.plan.next_wave import Left, as_rows
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.reading import Reading, reading_for
from flightrec.scenario.parsing.values import suggest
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
    }
)


def read_actuals(source: Any, day: Day, decisions: Decisions) -> tuple[dict[str, Actual], list[str]]:
    """By flight, with what is odd in the table."""
    if source is None:
        return {}, []
    sheet = open_sheet(source, "actuals", _ACTUALS.names)
    clean = convert_on_clock(sheet, _ACTUALS, ("flight",), day, _reading(day, decisions))
    flight_named = name_restorer(day.flights)
    tail_named = name_restorer(day.aircraft)
    airport_named = name_restorer(day.clocks)
    # Beside an actual destination, a plain one is the schedule's.
    landing = "actual_destination" if "actual_destination" in clean.headers else "destination"
    actuals = {}
    faults = []
    for index, row in enumerate(as_rows(clean.table)):
        name = flight_named(row["flight"]) or ""
        airport = airport_named(row[landing])
        actual = Actual(row["actual_departure"], row["actual_arrival"], tail_named(row["actual_tail"]), airport)
        if name not in day.flights:
            faults.append(clean.fault(index, "flight", "is no flight of the scenario", name))
        elif name in actuals:
            faults.append(clean.fault(index, "flight", "is listed twice", name))
        if actual.tail is not None and actual.tail not in day.aircraft:
            faults.append(clean.fault(index, "actual_tail", "is no aircraft of the scenario", actual.tail))
        if airport is not None and airport not in day.clocks and not zone_name(airport):
            fix = suggest(airport, day.clocks) or "Give its IATA or ICAO code"
            faults.append(clean.fault(index, landing, "is not a known airport", airport, fix))
        actuals[name] = actual
    if faults:
        raise InputError(faults)
    return actuals, clean.every_warning()


def _reading(day: Day, decisions: Decisions) -> Reading:
    """A time with no date goes by its flight, since it may well be from before recovery began."""
    flights = day.flights
    in_force = {leg.name: leg.departure for legs in decisions.routes.values() for leg in legs}
    due = {name: max(f.departure, in_force.get(name, f.left) - _LONG_DELAY) for name, f in flights.items()}
    return replace(
        reading_for(day),
        origins={name: flight.origin for name, flight in flights.items()},
        destinations={name: flight.destination for name, flight in flights.items()},
        due={"departure": due, "arrival": {name: minute + flights[name].block for name, minute in due.items()}},
    )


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
        is_diverted = actual.destination not in (None, day.flights[name].planned_destination)
        if is_diverted and name not in gone and actual.departure is None:
            problem = f"{name} lands at {actual.destination}, but by the plan it has not left"
            yield Fault(problem, "actuals", fix="Give its actual_departure too")
