"""Workbooks, measured before they are unpacked into memory."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np

from flightrec.formats.formulas import uncomputed_cells
from flightrec.formats.grids import check_size, find_header, grid_sheet
from flightrec.formats.settings_files import sheet_settings
from flightrec.formats.sources import ZIP
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_CELLS, MOST_FILE_BYTES
from flightrec.scenario.parsing.sheet import UNCOMPUTED, Sheet
from flightrec.scenario.parsing.values import some

_FILLED_CELL = re.compile(
    rb"""<(?:\w{1,20}:)?c\s(?:[^<>]{0,200}?\s)?r=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>"""
)
_ERROR_CELL = re.compile(rb'r="([A-Z]{1,3}\d{1,7})"[^<>]{0,100} t="e"')
_SHARED_STRING = re.compile(rb"<(?:\w{1,20}:)?si[\s/>]")
_SHARED_STRING_USE = re.compile(rb"""t=["']s["'](?:[^<>]{0,200}>\s{0,40}<(?:\w{1,20}:)?v>(\d{1,9})<)?""")
_CHUNK = 2**20


class Workbook:
    def __init__(self, content: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.file = file
        self._grids: dict[str, list[list[Any]]] = {}
        with self._reading():
            errors = _measure(content, file) if content.startswith(ZIP) else []
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self._uncomputed = uncomputed_cells(content) if content.startswith(ZIP) else {}
        self.warnings: tuple[str, ...] = (
            (f"{file}: cells that show an error are read as blank: {some(errors)}",) if errors else ()
        )
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def merit(self, name: str, keys: Collection[str]) -> tuple[int, int]:
        return find_header(self._rows(name), keys)[1]

    def sheet(self, name: str, keys: Collection[str]) -> Sheet:
        return grid_sheet(self.label(name), self._rows(name), keys)

    def settings(self, name: str, path: Path) -> dict[str, Any]:
        return sheet_settings(self._rows(name), path)

    def _rows(self, name: str) -> list[list[Any]]:
        if name not in self._grids:
            self._grids[name] = self._read(name)
        return self._grids[name]

    def _read(self, name: str) -> list[list[Any]]:
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            rows = sheet.to_python(skip_empty_area=False)
        for address in self._uncomputed.get(name, ()):
            letters = address.rstrip("0123456789")
            row = int(address[len(letters) :]) - 1
            column = _column_number(letters.encode()) - 1
            if 0 <= row < len(rows):
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = UNCOMPUTED + address
        _fill_merged(rows, sheet.merged_cell_ranges or ())
        _mend_late_times(rows)
        return rows

    def label(self, name: str) -> str:
        return self.file if len(self.names) == 1 else f"{self.file}, sheet {name}"

    @contextmanager
    def _reading(self) -> Iterator[None]:
        from python_calamine import CalamineError

        damage = (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            RuntimeError,
            ValueError,
            OverflowError,
            KeyError,
            ParseError,
        )
        try:
            yield
        except InputError:
            raise
        except BaseException as error:
            if not isinstance(error, damage) and type(error).__name__ != "PanicException":
                raise
            fix = "Save it again as .xlsx, without a password"
            raise InputError(Fault(f"cannot be read as a workbook: {error}", self.file, fix=fix)) from error


def _fill_merged(rows: list[list[Any]], ranges: Iterable[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A tail or a date that is merged down over several rows belongs to each."""
    for (top, column), (bottom, right) in ranges:
        if column == right and top < len(rows) and column < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[column : column + 1] = [rows[top][column]]


def _mend_late_times(rows: list[list[Any]]) -> None:
    """A time past 24:00 comes as a moment in the first days of the workbook's calendar, in 1900 or 1904."""
    has_times = any(isinstance(cell, time) for row in rows for cell in row)
    for row in rows:
        for column, cell in enumerate(row):
            if isinstance(cell, date) and cell.year in (1900, 1904) and cell.month == 1:
                # With no plain time anywhere, the first day is only what some program gave to times that had none.
                days = cell.day - (cell.year == 1904) - (not has_times and cell.year == 1900)
                clock = f"{cell:%H:%M:%S}" if isinstance(cell, datetime) else "00:00"
                row[column] = f"{clock} +{days}" if days else clock


def _measure(content: bytes, file: str) -> list[str]:
    """Refuses what would unpack to too much: a sheet is held densely, so one far cell costs as much as a full sheet.

    Returns the cells that hold an error such as #REF!, which the library cannot tell from blank ones.
    """
    errors: list[bytes] = []
    too_large = InputError(Fault(f"unpacks to more than {MOST_FILE_BYTES >> 20} MB, which is the limit", file))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(Fault("is not an Excel workbook", file, fix="Save it as .xlsx or as CSV"))
        if sum(member.file_size for member in archive.infolist()) > MOST_FILE_BYTES:
            raise too_large
        unpacked = 0
        shared_strings = bytearray()
        uses = Counter[bytes]()
        for member in archive.infolist():
            member.file_size = 2**62  # the size that it declares may be false
            rows = 0
            columns = 0
            carried = b""
            with archive.open(member) as stream:
                while chunk := stream.read(_CHUNK):
                    unpacked += len(chunk)
                    if unpacked > MOST_FILE_BYTES:
                        raise too_large
                    if cells := _FILLED_CELL.findall(carried + chunk):
                        letters, numbers = map(set, zip(*cells, strict=True))
                        rows = max(rows, *map(int, numbers))
                        columns = max(columns, *map(_column_number, letters))
                        check_size(file, rows, columns)
                    if b't="e"' in chunk:
                        errors += _ERROR_CELL.findall(chunk)
                    if member.filename.lower().endswith("sharedstrings.xml"):
                        shared_strings += chunk
                    else:
                        uses.update(_SHARED_STRING_USE.findall(chunk))
                    carried = chunk[-1000:]
    if _text_bytes(shared_strings, uses) > MOST_FILE_BYTES:
        raise too_large
    return [cell.decode() for cell in errors]


def _text_bytes(shared_strings: bytearray, uses: Counter[bytes]) -> int:
    """A workbook stores a text once, but each cell that shows it gets a copy. An unclear use counts as the longest."""
    starts = (found.start() for found in islice(_SHARED_STRING.finditer(shared_strings), MOST_CELLS))
    lengths = np.diff(np.fromiter(starts, np.int64), append=len(shared_strings)) - len("<si><t></t></si>")
    longest = lengths.max(initial=0)
    return sum(
        count * max(0, int(lengths[int(index)] if index and int(index) < len(lengths) else longest))
        for index, count in uses.items()
    )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number
