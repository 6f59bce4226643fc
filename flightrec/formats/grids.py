"""Finding the table in a grid of cells: under any title, and above any footer."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from flightrec.scenario.parsing.headers import header_keys
from flightrec.scenario.parsing.sheet import Sheet, cell_text, text_column
from flightrec.scenario.parsing.values import tidy

HEADER_SEARCH_ROWS = 50


def check_size(file: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(Fault(f"has more than {most:,} {what}, which is the limit", file))


def find_header(rows: Sequence[Sequence[Any]], expected: Collection[str]) -> tuple[int, tuple[int, int]]:
    """The index of the likeliest header, and its merit: the `expected` keys in it or, with none, its filled cells."""
    best, best_merit = 0, (0, 0)
    for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        texts = {text for cell in row[:MOST_COLUMNS] if (text := tidy(cell_text(cell)))}
        known = sum(any(name in expected for name in header_keys(text)) for text in texts)
        merit = (known, 0) if known else (0, min(len(texts), 2))
        if merit > best_merit:
            best, best_merit = index, merit
            if known == len(texts) > 2:
                break
    return best, best_merit


def grid_sheet(file: str, rows: Sequence[Sequence[Any]], expected: Collection[str]) -> Sheet:
    width = max(map(len, rows), default=0)
    check_size(file, len(rows), width)
    top, merit = find_header(rows, expected)
    if merit == (0, 0):
        return Sheet(file, pa.Table.from_arrays([], names=[]), (), warnings=(f"{file} is empty",))
    header = [cell_text(cell) or "" for cell in rows[top]]
    # A header printed again, as on each page of a report, is no row.
    kept = [index for index in range(top + 1, len(rows)) if rows[index] != rows[top]]
    columns = [
        text_column(rows[index][place] if place < len(rows[index]) else None for index in kept)
        for place in range(len(header))
    ]
    return without_footer(Sheet(file, pa.Table.from_arrays(columns, names=header), [i + 1 for i in kept], top + 1))


def without_footer(sheet: Sheet) -> Sheet:
    """Leaves out lines such as "Printed on Monday" or "Total, 812" at the end of a wide table."""
    length, notes = sheet.table.num_rows, []
    end = length
    while end > max(1, length - HEADER_SEARCH_ROWS) and sheet.table.num_columns > 3:
        texts = [text for column in sheet.table.columns if (text := tidy(column[end - 1].as_py()))]
        if texts and not _is_note(texts):
            break
        end -= 1
        if texts:
            notes.append(f'{sheet.file}, row {sheet.rows[end]}: "{texts[0][:60]}" is taken as a footer, and left out')
    if not notes:
        return sheet
    return replace(sheet, table=sheet.table[:end], rows=sheet.rows[:end], warnings=(*sheet.warnings, *notes))


def _is_note(texts: list[str]) -> bool:
    words = texts[0].casefold().split()
    is_total = words[0].rstrip(":：") in ("total", "totals", "sum", "合计", "总计")
    return (is_total and all(text[-1].isdecimal() for text in texts[1:])) or (
        len(texts) == 1 and (len(words) > 2 or words[0].startswith("#"))
    )
