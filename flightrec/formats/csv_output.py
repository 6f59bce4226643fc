"""CSV that a spreadsheet shows as text and that reads back equal."""

import csv
import io
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import pyarrow as pa

from flightrec.scenario.arrays import list_values
from flightrec.scenario.parsing.sheet import cell_text
from flightrec.scenario.parsing.shielding import shield


def csv_text(table: pa.Table) -> str:
    """Times are written as ISO 8601 in UTC, and nulls as blanks."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(shield, table.column_names))
    writer.writerows(zip(*map(_cells, table.columns), strict=True))
    return text.getvalue()


def write_csv(table: pa.Table, path: Path) -> None:
    """Writes in place: take `path` from `atomic_file` or `atomic_folder`."""
    path.write_text(csv_text(table), encoding="utf-8", newline="")


def _cells(column: pa.ChunkedArray) -> list[str | None]:
    if pa.types.is_timestamp(column.type):
        spell = cache(lambda minute: f"{datetime.fromtimestamp(minute * 60, UTC):%Y-%m-%dT%H:%M:%SZ}")
        return [None if minute is None else spell(minute) for minute in list_values(column)]
    if pa.types.is_time(column.type):
        return [None if minute is None else f"{minute // 60:02}:{minute % 60:02}" for minute in list_values(column)]
    return [shield(value) if isinstance(value, str) else cell_text(value) for value in column.to_pylist()]
