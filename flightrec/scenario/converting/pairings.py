"""A `pairings` table as crew systems export it, with each leg under the name that the scenario gives it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from flightrec.scenario.converting.booked_legs import Leg, Timetable, legs_side_by_side, name_booked_legs
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, read_columns
from flightrec.scenario.converting.convert import clean_airport, convert, convert_columns
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.pairing_roles import settle_roles
from flightrec.scenario.converting.pairing_times import told_departures
from flightrec.scenario.errors import Fault
from flightrec.scenario.headers.crew_aliases import DEADHEAD_MARK, NO_CREW
from flightrec.scenario.headers.matching import header_keys
from flightrec.scenario.parsing.calendar import parse_date
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.stamps import Habits, find_habits
from flightrec.scenario.parsing.values import BadValue, fold

_LAYOUT = LAYOUTS["pairings"]
_BETWEEN_LEGS = re.compile(r"\s*(?:->|[,;|+>→])\s*")


def convert_pairings(sheet: Sheet, reading: Reading, faults: list[Fault], flights: Clean) -> Clean | None:
    """As `convert` does."""
    if not sheet.table.num_columns:
        return convert(sheet, _LAYOUT, reading, faults)
    columns = read_columns(sheet, _LAYOUT, reading, faults)
    if missing := [*columns.missing(["crew", "flight"]), *legs_side_by_side(columns)]:
        faults += missing
        return None
    cells = columns.cells
    timetable = Timetable(flights)
    settle_roles(columns, _give_each_leg_a_row(columns, timetable))
    cells["crew"] = cells["crew"].mapped(lambda text: None if fold(text) in NO_CREW else text)
    stamps = [text for name in ("date", "departure") if name in cells for text in cells[name].texts if text]
    habits = find_habits(stamps, reading.date_order, reading.span)
    if "date" in cells:
        cells["date"].parse(partial(parse_date, habits=habits))
    # Under another header, such as STD, it is the schedule's own time, and only helps to name the leg.
    is_told = "departure" in cells and (
        "departure" in header_keys(cells["departure"].header) or bool(reading.mapping("pairings", ["departure"]))
    )
    names = _name_legs(columns, timetable, reading, habits, is_told)
    legs = [timetable.legs.get(name or "") for name in names]
    _check_origins(columns, legs)
    cells["flight"] = cells["flight"].refilled(names)
    timeless = replace(columns, cells={name: found for name, found in cells.items() if name != "departure"})
    clean = convert_columns(timeless, _LAYOUT, reading).accept(columns, faults)
    if is_told:
        return clean.with_column("departure", told_departures(columns, legs, timetable, reading, habits))
    columns.account.remark_on("departure", "only to name the leg")
    return clean


def _give_each_leg_a_row(columns: Columns, timetable: Timetable) -> list[bool]:
    """Returns, for each row, whether its flight was marked as a deadhead."""
    flights = columns.cells["flight"]
    by_row = flights.by_row(_legs_in(text, timetable) if text else [(None, False)] for text in flights.texts)
    if any(len(legs) > 1 for legs in by_row):
        for column in ("origin", "departure"):
            columns.drop(column, "the whole pairing's")
        columns.take(np.repeat(np.arange(len(columns)), list(map(len, by_row))))
    columns.cells["flight"] = columns.cells["flight"].refilled(name for legs in by_row for name, _ in legs)
    return [is_marked for legs in by_row for _, is_marked in legs]


def _legs_in(text: str, timetable: Timetable) -> Sequence[tuple[str | None, bool]]:
    """A cell may list several flights, and mark deadheads among them: "ZZ1, DH ZZ2"."""
    names = timetable.split(text)
    if len(names) == 1 and not timetable.called(text):
        parts = _BETWEEN_LEGS.split(text)
        bare = [part if timetable.called(part) else DEADHEAD_MARK.sub("", part).strip() for part in parts]
        if all(map(timetable.called, bare)):
            return [(name, name != part) for part, name in zip(parts, bare, strict=True)]
    return [(name, False) for name in names]


def _name_legs(
    columns: Columns, timetable: Timetable, reading: Reading, habits: Habits, is_told: bool
) -> list[str | None]:
    """A crew may have been told another day than the schedule's, so that counts only where a number repeats."""
    if is_told:
        rows = zip(columns.texts("flight"), columns.texts("carrier"), columns.texts("departure"), strict=True)
        needed = (time if len(timetable.called(name or "", carrier)) > 1 else None for name, carrier, time in rows)
        columns = replace(columns, cells={**columns.cells, "departure": columns.cells["departure"].refilled(needed)})
    return name_booked_legs(columns, timetable, reading, habits)


def _check_origins(columns: Columns, legs: list[Leg | None]) -> None:
    """The schedule may have only one of a number's legs, and not the one that is meant."""
    if "origin" not in columns.cells:
        return
    origins = columns.cells["origin"]
    for index, (origin, leg) in enumerate(zip(origins.by_row(origins.parse(clean_airport)), legs, strict=True)):
        if origin and leg and fold(origin) != fold(leg.origin):
            fix = f'If that is not the origin of the leg: --ignore-column "{origins.header}"'
            origins.report(index, BadValue(f"is not where {leg.name} leaves from, which is {leg.origin}", fix))
