"""The one way in for a table, whatever its file holds or is called: whole for a scenario, in parts for a history."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

import pyarrow as pa

from flightrec.formats.delimited import read_delimited
from flightrec.formats.grids import check_size
from flightrec.formats.sources import Sought, Source, file_source, format_of, one_table, too_large
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.matching import known_keys
from flightrec.scenario.limits import MOST_FILE_BYTES
from flightrec.scenario.parsing.sheet import Sheet, as_sheet
from flightrec.scenario.parsing.values import key


class Book(Protocol):
    """A file that holds tables by name: a workbook, or a JSON document."""

    file: str
    names: list[str]
    warnings: tuple[str, ...]

    def label(self, name: str) -> str:
        """As faults name that table."""

    def merit(self, name: str, keys: Collection[str]) -> tuple[int, int]:
        """How well its header fits `keys`; (0, 0) if it is empty."""

    def sheet(self, name: str, keys: Collection[str]) -> Sheet: ...

    def settings(self, name: str, path: Path) -> dict[str, Any]:
        """That table, read as a scenario's settings."""


def open_sheet(table: Any, name: str, columns: Iterable[str], encoding: str | None = None) -> Sheet:
    """A table that is given as a file's path, or in memory. `columns` find its header, and `name` its worksheet."""
    if not isinstance(table, str | PathLike):
        return as_sheet(table, name)
    return joined(read_parts(file_source(Path(table)), Sought(known_keys(list(columns), {}), name, encoding)))


def read_parts(source: Source, sought: Sought) -> Iterator[Sheet]:
    """At least one. Each format's reader is imported when it is needed, which keeps start-up short."""
    source = one_table(source, sought.name)
    match format_of(source):
        case "text":
            yield from read_delimited(source, sought)
        case "parquet":
            from flightrec.formats.parquet_tables import read_parquet

            yield from read_parquet(source, sought)
        case "ssim":
            from flightrec.formats.ssim import read_ssim

            yield read_ssim(source)
        case kind:
            yield _best_table(open_book(source, kind, sought.encoding), sought)


def open_book(source: Source, kind: str, encoding: str | None) -> Book:
    if kind == "json":
        from flightrec.formats.json_tables import JsonFile

        return JsonFile(source, encoding)
    from flightrec.formats.workbooks import Workbook

    return Workbook(source.content(), source.name)


def joined(parts: Iterable[Sheet]) -> Sheet:
    """Refuses a table as soon as it has grown too large."""
    sheets = []
    rows = 0
    size = 0
    for sheet in parts:
        sheets.append(sheet)
        rows = rows + sheet.table.num_rows
        size = size + sheet.table.get_total_buffer_size()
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


def _best_table(book: Book, sought: Sought) -> Sheet:
    named = [name for name in book.names if sought.name and key(name) == key(sought.name)]
    merits = {name: book.merit(name, sought.keys) for name in named or book.names}
    if not merits:
        raise InputError(Fault("has no visible sheet", book.file))
    best = max(merits, key=merits.__getitem__)
    sheet = book.sheet(best, sought.keys)
    alike = [name for name in merits if name != best and merits[name] == merits[best] != (0, 0)]
    unread = tuple(f"{book.label(name)} is not read, since one sheet is one table" for name in alike)
    return replace(sheet, warnings=sheet.warnings + book.warnings + unread)
