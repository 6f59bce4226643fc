"""Clean tables as plain rows."""

from typing import Any

import pyarrow as pa

Row = dict[str, Any]


def values(table: pa.Table, name: str) -> list[Any]:
    """A column as a list, with times as Unix minutes."""
    column = table[name]
    if column.null_count == len(column):
        return [None] * len(column)
    if pa.types.is_timestamp(column.type):
        return [None if seconds is None else seconds // 60 for seconds in column.cast(pa.int64()).to_pylist()]
    return column.to_pylist()


def rows(table: pa.Table) -> list[Row]:
    names = table.column_names
    return [dict(zip(names, row, strict=True)) for row in zip(*(values(table, name) for name in names), strict=True)]


def given(value: Any, default: Any) -> Any:
    return default if value is None else value
