"""The one way in for a table, whatever its file holds or is called: whole for a scenario, in parts for a history."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.formats.delimited import read_delimited
from flightrec.formats.files import marked_encoding
from flightrec.formats.grids import check_size, find_header, grid_sheet
from flightrec.formats.json_tables import JsonFile, is_json
from flightrec.formats.parquet_tables import read_parquet
from flightrec.formats.sources import Sought, Source, file_source, one_table, too_large
from flightrec.formats.ssim import is_ssim, read_ssim
from flightrec.formats.workbooks import Workbook, is_workbook
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_FILE_BYTES
from flightrec.scenario.parsing.headers import known_keys
from flightrec.scenario.parsing.sheet import Sheet, as_sheet
from flightrec.scenario.parsing.values import key


def open_sheet(table: Any, name: str, columns: Iterable[str], encoding: str | None = None) -> Sheet:
    """A table that is given as a file's path, or in memory. `columns` find its header, and `name` its worksheet."""
    if not isinstance(table, str | PathLike):
        return as_sheet(table, name)
    return joined(read_parts(file_source(Path(table)), Sought(known_keys(list(columns), {}), name, encoding)))


def format_of(source: Source) -> str:
    """Of a file that is unpacked: parquet, workbook, json, ssim or text."""
    head = source.head()
    if head.startswith(b"PAR1"):
        return "parquet"
    if is_workbook(head):
        return "workbook"
    start = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    return "json" if is_json(start) else "ssim" if is_ssim(start) else "text"


def read_parts(source: Source, sought: Sought) -> Iterator[Sheet]:
    """At least one."""
    source = one_table(source, sought.name)
    match format_of(source):
        case "parquet":
            yield from read_parquet(source, sought)
        case "workbook":
            yield _best_worksheet(Workbook(source.content(), source.name), sought)
        case "json":
            document = JsonFile(source, sought.encoding)
            names = _named(document.tables, sought.name)
            yield document.sheet(max(names, key=lambda name: json_merit(document, name, sought.keys)))
        case "ssim":
            yield read_ssim(source)
        case _:
            yield from read_delimited(source, sought)


def joined(parts: Iterable[Sheet]) -> Sheet:
    """Refuses a table as soon as it has grown too large."""
    sheets, rows, size = [], 0, 0
    for sheet in parts:
        sheets.append(sheet)
        rows, size = rows + sheet.table.num_rows, size + sheet.table.get_total_buffer_size()
        check_size(sheet.file, rows, sheet.table.num_columns)
        if size > 2 * MOST_FILE_BYTES:  # Arrow adds four bytes to each cell
            raise too_large(sheet.file)
    if len(sheets) == 1:
        return sheets[0]
    every = {
        part: tuple(chain.from_iterable(getattr(sheet, part) for sheet in sheets))
        for part in ("rows", "warnings", "notes", "passed_over")
    }
    return replace(sheets[0], table=pa.concat_tables([sheet.table for sheet in sheets]), **every)  # type: ignore[arg-type]


def json_merit(document: JsonFile, name: str, keys: Collection[str]) -> tuple[int, int]:
    first = next(iter(document.tables[name]), None)
    return find_header([list(first)] if isinstance(first, dict) else [], keys)[1]


def _named(names: Collection[str], name: str | None) -> Collection[str]:
    return [each for each in names if name and key(each) == key(name)] or names


def _best_worksheet(book: Workbook, sought: Sought) -> Sheet:
    grids = {sheet: book.rows(sheet) for sheet in _named(book.names, sought.name)}
    if not grids:
        raise InputError(Fault("has no visible sheet", book.file))
    merits = {sheet: find_header(rows, sought.keys)[1] for sheet, rows in grids.items()}
    best = max(merits, key=merits.__getitem__)
    sheet = grid_sheet(book.label(best), grids[best], sought.keys)
    alike = [name for name in merits if name != best and merits[name] == merits[best] != (0, 0)]
    unread = tuple(f"{book.label(name)} is not read, since one sheet is one table" for name in alike)
    return replace(sheet, warnings=sheet.warnings + book.warnings + unread)
