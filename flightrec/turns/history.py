"""An airline's history as legs, from flights tables or from BTS on-time records."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flightrec.formats.bulk_tables import data_files, numbered_parts, read_parts
from flightrec.formats.datasets import bts_records
from flightrec.formats.local_clocks import DAY, LocalClocks, distinct, minutes_of
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing import aliases
from flightrec.scenario.parsing.convert import Layout, convert
from flightrec.scenario.parsing.headers import find_headers, header_keys, known_keys
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet, as_sheet
from flightrec.scenario.schema import SCHEMAS, TEXT
from flightrec.turns.aircraft_types import fold_type

_log = logging.getLogger(__name__)
_LEGS = bts_records.LEGS.remove(bts_records.LEGS.get_field_index("number")).append(pa.field("type", TEXT))
_SCHEDULE = ("origin", "destination", "departure", "arrival")
_ACTUALS = ("actual_departure", "actual_arrival")
_COLUMNS = (*_SCHEDULE, *_ACTUALS, "tail", "actual_tail", "type", "carrier", "status")
_LAYOUT = Layout(
    pa.schema([SCHEMAS["flights"].field(name) for name in _COLUMNS]),
    name="flights",
    choices={"status": {**aliases.STATUSES, "diverted": "diverted", "div": "diverted"}},
)
_MOST_SPOILT = 0.2  # past this share of rows, unreadable cells are no accident: a column is being misread


class History(NamedTuple):
    legs: pa.Table
    rows: int
    dropped: dict[str, int]


def read_history(source: Any, reading: Reading, types: Mapping[str, str]) -> History:
    """`source` is a file, a folder or a table. `types` fills in the types that it lacks, by tail."""
    parts, rows, dropped, refusals = [], 0, Counter[str](), list[Fault]()
    for sheets in _sources(source, reading):
        first = next(sheets)
        is_bts = bts_records.is_bts(first) and not _has_actual_times(first, reading)
        faults = bts_records.missing_columns(first) if is_bts else _missing_columns(first, reading)
        if faults:
            # A folder may hold other tables too, but a file that lists legs must be complete.
            refusals += faults
            if is_bts or not any(fault.column in ("origin", "destination") for fault in faults):
                raise InputError(faults)
            continue
        for sheet in chain([first], sheets):
            rows += sheet.table.num_rows
            if is_bts:
                legs = bts_records.legs_of(sheet, reading.zones, dropped).drop_columns("number")
                parts.append(legs.append_column("type", _types_of(legs["tail"], types, airliners_only=True)))
            else:
                legs, reading = _flights(sheet, reading, dropped)
                typed = pc.coalesce(legs["type"], _types_of(legs["tail"], types, airliners_only=False))
                parts.append(legs.drop_columns("type").append_column("type", typed))
    if not parts:
        raise InputError(refusals)
    return History(pa.concat_tables(parts), rows, dict(+dropped))


def _sources(source: Any, reading: Reading) -> Iterator[Iterator[Sheet]]:
    if isinstance(source, str | PathLike):
        keys = known_keys([*_COLUMNS, "date", "arrival_date"], reading.columns) | bts_records.KEYS
        yield from (read_parts(path, keys) for path in data_files(Path(source)))
    elif hasattr(source, "__arrow_c_stream__"):
        stream = pa.RecordBatchReader.from_stream(source)
        yield numbered_parts("history", stream.schema.names, stream)
    else:
        yield iter([as_sheet(source, "history")])


def _has_actual_times(sheet: Sheet, reading: Reading) -> bool:
    return "actual_departure" in reading.columns or any(
        header_keys(name)[0] == "actualdeparture" for name in sheet.table.column_names
    )


def _missing_columns(sheet: Sheet, reading: Reading) -> list[Fault]:
    found = set(find_headers(sheet, _COLUMNS, reading.columns, [], []))
    why = dict.fromkeys(_SCHEDULE, "History is a flights table with actual times, or BTS on-time records")
    why |= dict.fromkeys(_ACTUALS, "A turn runs from one leg's actual arrival to the next one's actual departure")
    if "actual_tail" not in found:
        why["tail"] = "Legs are chained into turns by their tail"
    return [
        Fault(
            "is missing", sheet.file, column=name, fix=f'{reason}. If it has another header: --column {name}="HEADER"'
        )
        for name, reason in why.items()
        if name not in found
    ]


def _flights(sheet: Sheet, reading: Reading, dropped: Counter[str]) -> tuple[pa.Table, Reading]:
    faults: list[Fault] = []
    clean = convert(sheet, _LAYOUT, reading, faults)
    assert clean is not None  # no column is required
    flights = clean.table
    if faults:
        spoilt = max(flights[name].null_count for name in (*_SCHEDULE, *_ACTUALS))
        if spoilt > _MOST_SPOILT * flights.num_rows:
            raise InputError(faults)
        _log.warning("Cells that cannot be read count as blank, such as %s", faults[0])
    scheduled = flights.filter(np.all([flights[name].is_valid().to_numpy() for name in _SCHEDULE], axis=0))
    dropped["no readable airports or scheduled times"] += sheet.table.num_rows - scheduled.num_rows
    flights = scheduled.filter(pc.greater(scheduled["arrival"], scheduled["departure"]))
    dropped["no scheduled arrival after the departure"] += scheduled.num_rows - flights.num_rows

    utc = minutes_of(flights["departure"])
    wall = LocalClocks(flights["origin"], reading.zones).to_wall(utc)
    status = flights["status"].fill_null("")
    columns = {name: flights[name] for name in _LEGS.names if name in _COLUMNS} | {
        "date": pa.array((np.where(np.isnan(wall), utc, wall) // DAY).astype(np.int32), pa.date32()),
        "tail": pc.utf8_upper(pc.coalesce(flights["actual_tail"], flights["tail"])),
        "cancelled": pc.equal(status, "cancelled"),
        "diverted": pc.equal(status, "diverted"),
    }
    return pa.table(columns, schema=_LEGS), replace(reading, date_order=reading.date_order or clean.date_order)


def _types_of(tails: pa.ChunkedArray, types: Mapping[str, str], *, airliners_only: bool) -> pa.Array:
    """BTS has fleet numbers for some carriers' tails, which a register matches to other people's light aircraft."""
    names, rows = distinct(tails)
    found = [types.get(name or "") for name in names]
    if airliners_only:
        found = [kind if fold_type(kind).body else None for kind in found]
    return pa.array(found, TEXT).take(rows)
