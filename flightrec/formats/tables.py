"""Reading one table from a file."""

import csv
import io
import re
from collections.abc import Collection
from os import PathLike
from pathlib import Path

import pyarrow as pa

from flightrec.formats.csv_output import FORMULA_START
from flightrec.scenario.convert import Clean, convert_sheet
from flightrec.scenario.sheet import Sheet, text_column


def read_sheet(path: str | PathLike[str], expected: Collection[str] = (), *, name: str | None = None) -> Sheet:
    """A CSV, Parquet or workbook table, unconverted. `expected` columns find the header; `name` picks a worksheet."""
    path = Path(path)
    if path.suffix == ".parquet":
        from pyarrow.parquet import ParquetFile

        table = ParquetFile(path).read()
        return Sheet(path.name, table, range(2, table.num_rows + 2))
    header, *rows = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")))
    shielded = re.compile(f"'{FORMULA_START}").match
    columns = [text_column(row[i][1:] if shielded(row[i]) else row[i] for row in rows) for i in range(len(header))]
    return Sheet(path.name, pa.Table.from_arrays(columns, names=header), range(2, len(rows) + 2))


def read_table(
    path: str | PathLike[str],
    schema: pa.Schema,
    required: Collection[str] = (),
    *,
    name: str | None = None,
    timezone: str = "UTC",
) -> Clean:
    """A file's table in `schema`, with its file name and row numbers. `required` columns can have no blanks."""
    return convert_sheet(read_sheet(path, schema.names, name=name), schema, required, timezone=timezone)
