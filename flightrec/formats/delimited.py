"""Text tables of any size, whatever their delimiter. A large one is read in parts, each just as a small one is."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import pyarrow as pa
import pyarrow.csv

from flightrec.formats.grids import HEADER_SEARCH_ROWS, check_size, empty_sheet, find_header, text_columns, trimmed
from flightrec.formats.sources import Sought, Source
from flightrec.formats.text_blocks import Block, read_blocks
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.sheet import Sheet

_DELIMITERS = ",;\t|，"
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\r?\n', re.IGNORECASE)  # Excel's hint, which it shows as no row


class _Dialect(NamedTuple):
    delimiter: str
    titles: list[list[str]]
    header: list[str]
    needed: Collection[int]  # the places of the columns to read


def read_delimited(source: Source, sought: Sought) -> Iterator[Sheet]:
    file = source.name
    blocks = read_blocks(source, sought)
    first = next(blocks)
    dialect, body = _find_dialect(first.text, file, sought)
    if dialect is None:
        yield empty_sheet(file)
        return
    header_row = len(dialect.titles) + 1
    row = header_row + 1
    for number, block in enumerate(chain([first._replace(text=body)], blocks)):
        table, overfull = _read_block(block, dialect, file, row)
        sheet = Sheet(file, table, range(row, row + table.num_rows), header_row, warnings=block.warnings)
        sheet = trimmed(sheet, dialect.titles, is_first=number == 0, is_last=block.is_last)
        if overfull and (rows := sorted(overfull.intersection(sheet.rows))):
            problem = f"has more cells than the header's {len(dialect.header)}"
            fix = f"Put quotes around a cell that holds {dialect.delimiter!r}"
            raise InputError(Fault(problem, file, each, fix=fix) for each in rows[:1000])
        yield replace(sheet, decimal="." if dialect.delimiter == "," else None, is_typed=False)
        row += table.num_rows


def _find_dialect(text: str, file: str, sought: Sought) -> tuple[_Dialect | None, str]:
    """Also gives the text below the header."""
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    start = text[:100_000]
    candidates = [declared[1]] if declared else [mark for mark in _DELIMITERS if mark == "," or mark in start]
    found = {
        mark: find_header(list(islice(_reader(io.StringIO(start, newline=""), mark), HEADER_SEARCH_ROWS)), sought.keys)
        for mark in candidates
    }
    delimiter = max(found, key=lambda mark: found[mark][1])
    top, merit = found[delimiter]
    if merit == (0, 0):
        return None, ""
    lines = io.StringIO(start, newline="")
    *titles, header = islice(_reader(lines, delimiter), top + 1)
    check_size(file, 1, len(header))
    needed = sought.needed(header)
    # A footer's words stand in the first column.
    places = range(len(header)) if needed is None else {0, *needed}
    return _Dialect(delimiter, titles, header, places), text[lines.tell() :]


def _reader(lines: io.StringIO, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _read_block(block: Block, dialect: _Dialect, file: str, first_row: int) -> tuple[pa.Table, set[int]]:
    """Also gives the rows that have cells beyond the header's."""
    text = block.text
    width = len(dialect.header)
    overfull = set[int]()
    columns = _read_regular(text, dialect)
    if columns is None:
        rows = _read_any(text, dialect.delimiter, file, first_row)
        check_size(file, len(rows), len(dialect.needed))
        columns = text_columns(rows, dialect.needed)
        overfull = {row for row, cells in enumerate(rows, first_row) if any(cell.strip() for cell in cells[width:])}
    blank = pa.nulls(len(columns[0]))
    return pa.Table.from_arrays([columns.get(place, blank) for place in range(width)], names=dialect.header), overfull


def _read_regular(text: str, dialect: _Dialect) -> dict[int, pa.ChunkedArray] | None:
    """Arrow's reader is many times quicker, but takes only rows of one length, with no space before a quote."""
    has_quotes = '"' in text
    if (
        not text
        or not dialect.delimiter.isascii()
        or (has_quotes and (text.count('"') % 2 or f'{dialect.delimiter} "' in text or '\n "' in text))
    ):
        return None
    names = [str(place) for place in range(len(dialect.header))]
    needed = [names[place] for place in dialect.needed]
    content = text.encode()
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            pyarrow.csv.ParseOptions(
                delimiter=dialect.delimiter, ignore_empty_lines=False, newlines_in_values=has_quotes
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(needed, pa.string()), include_columns=needed),
        )
    except pa.ArrowInvalid:
        return None
    return {int(name): table[name] for name in needed}


def _read_any(text: str, delimiter: str, file: str, first_row: int) -> list[list[str]]:
    rows: list[list[str]] = []
    # The extra line ends up inside a cell if a quotation mark is never closed.
    ending = "\r\n" if not text or text.endswith(("\n", "\r")) else "\r\n\r\n"
    try:
        rows.extend(_reader(io.StringIO(text + ending, newline=""), delimiter))
    except csv.Error as error:
        fault = Fault(f"cannot be read: {error}", file, first_row + len(rows), fix="Check its quotation marks")
        raise InputError(fault) from error
    if rows.pop():
        raise InputError(Fault("opens a quotation mark that is never closed", file, first_row + len(rows)))
    return rows
