"""Reading one table from a CSV file, a Parquet file or a workbook, whatever the file is called."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pyarrow as pa

from flightrec.formats.delimited import read_delimited
from flightrec.formats.files import read_bytes
from flightrec.formats.grids import check_size, find_header, grid_sheet
from flightrec.formats.workbooks import Workbook, is_workbook
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_FILE_BYTES
from flightrec.scenario.parsing.clean import Clean
from flightrec.scenario.parsing.convert import convert_sheet
from flightrec.scenario.parsing.headers import known_keys
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import key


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


def read_sheet(
    path: str | PathLike[str],
    expected: Collection[str] = (),
    *,
    name: str | None = None,
    encoding: str | None = None,
    mapping: Mapping[str, str] | None = None,
) -> Sheet:
    """A table, unconverted. The `expected` columns find its header, and its worksheet unless one is called `name`."""
    return parse_sheet(read_bytes(Path(path)), Path(path).name, known_keys(expected, mapping or {}), name, encoding)


def parse_sheet(content: bytes, file: str, keys: Collection[str], name: str | None, encoding: str | None) -> Sheet:
    if content.startswith(b"PAR1"):
        return _parquet(content, file)
    if not is_workbook(content):
        return read_delimited(content, file, keys, encoding)
    book = Workbook(content, file)
    named = [sheet for sheet in book.names if name and key(sheet) == key(name)]
    grids = {sheet: book.rows(sheet) for sheet in named or book.names}
    if not grids:
        raise InputError(Fault("has no visible sheet", file))
    best = max(grids, key=lambda sheet: find_header(grids[sheet], keys)[1])
    sheet = grid_sheet(book.label(best), grids[best], keys)
    return replace(sheet, warnings=sheet.warnings + book.warnings)


def _parquet(content: bytes, file: str) -> Sheet:
    from pyarrow.parquet import ParquetFile

    try:
        metadata = ParquetFile(pa.BufferReader(content)).metadata
        check_size(file, metadata.num_rows, metadata.num_columns)
        if sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups)) > MOST_FILE_BYTES:
            raise InputError(Fault(f"unpacks to more than {MOST_FILE_BYTES >> 20} MB, which is the limit", file))
        # As dictionaries, so that one long text in every row is not held a million times.
        texts = [column.path for column in metadata.schema if column.physical_type == "BYTE_ARRAY"]
        table = ParquetFile(pa.BufferReader(content), read_dictionary=texts).read(use_threads=False)
        table.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(Fault(f"cannot be read as Parquet: {error}", file)) from error
    return Sheet(file, table, range(2, table.num_rows + 2))
