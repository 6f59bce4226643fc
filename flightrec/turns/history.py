"""An airline's history as legs, from flights tables or from BTS on-time records."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flightrec.formats.bulk_tables import read_bulk
from flightrec.formats.datasets import bts_columns, bts_records
from flightrec.formats.datasets.tail_types import spell_tail
from flightrec.formats.local_clocks import DAY, LocalClocks, distinct, minutes_of
from flightrec.formats.parquet_tables import numbered_parts
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.headers.matching import known_keys
from flightrec.scenario.parsing.account import UNUSABLE, Account, PassedOver
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet, as_sheet
from flightrec.scenario.parsing.values import fold, key, plain
from flightrec.scenario.schedules.context import is_spelt_as_bts
from flightrec.scenario.schedules.legs import read_legs, recognise
from flightrec.scenario.schema import TEXT
from flightrec.turns.aircraft_types import fold_type

_log = logging.getLogger(__name__)
_LEGS = pa.schema([field for field in bts_records.LEGS if field.name not in ("number", "row")])
_SCHEDULE = ("origin", "destination", "departure", "arrival")
_ACTUALS = ("actual_departure", "actual_arrival")
_LAYOUT = LAYOUTS["flights"]._replace(required=())
_MOST_SPOILT = 0.2  # past this share of rows, unreadable cells are no accident: a column is being misread
_MOST_WARNINGS = 20
_OF_OTHERS = "of another carrier"


class History(NamedTuple):
    legs: pa.Table
    rows: int
    dropped: dict[str, int]


def read_history(source: Any, reading: Reading, types: Mapping[str, str]) -> History:
    """`source` is a file, a folder or a table. `types` fills in the types that it lacks, by tail."""
    parts = []
    dropped = Counter[str]()
    refusals = list[Fault]()
    warnings: list[str] = []
    for sheets in _sources(source, reading):
        first = next(sheets)
        is_bts = _is_bts(first)
        faults = bts_columns.missing_columns(first, reading) if is_bts else _missing_columns(first, reading)
        if faults:
            # A folder may hold other tables too, but a file that lists legs must be complete.
            refusals += faults
            if is_bts or not any(fault.column in ("origin", "destination") for fault in faults):
                raise InputError(faults)
            continue
        account = Account("flights", first.file)
        for sheet in chain([first], sheets):
            if is_bts:
                legs = _bts_flights(sheet, reading, dropped, account)
            else:
                legs, reading = _flights(replace(sheet, notes=first.notes), reading, dropped, account)
            typed = pc.coalesce(legs["type"], _types_of(legs["tail"], types, airliners_only=is_bts))
            parts.append(legs.drop_columns("type").append_column("type", typed))
        warnings += account.warnings + account.name_the_unusable()
    if not parts:
        raise InputError(refusals)
    for warning in list(dict.fromkeys(warnings))[:_MOST_WARNINGS]:
        _log.warning("%s", printable(warning))
    legs = _with_one_spelling(pa.concat_tables(parts))
    return History(legs, legs.num_rows + dropped.total(), dict(+dropped))


def _sources(source: Any, reading: Reading) -> Iterator[Iterator[Sheet]]:
    if isinstance(source, str | PathLike):
        sought = bts_records.sought_records(reading)
        yield from read_bulk(Path(source), sought._replace(keys={*sought.keys, *known_keys(_LAYOUT.columns, {})}))
    elif hasattr(source, "__arrow_c_stream__"):
        stream = pa.RecordBatchReader.from_stream(source)
        yield numbered_parts("history", stream.schema.names, stream)
    else:
        yield iter([as_sheet(source, "history")])


def _is_bts(sheet: Sheet) -> bool:
    headers = sheet.table.column_names
    return is_spelt_as_bts(headers) and "actualdeparture" not in map(key, headers)


def _bts_flights(sheet: Sheet, reading: Reading, dropped: Counter[str], account: Account) -> pa.Table:
    legs = bts_records.legs_of(sheet, reading, dropped, account).select(_LEGS.names)
    reading.accounts.append(Account("flights", sheet.file, columns=bts_records.column_uses(sheet, reading)))
    if not reading.carrier:
        return legs
    own = legs.filter(pc.field("carrier") == reading.carrier.upper())
    dropped[_OF_OTHERS] += legs.num_rows - own.num_rows
    return own


def _missing_columns(sheet: Sheet, reading: Reading) -> list[Fault]:
    found = recognise(sheet, replace(reading, accounts=[]), [], _LAYOUT).cells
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


def _flights(sheet: Sheet, reading: Reading, dropped: Counter[str], account: Account) -> tuple[pa.Table, Reading]:
    faults: list[Fault] = []
    recognised = recognise(sheet, reading, faults, _LAYOUT)
    listed = len(recognised)
    clean = read_legs(recognised, reading, faults, _LAYOUT).clean
    flights = clean.table
    account.warnings += clean.every_warning()
    dropped[_OF_OTHERS] += max(0, listed - flights.num_rows)
    if faults:
        spoilt = max(flights[name].null_count for name in (*_SCHEDULE, *_ACTUALS))
        if spoilt > _MOST_SPOILT * flights.num_rows:
            raise InputError(faults)
        account.warnings.append(f"Cells that cannot be read count as blank, such as {faults[0]}")
    is_scheduled = np.all([flights[name].is_valid().to_numpy() for name in _SCHEDULE], axis=0)
    is_ordered = minutes_of(flights["arrival"]) > minutes_of(flights["departure"])
    for reason, lost in {
        "no readable airports or scheduled times": ~is_scheduled,
        "no scheduled arrival after the departure": is_scheduled & ~is_ordered,
    }.items():
        if lost.any():
            dropped[reason] += int(lost.sum())
            account.passed_over.append(PassedOver(UNUSABLE + reason, np.array(clean.rows)[lost].tolist()))
    flights = flights.filter(is_scheduled & is_ordered)

    utc = minutes_of(flights["departure"])
    wall = LocalClocks(flights["origin"], reading.zones).to_wall(utc)
    status = flights["status"].fill_null("")
    columns = {name: flights[name] for name in _LEGS.names if name in flights.column_names} | {
        "date": pa.array((np.where(np.isnan(wall), utc, wall) // DAY).astype(np.int32), pa.date32()),
        "tail": pc.coalesce(flights["actual_tail"], flights["tail"]),
        "cancelled": pc.equal(status, "cancelled"),
        "diverted": pc.equal(status, "diverted"),
    }
    return pa.table(columns, schema=_LEGS), replace(reading, date_order=reading.date_order or clean.date_order)


def _with_one_spelling(legs: pa.Table) -> pa.Table:
    """Tails and carriers are in capitals, and an airport that folds like an earlier one is spelt as that."""
    airports: dict[str, str] = {}

    def spell_airport(name: str) -> str:
        return airports.setdefault(fold(name), name)

    spellers: dict[str, Callable[[str], str]] = {"tail": spell_tail, "carrier": lambda name: plain(name).upper()}
    for column, spell in (spellers | dict.fromkeys(("origin", "destination"), spell_airport)).items():
        names, rows = distinct(legs[column])
        if (spelt := [name and spell(name) for name in names]) != names:
            legs = legs.set_column(legs.schema.get_field_index(column), column, pa.array(spelt, TEXT).take(rows))
    return legs


def _types_of(tails: pa.ChunkedArray, types: Mapping[str, str], *, airliners_only: bool) -> pa.Array:
    """BTS has fleet numbers for some carriers' tails, which a register matches to other people's light aircraft."""
    names, rows = distinct(tails)
    found = [types.get(spell_tail(name or "")) for name in names]
    if airliners_only:
        found = [kind if fold_type(kind).body else None for kind in found]
    return pa.array(found, TEXT).take(rows)
