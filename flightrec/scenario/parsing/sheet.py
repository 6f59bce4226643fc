"""A table as it was handed over, before its columns are recognised and its cells converted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import make_array
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_ROWS
from flightrec.scenario.parsing.account import Account, PassedOver
from flightrec.scenario.parsing.values import tidy

UNCOMPUTED = "\ufdd0"  # no text holds this character; it stands before the address of a formula with no result
_TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


@dataclass(frozen=True)
class Sheet:
    file: str  # as faults name it
    table: pa.Table  # headers as written, so they may repeat
    rows: Sequence[int]  # each row's number in the file
    header_row: int | None = 1
    decimal: str | None = "."  # None where the file leaves it open
    is_typed: bool = True  # False for CSV, where numbers are text and formulas are shielded
    defaults: Mapping[str, str] = field(default_factory=dict)  # for columns that the file's name implies
    warnings: tuple[str, ...] = ()
    unclear_numbers: frozenset[str] = frozenset()  # that a typed sheet holds as text, such as 1.250
    notes: tuple[str, ...] = ()  # its titles and footers
    passed_over: tuple[PassedOver, ...] = ()
    shown_clock: str | None = None  # of the file, where the cells have since been given offsets
    account: Account | None = None  # where the cells were made from other columns than these
    aliases: dict[str, str] = field(default_factory=dict)  # flights' names, by other numbers that mean them


def cell_text(value: object) -> str | None:
    """A cell of any type as the text that a person would have typed."""
    if value is None or isinstance(value, str):
        return value
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(float(value))
    if isinstance(value, Decimal):
        return format(value.normalize(), "f")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{'-' * (minutes < 0)}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value)


def filled_texts(cells: Iterable[Any]) -> list[str]:
    return [text for cell in cells if (text := tidy(cell_text(cell)))]


def text_column(values: Iterable[object]) -> pa.Array:
    return make_array([cell_text(value) for value in values], pa.string())


def distinct_texts(column: pa.ChunkedArray) -> tuple[list[str | None], pa.Array]:
    """Each different cell as text, and every row's place in that list: a value is then parsed only once."""
    cells = column.combine_chunks()
    if pa.types.is_dictionary(cells.type):
        # Never spelt out row by row: a small file can hold one long text a million times.
        texts = _texts(cells.dictionary)
        used = cells.indices.dictionary_encode(null_encoding="encode")
        return [None if place is None else texts[place] for place in used.dictionary.to_pylist()], used.indices
    if pa.types.is_string_view(cells.type) or pa.types.is_null(cells.type):
        cells = cells.cast(pa.string())
    try:
        encoded = cells.dictionary_encode(null_encoding="encode")
    except (pa.ArrowNotImplementedError, pa.ArrowTypeError):
        encoded = text_column(cells.to_pylist()).dictionary_encode(null_encoding="encode")
    return _texts(encoded.dictionary), encoded.indices


def _texts(values: pa.Array) -> list[str | None]:
    if pa.types.is_string(values.type):
        return values.to_pylist()
    if pa.types.is_timestamp(values.type):
        return [_timestamp_text(tick, values.type) for tick in values.cast(pa.int64()).to_pylist()]
    if pa.types.is_date(values.type) or pa.types.is_time(values.type):
        return values.cast(pa.string()).to_pylist()
    try:
        return [cell_text(value) for value in values.to_pylist()]
    except (OverflowError, ValueError):  # a duration that Python cannot hold
        return [f"an impossible {values.type}"] * len(values)


def _timestamp_text(tick: int | None, kind: pa.TimestampType) -> str | None:
    if tick is None:
        return None
    epoch = datetime(1970, 1, 1, tzinfo=UTC if kind.tz else None)
    try:
        return (epoch + timedelta(seconds=round(tick / _TICKS_A_SECOND[kind.unit]))).isoformat()
    except OverflowError:
        return f"{tick} {kind.unit}"


def as_sheet(source: Any, name: str) -> Sheet:
    """Takes an Arrow-compatible table, a list of row dicts or a dict of columns. Rows count as in a file of it."""
    if source is None:
        source = []
    if isinstance(source, Sheet):
        return source
    table = _stream_table(source, name) if hasattr(source, "__arrow_c_stream__") else _python_table(source, name)
    if table.num_rows > MOST_ROWS:
        raise InputError(Fault(f"has more than {MOST_ROWS:,} rows, which is the limit", name))
    return Sheet(name, flattened(table), range(2, table.num_rows + 2))


def flattened(table: pa.Table) -> pa.Table:
    """A column of records gives a column for each field, such as departure.scheduled."""
    while any(map(pa.types.is_struct, table.schema.types)):
        table = table.flatten()
    return table


def unnumbered(rows: list[dict[str, Any]], source: str) -> Sheet:
    """Rows that are in no file, such as those of flags. Faults name `source` and no row."""
    return Sheet(source, _python_table(rows, source), [0] * len(rows), None)


def _stream_table(source: Any, name: str) -> pa.Table:
    if isinstance(source, pa.Table):
        return source
    try:
        return pa.RecordBatchReader.from_stream(source).read_all()
    except (pa.ArrowException, ValueError, TypeError) as error:
        if hasattr(source, "notna"):  # pandas, where a column may mix numbers and text as Arrow's cannot
            return _python_table(source.astype(object).where(source.notna(), None).to_dict("list"), name)
        raise InputError(Fault(f"cannot be read as an Arrow table: {error}", name)) from error


def _python_table(source: Any, name: str) -> pa.Table:
    if _is_collection(source) and not isinstance(source, Mapping):
        rows = list(source)
        if all(isinstance(row, Mapping) for row in rows):
            headers = dict.fromkeys(header for row in rows for header in row)
            source = {header: [row.get(header) for row in rows] for header in headers}
    if not isinstance(source, Mapping) or not all(map(_is_collection, source.values())):
        fix = "Pass an Arrow-compatible table, a list of row dicts or a dict of columns; read_scenario reads files"
        raise InputError(Fault(f"is a {type(source).__name__}, not a table", name, fix=fix))
    columns = [
        cells if isinstance(cells, pa.Array | pa.ChunkedArray) else text_column(cells) for cells in source.values()
    ]
    if len(set(map(len, columns))) > 1:
        raise InputError(Fault("has columns of different lengths", name))
    return pa.Table.from_arrays(columns, names=[str(header) for header in source])


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)
