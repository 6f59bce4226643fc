"""An `itineraries` table as booking systems export it, with each leg under the name that the scenario gives it."""

from dataclasses import replace
from functools import partial

import numpy as np

from flightrec.scenario.arrays import list_values, make_array
from flightrec.scenario.converting.booked_legs import Timetable, legs_side_by_side, name_booked_legs
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, read_columns
from flightrec.scenario.converting.convert import convert, convert_columns
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.time_columns import TimeColumns
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.calendar import parse_date
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.stamps import Habits, find_habits
from flightrec.scenario.parsing.values import fold
from flightrec.scenario.schema import TEXT

_LAYOUT = LAYOUTS["itineraries"]


def convert_itineraries(
    sheet: Sheet, reading: Reading, faults: list[Fault], flights: Clean, ground: Clean
) -> Clean | None:
    """As `convert` does."""
    if not sheet.table.num_columns:
        return convert(sheet, _LAYOUT, reading, faults)
    columns = read_columns(sheet, _LAYOUT, reading, faults)
    if missing := [*columns.missing([*_LAYOUT.required, "passengers"]), *legs_side_by_side(columns)]:
        faults += missing
        return None
    timetable = Timetable(flights, ground)
    _give_each_leg_a_row(columns, timetable)
    cells = columns.cells
    stamps = [text for name in ("date", "departure", "due") if name in cells for text in cells[name].texts if text]
    habits = find_habits(stamps, reading.date_order, reading.span)
    if "date" in cells:
        cells["date"].parse(partial(parse_date, habits=habits))
    cells["flight"] = cells["flight"].refilled(name_booked_legs(columns, timetable, reading, habits))
    # `due` waits, since a local one is on the clock of the trip's destination.
    timeless = replace(columns, cells={name: found for name, found in cells.items() if name != "due"})
    clean = convert_columns(timeless, _LAYOUT, reading).accept(columns, faults)
    if _has_each_legs_destination(clean, timetable):
        columns.drop("destination", "each leg's own")
        clean = clean.with_column("destination", [None] * len(clean))
    return _with_due(clean, columns, timetable, reading, habits) if "due" in cells else clean


def _give_each_leg_a_row(columns: Columns, timetable: Timetable) -> None:
    flights = columns.cells["flight"]
    trips: list[list[str] | list[None]] = [timetable.split(text) if text else [None] for text in flights.texts]
    if any(len(trip) > 1 for trip in trips):
        by_row = flights.by_row(trips)
        columns.take(np.repeat(np.arange(len(columns)), list(map(len, by_row))))
        columns.cells["flight"] = columns.cells["flight"].refilled(name for trip in by_row for name in trip)


def _has_each_legs_destination(itineraries: Clean, timetable: Timetable) -> bool:
    """Our `destination` is the whole trip's, but an export has one for each leg."""
    cells = zip(itineraries["itinerary"], itineraries["flight"], itineraries["destination"], strict=True)
    given = [(name, flight, airport) for name, flight, airport in cells if airport]
    if len({(name, airport) for name, _, airport in given}) == len({name for name, _, _ in given}):
        return False
    stops = {(flight, airport) for _, flight, airport in given if flight in timetable.legs}
    return all(fold(timetable.legs[flight].destination) == fold(airport) for flight, airport in stops)


def _with_due(itineraries: Clean, columns: Columns, timetable: Timetable, reading: Reading, habits: Habits) -> Clean:
    names = itineraries["itinerary"]
    legs = zip(names, map(timetable.legs.get, itineraries["flight"]), strict=True)
    ends = {name: leg.destination for name, leg in legs if leg}  # a booking with `due` is in the order listed
    ends |= {name: airport for name, airport in zip(names, itineraries["destination"], strict=True) if airport}
    times = TimeColumns(columns.cells, {"destination": make_array(list(map(ends.get, names)), TEXT)}, reading, habits)
    due = list_values(times.convert("due"))
    columns.account.clocks |= times.clocks
    columns.account.warnings += times.warnings[:10]
    headers = {**itineraries.headers, "due": columns.cells["due"].header}
    return replace(itineraries.with_column("due", due), headers=headers)
