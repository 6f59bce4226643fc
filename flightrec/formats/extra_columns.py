"""A stored scenario keeps its flights' unused columns in a file apart, where no header can be taken for one of ours."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa

from flightrec.formats.csv_output import write_csv
from flightrec.formats.files import decode
from flightrec.formats.sources import Source
from flightrec.scenario.arrays import make_array
from flightrec.scenario.converting.extras import ExtraColumn
from flightrec.scenario.parsing.shielding import unshield

EXTRAS_FILE = "extra_columns.csv"
_FIRST_HEADER = re.compile(r'"?flight"?([,;\t])')  # a spreadsheet may have saved it with another delimiter


def write_extras(columns: Sequence[ExtraColumn], flights: Sequence[str], folder: Path) -> None:
    texts = [flights, *([column.cells.get(name) for name in flights] for column in columns)]
    arrays = [make_array(cells, pa.string()) for cells in texts]
    write_csv(pa.Table.from_arrays(arrays, ["flight", *(column.header for column in columns)]), folder / EXTRAS_FILE)


def read_extras(source: Source) -> list[ExtraColumn] | None:
    """None if the file is not as we write it. The table reader would look for meaning in headers and rows."""
    text, _ = decode(source.content(), EXTRAS_FILE)
    if not (first := _FIRST_HEADER.match(text)):
        return None
    try:
        headers, *rows = (unshield(list(row)) for row in csv.reader(io.StringIO(text, newline=""), delimiter=first[1]))
    except csv.Error:
        return None
    columns = [ExtraColumn(header or "", {}) for header in headers[1:]]
    for flight, *cells in filter(None, rows):
        for column, cell in zip(columns, cells, strict=False):
            if flight and cell:
                column.cells[flight] = cell
    return [column for column in columns if column.header]
