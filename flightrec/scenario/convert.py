"""From a sheet to a table in a clean schema."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa

from flightrec.scenario.arrays import make_array
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.schema import NUMBER, TEXT, TIME, WHOLE
from flightrec.scenario.sheet import Sheet, distinct_texts
from flightrec.scenario.values import BadValue, parse_number, parse_whole


@dataclass(frozen=True)
class Clean:
    """A converted table that remembers where its rows came from."""

    table: pa.Table
    file: str
    rows: Sequence[int]


def convert_sheet(sheet: Sheet, schema: pa.Schema, required: Collection[str] = (), *, timezone: str = "UTC") -> Clean:
    faults: list[Fault] = []
    names = sheet.table.column_names
    if sheet.table.num_rows:
        faults += [Fault("is missing", sheet.file, column=name) for name in required if name not in names]
    arrays = []
    for field in schema:
        if field.name not in names:
            arrays.append(pa.nulls(sheet.table.num_rows, field.type))
            continue
        texts, places = distinct_texts(sheet.table[field.name])
        values = []
        for text in texts:
            try:
                values.append(_parse(text.strip(), field.type, timezone) if text and text.strip() else None)
            except (BadValue, ValueError):
                faults.append(Fault("cannot be read", sheet.file, column=field.name, value=text))
                values.append(None)
        arrays.append(make_array(values, field.type).take(places))
    if faults:
        raise InputError(faults)
    return Clean(pa.Table.from_arrays(arrays, schema=schema), sheet.file, sheet.rows)


def _parse(text: str, kind: pa.DataType, timezone: str) -> Any:
    if kind == TEXT:
        return text
    if kind == WHOLE:
        return parse_whole(text)
    if kind == NUMBER:
        return parse_number(text)
    if kind == TIME:
        moment = datetime.fromisoformat(text)
        return int((moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(timezone))).timestamp()) // 60
    clock = time.fromisoformat(text)
    return clock.hour * 60 + clock.minute
