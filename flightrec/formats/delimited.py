"""Text tables, whatever their encoding and delimiter."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import replace
from itertools import islice

import pyarrow as pa
import pyarrow.csv

from flightrec.formats.files import decode
from flightrec.formats.grids import HEADER_SEARCH_ROWS, check_size, find_header, grid_sheet, without_footer
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_CELLS
from flightrec.scenario.parsing.sheet import Sheet

_DELIMITERS = ",;\t|，"
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\r?\n', re.IGNORECASE)  # Excel's hint, which it shows as no row


def read_delimited(content: bytes, file: str, expected: Collection[str], encoding: str | None) -> Sheet:
    text, guess = decode(content, file, encoding)
    if "\0" in text:
        raise InputError(Fault("is not a text table, a workbook or Parquet", file))
    text = text.lstrip("\ufeff").rstrip("\x1a")
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    candidates = [declared[1]] if declared else [mark for mark in _DELIMITERS if mark == "," or mark in text]
    starts = {delimiter: _first_rows(text, delimiter) for delimiter in candidates}
    delimiter = max(starts, key=lambda delimiter: find_header(starts[delimiter], expected)[1])
    check_size(file, max(text.count("\n"), text.count("\r")), 1)
    if text.count(delimiter) > MOST_CELLS:
        check_size(file, MOST_CELLS // 100 + 1, 100)
    sheet = _read_plain(text, file, delimiter, starts[delimiter], expected) or _read_any(
        text, file, delimiter, expected
    )
    if guess:
        sheet = replace(
            sheet, warnings=(*sheet.warnings, f"{file} is not UTF-8 and is read as {guess}; `encoding` decides")
        )
    return replace(sheet, decimal="." if delimiter == "," else None, is_typed=False)


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(text[:100_000], newline="")
    return list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), HEADER_SEARCH_ROWS))


def _read_plain(
    text: str, file: str, delimiter: str, start: list[list[str]], expected: Collection[str]
) -> Sheet | None:
    """Arrow's reader is several times quicker, but takes only a regular table that starts with its header."""
    if not start or not start[0] or '"' in text or not delimiter.isascii() or find_header(start, expected)[0]:
        return None
    header = start[0]
    if text.count(delimiter.join(header)) != 1:
        return None
    check_size(file, text.count("\n"), len(header))
    names = [str(place) for place in range(len(header))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, skip_rows=1, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return without_footer(Sheet(file, table.rename_columns(header), range(2, table.num_rows + 2)))


def _read_any(text: str, file: str, delimiter: str, expected: Collection[str]) -> Sheet:
    rows: list[list[str]] = []
    # The extra line ends up inside a cell if a quotation mark is never closed.
    lines = io.StringIO(f"{text}\n\n", newline="")
    try:
        rows.extend(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(
            Fault(f"cannot be read: {error}", file, len(rows) + 1, fix="Check its quotation marks")
        ) from error
    if rows[-1]:
        raise InputError(Fault("opens a quotation mark that is never closed", file, len(rows)))
    sheet = grid_sheet(file, rows, expected)
    width = sheet.table.num_columns
    faults = [
        Fault(
            f"has more cells than the header's {width}",
            file,
            row,
            fix=f"Put quotes around a cell that holds {delimiter!r}",
        )
        for row in sheet.rows
        if len(rows[row - 1]) > width and any(cell.strip() for cell in rows[row - 1][width:])
    ]
    if faults:
        raise InputError(faults[:1000])
    return sheet
