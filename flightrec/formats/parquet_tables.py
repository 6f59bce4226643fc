"""Parquet files of any size and encoding, read a part at a time."""

import io
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa

from flightrec.formats.grids import check_size
from flightrec.formats.sources import Sought, Source
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.sheet import Sheet, flattened

PART_ROWS = 1 << 17
_SPELT_OUT_ROWS = 1 << 13  # fewer where each row holds its own copy of a text, which may be long


def read_parquet(source: Source, sought: Sought) -> Iterator[Sheet]:
    from pyarrow.parquet import ParquetFile

    with source.open() as stream:
        # Parquet is read from its end, which a compressed stream would have to unpack again and again.
        file = stream if isinstance(getattr(stream, "raw", None), io.FileIO) else pa.BufferReader(source.content())
        try:
            metadata = ParquetFile(file).metadata
            check_size(source.name, 1, metadata.num_columns)
            texts, deltas = _text_columns(metadata)
            # As dictionaries, so that one long text in every row is not held a million times.
            parquet = ParquetFile(file, read_dictionary=sorted(texts - deltas))
            headers = parquet.schema_arrow.names
            needed = sought.needed(headers)
            columns = None if needed is None else [headers[place] for place in needed]
            batches = parquet.iter_batches(_SPELT_OUT_ROWS if deltas else PART_ROWS, columns=columns, use_threads=False)
            yield from numbered_parts(source.name, headers, map(_validated, batches))
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise InputError(Fault(f"cannot be read as Parquet: {error}", source.name)) from error


def numbered_parts(file: str, headers: list[str], batches: Iterable[pa.RecordBatch]) -> Iterator[Sheet]:
    """At least one. A column that the batches leave out is blank."""
    row = 2
    for batch in batches:
        for start in range(0, batch.num_rows, PART_ROWS):
            part = pa.Table.from_batches([batch.slice(start, PART_ROWS)])
            if part.column_names != headers:
                cells = [part[name] if name in part.column_names else pa.nulls(part.num_rows) for name in headers]
                part = pa.Table.from_arrays(cells, names=headers)
            yield Sheet(file, flattened(part), range(row, row + part.num_rows))
            row += part.num_rows
    if row == 2:
        yield Sheet(file, pa.Table.from_arrays([pa.nulls(0, pa.string()) for _ in headers], names=headers), ())


def _text_columns(metadata: Any) -> tuple[set[str], set[str]]:
    """All of them, and those with a delta encoding, which Arrow cannot read as dictionaries. DuckDB writes such."""
    groups = (metadata.row_group(number) for number in range(metadata.num_row_groups))
    chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
    texts = [chunk for chunk in chunks if chunk.physical_type == "BYTE_ARRAY" and "." not in chunk.path_in_schema]
    deltas = [chunk for chunk in texts if any("DELTA" in encoding for encoding in chunk.encodings)]
    return {chunk.path_in_schema for chunk in texts}, {chunk.path_in_schema for chunk in deltas}


def _validated(batch: pa.RecordBatch) -> pa.RecordBatch:
    batch.validate(full=True)
    return batch
