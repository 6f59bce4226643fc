"""From a sheet to a table in a clean schema."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from flightrec.geography.airports import airport_code
from flightrec.scenario import limits
from flightrec.scenario.arrays import make_array
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.clean import Clean
from flightrec.scenario.parsing.headers import find_headers
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.shielding import unshield
from flightrec.scenario.parsing.stamps import Habits, find_habits
from flightrec.scenario.parsing.time_columns import TimeColumns, parse_time_of_day
from flightrec.scenario.parsing.values import (
    BadValue,
    decimal_mark,
    key,
    parse_choice,
    parse_name,
    parse_number,
    parse_whole,
    plain,
    some,
    suggest,
    within,
)
from flightrec.scenario.schema import NUMBER, TEXT, TIME, TIME_OF_DAY, WHOLE

_AIRPORT_COLUMNS = ("origin", "destination", "airport", "end_airport")
_BLANKS = {"\\N", "NULL", "null", "None", "N/A", "n/a", "#N/A", "-", "--", "—", "–"}
_NO_TAIL = {"TBA", "TBD", "TBN", "NA", "?"}
_NOT_A_NUMBER = {"nan", "NaN", "NaT"}  # pandas' blanks; where a number belongs, they are faults


class Layout(NamedTuple):
    """What a table must hold."""

    schema: pa.Schema
    required: Collection[str] = ()  # columns that can have no blanks
    name: str = ""
    choices: Mapping[str, Mapping[str, str]] = {}  # spellings, by column
    ranges: Mapping[str, tuple[float, float]] = {}


def convert_sheet(
    sheet: Sheet,
    schema: pa.Schema,
    required: Collection[str] = (),
    *,
    timezone: str = "UTC",
    reading: Reading | None = None,
) -> Clean:
    """For a table outside a scenario. `reading` says more than `timezone` can."""
    faults: list[Fault] = []
    clean = convert(sheet, Layout(schema, required), reading or Reading(timezone=timezone), faults)
    if faults or clean is None:
        raise InputError(faults)
    return clean


def convert(sheet: Sheet, layout: Layout, reading: Reading, faults: list[Fault]) -> Clean | None:
    """Adds what is wrong to `faults`. A bad cell becomes null; with a required column missing there is no table."""
    if sheet.table.num_columns == 0:
        return Clean(empty_table(layout.schema), sheet.file, (), warnings=sheet.warnings)
    own: list[Fault] = []
    warnings = list(sheet.warnings)
    cells = _read_cells(sheet, layout, reading, own, warnings)
    if missing := [column for column in layout.required if column not in cells and column not in sheet.defaults]:
        faults += own + [_missing(sheet, column, cells) for column in missing]
        return None
    sheet = _drop_blank_rows(sheet, cells)
    if "status" in cells and layout.name == "flights":
        _drop_foreign_status(cells, layout, warnings)

    def texts(kinds: Collection[pa.DataType], *others: str) -> list[str]:
        columns = [*(field.name for field in layout.schema if field.type in kinds), *others]
        return [text for column in columns if column in cells for text in cells[column].texts if text]

    habits = find_habits(texts((TIME, TIME_OF_DAY), "date", "arrival_date"), reading.date_order, reading.span)
    marks = {decimal_mark(text) for text in texts((WHOLE, NUMBER)) if not text.isdecimal()} - {None}
    decimal = reading.decimal if reading.decimal and not sheet.is_typed else None
    decimal = decimal or (marks.pop() if len(marks) == 1 else sheet.decimal)
    arrays: dict[str, pa.Array] = {}
    times = TimeColumns(cells, arrays, reading, habits)
    # Times come last, since they may need the row's airports.
    for field in sorted(layout.schema, key=lambda field: field.type == TIME):
        if field.name in sheet.defaults and field.name not in cells:
            arrays[field.name] = make_array([sheet.defaults[field.name]] * len(sheet.rows), field.type)
        elif field.name not in cells:
            arrays[field.name] = pa.nulls(len(sheet.rows), field.type)
        elif field.type == TIME:
            arrays[field.name] = times.convert(field.name)
        else:
            column = cells[field.name]
            arrays[field.name] = column.array(column.parse(_parser(field, layout, decimal, habits)), field.type)
        if field.name in layout.required and field.name in cells:
            for index in np.flatnonzero(~cells[field.name].filled()).tolist():
                cells[field.name].report(index, BadValue("is blank"))
    faults += own
    table = pa.Table.from_arrays([arrays[name] for name in layout.schema.names], schema=layout.schema)
    headers = {column: cells[column].header for column in cells}
    warnings += times.warnings[:10]
    return Clean(table, sheet.file, sheet.rows, headers, warnings=tuple(warnings), date_order=habits.date_order)


def empty_table(schema: pa.Schema) -> pa.Table:
    return pa.Table.from_arrays([pa.nulls(0, field.type) for field in schema], schema=schema)


def clean_airport(text: str) -> str:
    """Codes in capitals, and as IATA codes where an ICAO one is known. Other names stay as they are."""
    code = plain(text).upper()
    if len(code) in (3, 4) and code.isascii() and code.isalnum():
        return airport_code(code)
    return parse_name(text)


def _read_cells(
    sheet: Sheet, layout: Layout, reading: Reading, faults: list[Fault], warnings: list[str]
) -> dict[str, Cells]:
    columns = [*layout.schema.names, *(("date", "arrival_date") if TIME in layout.schema.types else ())]
    mapping = {
        column: theirs
        for column in columns
        if (theirs := reading.columns.get(f"{layout.name}.{column}") or reading.columns.get(column))
    }
    headers = find_headers(sheet, columns, mapping, faults, warnings)
    if layout.name == "disruptions" and "target" not in headers and "airport" in headers and sheet.defaults:
        headers["target"] = headers.pop("airport")
    if layout.name == "flights" and "flight" not in headers and "id" in headers:
        headers["flight"] = headers.pop("id")
    cells = {}
    for column, header in headers.items():
        cells[column] = found = Cells.read(sheet, header.place, header.text, faults)
        found.timezone = header.timezone
        blanks = _BLANKS | _NO_TAIL if column in ("tail", "actual_tail") else _BLANKS
        if column not in layout.schema.names or layout.schema.field(column).type not in (WHOLE, NUMBER):
            blanks = blanks | _NOT_A_NUMBER
        if column not in layout.required or column == "tail":
            found.texts = [None if text in blanks else text for text in found.texts]
        if not sheet.is_typed:
            found.texts = [text and unshield(text) for text in found.texts]
    return cells


def _missing(sheet: Sheet, column: str, cells: Mapping[str, Cells]) -> Fault:
    used = {found.header for found in cells.values()}
    spare = [header for header in sheet.table.column_names if header.strip() and header.strip() not in used]
    fix = f'Name its header in [columns], or with --column {column}="HEADER"'
    if spare:
        fix = f"{suggest(column, spare) or f'The other headers are {some(spare, 12)}.'} {fix}"
    return Fault("is missing", sheet.file, sheet.header_row, column, fix=fix)


def _drop_blank_rows(sheet: Sheet, cells: Mapping[str, Cells]) -> Sheet:
    filled = np.zeros(len(sheet.rows), bool)
    for column in cells.values():
        filled |= column.filled()
    if not filled.all():
        sheet = replace(sheet, rows=[sheet.rows[index] for index in np.flatnonzero(filled).tolist()])
        for column in cells.values():
            column.sheet, column.places = sheet, column.places[filled]
    return sheet


def _drop_foreign_status(cells: dict[str, Cells], layout: Layout, warnings: list[str]) -> None:
    """A column of mostly unknown codes is some other system's status. Near misses are typing errors, and are faults."""
    status, known = cells["status"], layout.choices["status"]
    unknown = [bool(text) and key(text or "") not in known for text in status.texts]
    codes = [text for text, is_unknown in zip(status.texts, unknown, strict=True) if text and is_unknown]
    mostly = np.array(unknown, bool)[status.places].sum() * 2 > status.filled().sum()
    if mostly and len(set(codes)) > 1 and not any(suggest(code, known.values()) for code in codes[:20]):
        warnings.append(
            f'{status.sheet.file}: column "{status.header}" is not used, since it holds {some(codes, 4)} '
            f"rather than {', '.join(dict.fromkeys(known.values()))}"
        )
        del cells["status"]


def _parser(field: pa.Field, layout: Layout, decimal: str | None, habits: Habits) -> Callable[[str], Any]:
    if field.name in layout.choices:
        return partial(parse_choice, spellings=layout.choices[field.name])
    if field.type == TEXT:
        return clean_airport if field.name in _AIRPORT_COLUMNS else parse_name
    if field.type == TIME_OF_DAY:
        return partial(parse_time_of_day, habits=habits)
    parse, largest = (parse_whole, limits.LARGEST_WHOLE) if field.type == WHOLE else (parse_number, limits.LARGEST_COST)
    least, most = layout.ranges.get(field.name, (-largest, largest))
    return lambda text: within(parse(text, decimal), least, most)
