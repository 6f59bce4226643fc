"""Tables of millions of rows, in one file or a folder, read a part at a time."""

import csv
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from flightrec.formats.tables import read_sheet
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.headers import header_keys
from flightrec.scenario.parsing.sheet import Sheet

BATCH_ROWS = 1 << 17
_BATCH_BYTES = 1 << 23  # a smaller file goes to the reader that copes with any encoding and layout
_PACKED = (".zip", ".gz", ".bz2")
_SUFFIXES = (".csv", ".tsv", ".parquet", ".xlsx", ".zip", ".csv.gz", ".csv.bz2")


def data_files(source: Path) -> list[Path]:
    if not source.exists():
        raise InputError(Fault("does not exist", str(source)))
    if not source.is_dir():
        return [source]
    files = [
        path
        for path in sorted(source.rglob("*"))
        if path.name.lower().endswith(_SUFFIXES)
        and path.is_file()
        and not any(part.startswith((".", "_", "~$")) for part in path.relative_to(source).parts)
    ]
    if not files:
        raise InputError(Fault("holds no CSV or Parquet file", str(source)))
    return files


def read_parts(path: Path, keys: Collection[str]) -> Iterator[Sheet]:
    """At least one sheet, with at least the columns whose headers have these keys.

    Folders named like `year=2008` supply columns that the file lacks.
    """
    folders = dict(part.split("=", 1) for part in path.resolve().parent.parts if "=" in part)
    try:
        for sheet in _parts(path, keys):
            table, own = sheet.table, {header_keys(name)[0] for name in sheet.table.column_names}
            for name, value in folders.items():
                if table.num_columns and header_keys(name)[0] in set(keys) - own:
                    table = table.append_column(name, pa.repeat(value, table.num_rows))
            yield replace(sheet, table=table)
    except (OSError, UnicodeError, EOFError, pa.ArrowException, zipfile.BadZipFile, zlib.error, csv.Error) as error:
        raise InputError(Fault(f"cannot be read: {error}", str(path))) from None


def numbered_parts(name: str, headers: Iterable[str], batches: Iterable[pa.RecordBatch]) -> Iterator[Sheet]:
    row = 2
    for batch in batches:
        for start in range(0, batch.num_rows, BATCH_ROWS):
            part = pa.Table.from_batches([batch.slice(start, BATCH_ROWS)])
            yield Sheet(name, part, range(row, row + part.num_rows))
            row += part.num_rows
    if row == 2:
        yield Sheet(name, pa.table({header: pa.nulls(0, pa.string()) for header in headers}), ())


def _parts(path: Path, keys: Collection[str]) -> Iterator[Sheet]:
    def wanted(headers: list[str]) -> list[str]:
        return [header for header in headers if any(key in keys for key in header_keys(header))]

    with path.open("rb") as file:
        is_parquet = file.read(4) == b"PAR1"
    if is_parquet:
        from pyarrow.parquet import ParquetFile

        with ParquetFile(path) as parquet:
            columns = wanted(parquet.schema_arrow.names)
            yield from numbered_parts(path.name, columns, parquet.iter_batches(BATCH_ROWS, columns=columns))
        return
    if path.suffix.lower() in _PACKED or path.stat().st_size > _BATCH_BYTES:
        with _open(path) as stream:
            line = next(iter(stream.read(1 << 16).decode("utf-8-sig", "replace").splitlines()), "")
        found = {mark: wanted(next(csv.reader([line], delimiter=mark), [])) for mark in ",;\t|"}
        delimiter = max(found, key=lambda mark: len(found[mark]))
        if found[delimiter] or path.suffix.lower() in _PACKED:
            yield from numbered_parts(path.name, found[delimiter], _text_batches(path, delimiter, found[delimiter]))
            return
    yield _without_blank_rows(read_sheet(path, keys))


def _without_blank_rows(sheet: Sheet) -> Sheet:
    filled = np.zeros(sheet.table.num_rows, bool)
    for column in sheet.table.columns:
        filled |= pc.not_equal(pc.utf8_trim_whitespace(column.cast(pa.string())), "").fill_null(False).to_numpy()
    return replace(sheet, table=sheet.table.filter(filled), rows=list(compress(sheet.rows, filled)))


def _text_batches(path: Path, delimiter: str, columns: list[str]) -> Iterator[pa.RecordBatch]:
    if not columns:
        return
    with _open(path) as stream:
        batches = pyarrow.csv.open_csv(
            stream,
            pyarrow.csv.ReadOptions(use_threads=False, block_size=_BATCH_BYTES),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(include_columns=columns, column_types=dict.fromkeys(columns, pa.binary())),
        )
        for batch in batches:
            yield pa.record_batch([_decoded(column) for column in batch.columns], names=columns)


def _decoded(column: pa.Array) -> pa.Array:
    try:
        return column.cast(pa.string())
    except pa.ArrowInvalid:  # old BTS files have stray bytes in their tail numbers
        return pa.array([cell.decode("latin-1") for cell in column.to_pylist()], pa.string())


@contextmanager
def _open(path: Path) -> Iterator[IO[bytes]]:
    if path.suffix.lower() != ".zip":
        with pa.input_stream(path) as stream:
            yield stream
        return
    with zipfile.ZipFile(path) as archive:
        tables = [name for name in archive.namelist() if name.lower().endswith(".csv") and "__MACOSX" not in name]
        tables = [name for name in tables if Path(name).name not in ("Documentation.csv", "Term.csv")]  # BTS adds these
        if len(tables) != 1:
            raise InputError(Fault(f"holds {len(tables)} CSV files rather than one", str(path), fix="Unpack it first"))
        with archive.open(tables[0]) as stream:
            yield stream
