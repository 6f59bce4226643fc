"""Finding the table in a grid of cells: under any title, between a report's page breaks, and above any footer."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.matching import is_known
from flightrec.scenario.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from flightrec.scenario.parsing.account import PassedOver, spell_rows
from flightrec.scenario.parsing.sheet import Sheet, cell_text, filled_texts, text_column
from flightrec.scenario.parsing.values import is_unclear_number

HEADER_SEARCH_ROWS = 50
_TOTAL = re.compile(r"(?:grand |sub-? ?)?(?:totals?|sum)(?![\w-])|合计|总计|小计", re.IGNORECASE)
_NOTE = re.compile(
    r"(?:page \d|printed|generated|created (?:on|by|at)|exported|end of|copyright|all times|confidential)\b"
    r"|[#©*]|[-=_]{3,}$"
    r"|(?:notes?|source|legend|user|count|records?|rows|flights)\s*[:：]|\d+ (?:flights?|records?|rows|legs)\b",
    re.IGNORECASE,
)
_PAGE_NUMBER = re.compile(r"page \d+ ?(?:of|/) ?\d", re.IGNORECASE)
_LABEL = re.compile(r"[^\W\d][\w ().]*[:：](?:\s|$)")
_MOST_NOTES = 10_000  # looked at; a table with more rows that are nearly empty just has sparse rows


def check_size(file: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(Fault(f"has more than {most:,} {what}, which is the limit", file))


def find_header(rows: Sequence[Sequence[Any]], expected: Collection[str]) -> tuple[int, tuple[int, int]]:
    """The index of the likeliest header, and its merit: the known headers in it or, with none, its filled cells."""
    best = 0
    best_merit = (0, 0)
    for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        texts = set(filled_texts(row[:MOST_COLUMNS]))
        known = sum(is_known(text, expected) for text in texts)
        merit = (known, 0) if known else (0, min(len(texts), 2))
        if merit > best_merit:
            best = index
            best_merit = merit
            if known == len(texts) > 2:
                break
    return best, best_merit


def empty_sheet(file: str) -> Sheet:
    return Sheet(file, pa.Table.from_arrays([], names=[]), (), warnings=(f"{file} is empty",))


def text_columns(rows: Sequence[Sequence[Any]], places: Iterable[int]) -> dict[int, Any]:
    return {place: text_column(row[place] if place < len(row) else None for row in rows) for place in places}


def grid_sheet(file: str, rows: Sequence[Sequence[Any]], expected: Collection[str]) -> Sheet:
    check_size(file, len(rows), max(map(len, rows), default=0))
    top, merit = find_header(rows, expected)
    if merit == (0, 0):
        return empty_sheet(file)
    header = [cell_text(cell) or "" for cell in rows[top]]
    table = pa.Table.from_arrays(list(text_columns(rows[top + 1 :], range(len(header))).values()), names=header)
    unclear = frozenset(cell for row in rows for cell in row if isinstance(cell, str) and is_unclear_number(cell))
    return trimmed(Sheet(file, table, range(top + 2, len(rows) + 1), top + 1, unclear_numbers=unclear), rows[:top])


def trimmed(sheet: Sheet, titles: Sequence[Sequence[Any]], *, is_first: bool = True, is_last: bool = True) -> Sheet:
    """Without the rows that are no data. `titles` stand above the header. The sheet may be a part of a file."""
    title_texts = {row: texts for row, cells in enumerate(titles, 1) if (texts := filled_texts(cells))}
    grid = _Grid(sheet.table)
    footers = dict(grid.footers()) if is_last else {}
    breaks = {index: texts for index, texts in grid.page_breaks(list(title_texts.values())) if index not in footers}
    left_out = {
        "the header again": grid.repeated_headers(),
        "a note between rows": list(breaks),
        "a footer": sorted(footers),
    }
    passed_over = [PassedOver("a title", list(title_texts))] if is_first and title_texts else []
    passed_over += [
        PassedOver(reason, [sheet.rows[i] for i in indices]) for reason, indices in left_out.items() if indices
    ]
    warnings = [_left_out(sheet, rows, what) for what, rows in (("a note", breaks), ("a footer", footers)) if rows]
    notes = [*(title_texts.values() if is_first else ()), *(footers[index] for index in sorted(footers))]
    sheet = replace(sheet, warnings=(*sheet.warnings, *warnings), passed_over=tuple(passed_over))
    sheet = replace(sheet, notes=tuple(" ".join(texts) for texts in notes))
    return _without(sheet, sorted({index for indices in left_out.values() for index in indices}))


def _left_out(sheet: Sheet, texts: dict[int, list[str]], what: str) -> str:
    rows = spell_rows(sheet.rows[index] for index in texts)
    return f'{sheet.file}, {rows}: "{texts[min(texts)][0][:60]}" is taken as {what}, and left out'


def _without(sheet: Sheet, indices: list[int]) -> Sheet:
    if not indices:
        return sheet
    runs = [slice(gone + 1, next_gone) for gone, next_gone in pairwise([-1, *indices, sheet.table.num_rows])]
    table = pa.concat_tables([sheet.table[run] for run in runs])
    return replace(sheet, table=table, rows=[row for run in runs for row in sheet.rows[run]])


class _Grid:
    """Picks out odd rows by the lengths of their cells, so that few are ever looked at."""

    def __init__(self, table: pa.Table) -> None:
        read = [place for place, field in enumerate(table.schema) if pa.types.is_string(field.type)]
        self._headers = [table.column_names[place] for place in read]
        self._columns = [table.column(place).combine_chunks() for place in read]
        self._length = table.num_rows
        self._sizes = [_sizes(column) for column in self._columns] if self._length else []
        self._filled = sum((sizes > 0 for sizes in self._sizes), np.zeros(self._length, int))
        self._usual = int(self._filled.max(initial=0)) if table.num_columns > 3 else 0  # a narrow table has no notes

    def repeated_headers(self) -> list[int]:
        """As on each page of a report."""
        alike = np.ones(self._length, bool)
        for header, sizes in zip(self._headers, self._sizes, strict=False):
            alike &= sizes >= len(header.strip().encode())
            alike &= sizes <= len(header.encode()) + 4
        header = filled_texts(self._headers)
        first = [str(text).strip() for text in self._headers[:1]]
        suspects = (i for i in np.flatnonzero(alike).tolist() if [(self._columns[0][i].as_py() or "").strip()] == first)
        return [index for index in suspects if self._row(index) == header]

    def footers(self) -> Iterator[tuple[int, list[str]]]:
        """Such as "Printed on Monday" or "Total, 812", at the end of a wide table."""
        filled_rows = np.flatnonzero(self._filled) if self._usual else np.empty(0, int)
        for index in filled_rows[:0:-1][:HEADER_SEARCH_ROWS].tolist():
            texts = self._row(index)
            if texts and not _is_footer(texts, self._usual):
                return
            if texts:
                yield index, texts

    def page_breaks(self, titles: list[list[str]]) -> Iterator[tuple[int, list[str]]]:
        usual = self._usual
        sparse = np.flatnonzero((self._filled > 0) & (2 * self._filled <= usual))
        for index in sparse[:_MOST_NOTES].tolist() if usual > 4 else ():
            texts = self._row(index)
            is_note = texts and (_is_total(texts, usual) or (_NOTE.match(texts[0]) and texts[0][0] not in "#*"))
            if is_note or texts in titles:
                yield index, texts

    def _row(self, index: int) -> list[str]:
        return filled_texts(column[index].as_py() for column in self._columns)


def _sizes(column: pa.Array) -> np.ndarray:
    return np.diff(np.frombuffer(column.buffers()[1], np.int32, len(column) + 1, column.offset * 4))


def _is_footer(texts: list[str], usual: int) -> bool:
    """`usual` is the number of cells that a row of data fills."""
    is_note = _NOTE.match(texts[0]) or _PAGE_NUMBER.match(texts[-1])
    words = texts[0].split()
    is_prose = (len(words) > 2 and sum(word[0].isalpha() for word in words) > 1) or _LABEL.match(texts[0])
    most_cells = usual // 2 if is_note else usual // 3 if is_prose else None
    return _is_total(texts, usual) or (most_cells is not None and len(texts) <= max(1, most_cells))


def _is_total(texts: list[str], usual: int) -> bool:
    is_figures = len(texts[0].split()) == 1 and all(text[-1].isdecimal() for text in texts[1:])
    return bool(_TOTAL.match(texts[0])) and (is_figures or 2 * len(texts) <= usual)
