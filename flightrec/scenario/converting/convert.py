"""From recognised columns to a table in a clean schema."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from flightrec.geography.airports import airport_code, find_airport
from flightrec.scenario import limits
from flightrec.scenario.arrays import make_array
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import DATES, Columns, Layout, read_columns
from flightrec.scenario.converting.time_columns import TimeColumns, parse_time_of_day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.compound import airport_in
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.stamps import Habits, find_habits, has_order
from flightrec.scenario.parsing.values import (
    BadValue,
    decimal_mark,
    parse_choice,
    parse_name,
    parse_number,
    parse_whole,
    plain,
    within,
)
from flightrec.scenario.schema import NUMBER, TEXT, TIME, TIME_OF_DAY, WHOLE

AIRPORT_COLUMNS = ("origin", "destination", "actual_destination", "airport", "end_airport", "via", "base")


def convert_sheet(
    sheet: Sheet, schema: pa.Schema, required: Collection[str] = (), *, reading: Reading | None = None, name: str = ""
) -> Clean:
    """For a table outside a scenario."""
    faults: list[Fault] = []
    clean = convert(sheet, Layout(schema, required, name), reading or Reading(), faults)
    if faults or clean is None:
        raise InputError(faults)
    return clean


def convert(sheet: Sheet, layout: Layout, reading: Reading, faults: list[Fault]) -> Clean | None:
    """Adds what is wrong to `faults`. A bad cell becomes null; with a required column missing there is no table."""
    if sheet.table.num_columns == 0:
        return Clean(empty_table(layout.schema), sheet.file, (), warnings=sheet.warnings)
    columns = read_columns(sheet, layout, reading, faults)
    has_stand_in = [column for column, other in layout.stand_ins.items() if other in columns.cells]
    needed = [*layout.required, *(column for column in layout.stand_ins if column not in has_stand_in)]
    if missing := columns.missing(needed):
        faults += missing
        return None
    clean = convert_columns(columns, layout, reading).accept(columns, faults)
    is_from_flags = sheet.rows and not any(sheet.rows)
    return replace(clean, accounts=(), warnings=tuple(clean.every_warning())) if is_from_flags else clean


@dataclass
class Conversion:
    """One way to read the columns. Until it is accepted, it leaves no trace on them."""

    clean: Clean
    faults: list[Fault]
    warnings: list[str]
    clocks: dict[str, str]  # by column
    shows_order: bool  # some date has a day and a month that could change places

    def accept(self, columns: Columns, faults: list[Fault]) -> Clean:
        account = columns.account
        faults += self.faults
        account.rows = len(self.clean)
        account.clocks = self.clocks
        account.date_order = self.clean.date_order if self.shows_order else None
        account.warnings += self.warnings
        return replace(self.clean, accounts=(account,))


def convert_columns(columns: Columns, layout: Layout, reading: Reading) -> Conversion:
    sheet = columns.sheet
    faults = list[Fault]()
    cells = {column: replace(found, faults=faults, reported=0) for column, found in columns.cells.items()}

    def texts(kinds: Collection[pa.DataType], *others: str) -> list[str]:
        names = [*(field.name for field in layout.schema if field.type in kinds), *others]
        return [text for name in names if name in cells for text in cells[name].texts if text]

    stamps = texts((TIME, TIME_OF_DAY), *DATES)
    habits = find_habits(stamps, reading.date_order, reading.span or reading.near)
    marks = {decimal_mark(text) for text in texts((WHOLE, NUMBER)) if not text.isdecimal()} - {None}
    decimal = reading.decimal if reading.decimal and not sheet.is_typed else None
    decimal = decimal or (marks.pop() if len(marks) == 1 else sheet.decimal)
    arrays: dict[str, pa.Array] = {}
    warnings: list[str] = []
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
            if sheet.unclear_numbers and field.type in (WHOLE, NUMBER):
                column = _with_clear_numbers(column, reading.decimal, warnings)
            arrays[field.name] = column.array(column.parse(_parser(field, layout, decimal, habits)), field.type)
        if field.name in layout.required and field.name in cells:
            for index in np.flatnonzero(~cells[field.name].filled()).tolist():
                cells[field.name].report(index, BadValue("is blank"))
    table = pa.Table.from_arrays([arrays[name] for name in layout.schema.names], schema=layout.schema)
    headers = {column: cells[column].header for column in cells}
    clean = Clean(table, sheet.file, sheet.rows, headers, date_order=habits.date_order)
    return Conversion(
        clean,
        faults,
        warnings + times.warnings[:10],
        times.clocks,
        bool(habits.date_order) and any(map(has_order, stamps)),
    )


def _with_clear_numbers(cells: Cells, decimal: str | None, warnings: list[str]) -> Cells:
    """A workbook's own numbers have a point, but one that was pasted in as text may be written either way."""
    unclear = [text for text in cells.texts if text in cells.sheet.unclear_numbers]
    if unclear and decimal is None:
        problem = f'"{unclear[0]}" is text, and is read as {parse_number(unclear[0] or ""):g}'
        warnings.append(f'{cells.sheet.file}, column {cells.header}: {problem}. If it is not, use --decimal ","')
    return cells.mapped(lambda text: repr(parse_number(text, decimal or ".")) if text in unclear else text)


def empty_table(schema: pa.Schema) -> pa.Table:
    return pa.Table.from_arrays([pa.nulls(0, field.type) for field in schema], schema=schema)


def clean_airport(text: str) -> str:
    """Codes in capitals, and as IATA codes where an ICAO one is known. Other names stay as they are."""
    code = plain(text).upper()
    if len(code) in (3, 4) and code.isascii() and code.isalnum():
        return airport_code(code)
    beside_a_name = airport_in(plain(text))
    return airport_code(beside_a_name) if len(code) > 4 and find_airport(beside_a_name) else parse_name(text)


def _parser(field: pa.Field, layout: Layout, decimal: str | None, habits: Habits) -> Callable[[str], Any]:
    if field.name in layout.choices:
        return partial(parse_choice, spellings=layout.choices[field.name])
    if field.type == TEXT:
        return clean_airport if field.name in AIRPORT_COLUMNS else parse_name
    if field.type == TIME_OF_DAY:
        return partial(parse_time_of_day, habits=habits)
    parse, largest = (parse_whole, limits.LARGEST_WHOLE) if field.type == WHOLE else (parse_number, limits.LARGEST_COST)
    least, most = layout.ranges.get(field.name, (-largest, largest))
    return lambda text: within(parse(text, decimal), least, most)
