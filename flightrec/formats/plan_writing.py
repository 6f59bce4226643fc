"""A result's tables as CSV, Parquet or a workbook."""

import io
from collections.abc import Mapping
from datetime import UTC, datetime, tzinfo
from functools import cache, partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import list_values, make_array
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError

_WIDEST_COLUMN = 90
_ROWS_A_SHEET = 2**20


def with_clock_times(table: pa.Table, day: Day) -> pa.Table:
    """Times as ISO 8601 text with an offset, on the scenario's clock at the airport where each one happens."""

    @cache
    def spell(minute: int | None, zone: tzinfo) -> str | None:
        return None if minute is None else datetime.fromtimestamp(minute * 60, zone).isoformat()

    elsewhere = UTC if day.settings.timezone == "local" else next(iter(day.clocks.values()), UTC)
    for index, field in enumerate(table.schema):
        if pa.types.is_timestamp(field.type):
            places = ("destination" if field.name == "arrival" else "origin", "airport")
            airports = next((table[p].to_pylist() for p in places if p in table.column_names), [None] * len(table))
            zones = [day.clocks.get(airport or "", elsewhere) for airport in airports]
            texts = list(map(spell, list_values(table[field.name]), zones))
            table = table.set_column(index, field.name, make_array(texts, pa.string()))
    return table


def write_parquet(table: pa.Table, path: Path) -> None:
    from pyarrow import parquet

    with path.open("wb") as file:
        parquet.write_table(table, file)


def write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    """To a worksheet. XlsxWriter 3.2.0 takes text in these tags for markup of its own, unless it comes in pieces."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def write_workbook(sheets: Mapping[str, pa.Table], path: Path) -> None:
    """The tables hold only text and numbers. Text is written as text, so none of it becomes a formula or a link."""
    from xlsxwriter import Workbook

    content = io.BytesIO()  # the library hides a failed write behind an error of its own, and tries it again at exit
    with Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        as_text = workbook.add_format({"num_format": "@"})  # keeps 0012 whole when the cell is edited
        for name, table in sheets.items():
            if table.num_rows >= _ROWS_A_SHEET:  # the library would drop the rest without a word
                raise InputError(Fault("has more rows than a worksheet holds", name, fix="Write csv or parquet"))
            sheet = workbook.add_worksheet(name)
            for index, header in enumerate(table.column_names):
                values = table[header].to_pylist()
                is_text = pa.types.is_string(table[header].type)
                width = max(len(str(value)) for value in (header, *values))
                sheet.set_column(index, index, min(width + 3, _WIDEST_COLUMN), as_text if is_text else None)
                sheet.write_string(0, index, header, bold)
                write = partial(write_text, sheet) if is_text else sheet.write_number
                for row, value in enumerate(values, 1):
                    if value is not None:
                        write(row, index, value)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, table.num_rows, table.num_columns - 1)
    path.write_bytes(content.getvalue())
