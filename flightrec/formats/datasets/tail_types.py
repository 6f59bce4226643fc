"""A table of each tail's aircraft type: an `aircraft` table, or a register such as BTS's plane-data.csv."""

from typing import Any

from flightrec.formats.tables import open_sheet
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.matching import find_headers
from flightrec.scenario.parsing.sheet import cell_text
from flightrec.scenario.parsing.values import BLANKS, fold, key

_COLUMNS = ("tail", "type")


def spell_tail(tail: str) -> str:
    return fold(tail).upper()


def read_tail_types(source: Any) -> dict[str, str]:
    """From a file, or a table in memory. Tails are spelt by `spell_tail`."""
    sheet = open_sheet(source, "types", _COLUMNS)
    # A register has both, and its `type` is the kind of owner.
    mapping = {"type": "model"} if "model" in map(key, sheet.table.column_names) else {}
    chosen = find_headers(sheet, _COLUMNS, mapping, (), is_schedule=False).chosen
    if missing := [column for column in _COLUMNS if column not in chosen]:
        fix = "The table needs a `tail` and a `type` column"
        raise InputError(Fault("is missing", sheet.file, column=column, fix=fix) for column in missing)
    tails, types = ([(cell_text(cell) or "").strip() for cell in chosen[c].cells.to_pylist()] for c in _COLUMNS)
    return {
        spell_tail(tail): kind
        for tail, kind in zip(tails, types, strict=True)
        if not {tail, kind} & {"", "NA", *BLANKS}
    }
