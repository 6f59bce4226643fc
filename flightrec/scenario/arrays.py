"""Arrow arrays to and from lists. `pa.array` and `pa.scalar` import pandas if it is installed, which is slow."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa


def make_array(values: Sequence[Any], kind: pa.DataType) -> pa.Array:
    """Text, floats or whole numbers, with None for null. A time is given in minutes, since 1970 or since midnight."""
    present = np.fromiter((value is not None for value in values), bool, len(values))
    validity = None if present.all() else pa.py_buffer(np.packbits(present, bitorder="little"))
    if pa.types.is_string(kind):
        encoded = [value.encode(errors="replace") if value else b"" for value in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        buffers = [validity, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    else:
        letter = "f" if pa.types.is_floating(kind) else "i"
        numbers = np.array([value or 0 for value in values], f"{letter}{kind.byte_width}")
        buffers = [validity, pa.py_buffer(numbers * 60 if pa.types.is_temporal(kind) else numbers)]
    return pa.Array.from_buffers(kind, len(values), buffers)


def make_table(columns: Mapping[str, Sequence[Any]], schema: pa.Schema) -> pa.Table:
    """A table from lists as `make_array` takes them. Columns that are left out are null."""
    length = max(map(len, columns.values()), default=0)
    arrays = [
        make_array(columns[field.name], field.type) if field.name in columns else pa.nulls(length, field.type)
        for field in schema
    ]
    return pa.Table.from_arrays(arrays, schema=schema)


def table_of_rows(rows: Iterable[Sequence[Any]], schema: pa.Schema) -> pa.Table:
    """The same from rows, which are in the schema's order."""
    return make_table(dict(zip(schema.names, zip(*rows, strict=True), strict=False)), schema)


def list_values(column: pa.Array | pa.ChunkedArray) -> list[Any]:
    """The reverse of `make_array`."""
    if column.null_count == len(column):
        return [None] * len(column)
    if not pa.types.is_temporal(column.type):
        return column.to_pylist()
    per_minute = {"s": 60, "ms": 60 * 10**3, "us": 60 * 10**6, "ns": 60 * 10**9}[column.type.unit]
    # A view, because a cast would import pyarrow.compute.
    whole = pa.int64() if column.type.byte_width == 8 else pa.int32()
    chunks = column.chunks if isinstance(column, pa.ChunkedArray) else [column]
    if not column.null_count:
        return [minute for chunk in chunks for minute in (to_numpy(chunk.view(whole)) // per_minute).tolist()]
    ticks = (tick for chunk in chunks for tick in chunk.view(whole).to_pylist())
    return [None if tick is None else tick // per_minute for tick in ticks]


def from_numpy(numbers: np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(numbers))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(numbers.dtype), len(numbers), buffers)


def to_numpy(column: pa.Array | pa.ChunkedArray, blank: float = 0) -> np.ndarray:
    """Numbers, or a time's ticks: a view of Arrow's own buffer, unless there are nulls to fill with `blank`."""
    if not len(column):
        return np.empty(0, float if pa.types.is_floating(column.type) else np.int64)
    array = column if isinstance(column, pa.Array) else column.combine_chunks()
    validity, data = array.buffers()
    stop = array.offset + len(array)
    letter = "f" if pa.types.is_floating(array.type) else "i"
    values = np.frombuffer(data, f"{letter}{array.type.byte_width}", stop)[array.offset :]
    if not array.null_count:
        return values
    present = np.unpackbits(np.frombuffer(validity, np.uint8), count=stop, bitorder="little")[array.offset :]
    return np.where(present, values, blank)
