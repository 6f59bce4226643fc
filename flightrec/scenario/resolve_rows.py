"""Clean tables as plain rows."""

from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import list_values

Row = dict[str, Any]


def rows(table: pa.Table) -> list[Row]:
    """Timestamps become Unix minutes. A time of day stays one, since its minute depends on the date and the zone."""
    names = table.column_names
    columns = (column.to_pylist() if pa.types.is_time(column.type) else list_values(column) for column in table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def given(value: Any, default: Any) -> Any:
    return default if value is None else value
