"""A scenario's flights table, from whatever was handed over for it."""

from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.additions import ADDED_COLUMNS
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.naming import name_legs, types_from_tails
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_FLIGHTS
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import fold, some
from flightrec.scenario.schedules.codeshares import merge_codeshares
from flightrec.scenario.schedules.crew_column import asking_for_crews, hint_of_crews, missing_crew_column, pairings_in
from flightrec.scenario.schedules.extra_columns import extras_in
from flightrec.scenario.schedules.legs import carriers_in, read_legs, recognise
from flightrec.scenario.schedules.progress import Progress, take_progress
from flightrec.scenario.schedules.rotations import build_rotations
from flightrec.scenario.schema import SCHEMAS

_PROGRESS = {
    "status",
    "actual_departure",
    "actual_arrival",
    "estimated_departure",
    "estimated_arrival",
    "departure_delay",
}
_AS_RELEASED = pa.schema([field for field in SCHEMAS["flights"] if field.name not in ADDED_COLUMNS["flights"]])


class Schedule(NamedTuple):
    flights: Clean
    holds: dict[str, int]  # minutes by which flights are expected to leave late
    now: int | None  # of a day that is under way
    clock: str | None  # that the file itself showed its times to be on
    pairings: Clean | None  # from its column of crews, if that was asked for
    crew_hint: str | None  # a warning that it has such a column, if not


def read_schedule(
    sheet: Sheet, reading: Reading, faults: list[Fault], *, has_aircraft: bool, is_stored: bool, crew_column: str | bool
) -> Schedule | None:
    """None where a column is missing. `is_stored` says that the sheet is part of a scenario in our own format."""
    if sheet.table.num_rows > MOST_FLIGHTS:
        fix = "Cut it to the days of recovery"
        raise InputError(Fault(f"has more than {MOST_FLIGHTS:,} flights, which is the limit", sheet.file, fix=fix))
    if not sheet.table.num_columns:
        raise InputError(Fault("has no flights", sheet.file))
    earlier_faults = len(faults)
    # What we have read once is never read in another way: plans and other tables rest on it.
    ours = SCHEMAS["flights"]
    is_final = sheet.table.schema in (ours, _AS_RELEASED) or (
        is_stored and set(sheet.table.column_names) <= set(ours.names)
    )
    layout, reading = asking_for_crews(reading, crew_column) if crew_column else (LAYOUTS["flights"], reading)
    columns = recognise(sheet, reading, faults, layout, keeps_tails=is_final or has_aircraft)
    if missing := [*columns.missing(layout.required), *missing_crew_column(columns, crew_column)]:
        faults += missing
        return None
    if not len(columns):
        raise InputError(Fault("has no flights", sheet.file))
    if reading.carrier:
        _require_carrier(columns, reading.carrier)
    flights, columns, clock = read_legs(columns, reading, faults, layout)
    if not is_final:
        flights = merge_codeshares(flights, is_timetable=columns.is_timetable)
    is_sound = len(faults) == earlier_faults and all(None not in flights[c] for c in LAYOUTS["flights"].required)
    if is_sound and not has_aircraft and not any(flights["tail"]) and not any(flights["actual_tail"]):
        flights = build_rotations(flights)
    flights = name_legs(flights, faults)
    pairings = pairings_in(flights, faults) if crew_column else None
    progress = Progress(flights, {}, None)
    if is_sound and _PROGRESS & columns.cells.keys():
        progress = take_progress(flights)
    flights = replace(
        progress.flights, table=progress.flights.table.select(ours.names), aliases=flights.aliases | sheet.aliases
    )
    flights = replace(flights, extras=extras_in(sheet, columns.account, flights))
    flights = flights if has_aircraft else types_from_tails(flights)
    return Schedule(
        flights, progress.holds, None if is_final else progress.now, clock, pairings, hint_of_crews(columns)
    )


def _require_carrier(columns: Columns, wanted: str) -> None:
    cells = carriers_in(columns)
    found = sorted(set(filter(None, cells.texts))) if cells else []
    if fold(wanted) not in map(fold, found):
        fix = f"Choose one with --carrier: {some(found, 30)}" if found else "It names no carrier: leave out --carrier"
        raise InputError(Fault(f"has no flights for carrier {wanted}", columns.sheet.file, fix=fix))
