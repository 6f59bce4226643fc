"""Clean tables as plain rows."""

from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import list_values

Row = dict[str, Any]


def rows(table: pa.Table) -> list[Row]:
    """Timestamps become Unix minutes. A time of day stays one, since its minute depends on the date and the zone."""
    blank = dict.fromkeys(table.column_names)
    found = [blank.copy() for _ in range(table.num_rows)]
    for name, column in zip(table.column_names, table.columns, strict=True):
        if column.null_count < len(column):  # most are blank throughout
            values = column.to_pylist() if pa.types.is_time(column.type) else list_values(column)
            for row, value in zip(found, values, strict=True):
                row[name] = value
    return found


def given(value: Any, default: Any) -> Any:
    return default if value is None else value
