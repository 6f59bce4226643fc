"""A table of each tail's aircraft type: an `aircraft` table, or a register such as BTS's plane-data.csv."""

from os import PathLike
from typing import Any

from flightrec.formats.tables import read_sheet
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.headers import known_keys
from flightrec.scenario.parsing.sheet import Sheet, as_sheet, cell_text
from flightrec.scenario.parsing.values import key

_TAILS = ("tail", "tailnum", "tailnumber", "registration")
_TYPES = ("model", "type")  # a register has both, and its `type` is the kind of owner
_BLANKS = {"", "None", "NA", "N/A", "NULL", "\\N"}


def read_tail_types(source: str | PathLike[str] | Any) -> dict[str, str]:
    """From a file, or a table in memory. Tails are in capitals."""
    sheet = read_sheet(source, (*_TAILS, *_TYPES)) if isinstance(source, str | PathLike) else as_sheet(source, "types")
    tails, types = _column(sheet, "tail", _TAILS), _column(sheet, "type", _TYPES)
    return {tail.upper(): kind for tail, kind in zip(tails, types, strict=True) if not {tail, kind} & _BLANKS}


def _column(sheet: Sheet, name: str, favourites: tuple[str, ...]) -> list[str]:
    headers = [key(header) for header in sheet.table.column_names]
    for spelling in (*favourites, *sorted(known_keys([name], {}))):
        if spelling in headers:
            return [(cell_text(cell) or "").strip() for cell in sheet.table.column(headers.index(spelling)).to_pylist()]
    raise InputError(Fault("is missing", sheet.file, column=name, fix="The table needs a `tail` and a `type` column"))
