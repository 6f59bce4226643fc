"""US Bureau of Transportation Statistics on-time records, as legs with UTC times."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flightrec.formats.bulk_tables import data_files, read_parts
from flightrec.formats.local_clocks import DAY, LocalClocks, Minutes, distinct, times_of
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.stamps import Habits, find_habits, parse_stamp
from flightrec.scenario.parsing.values import BadValue, key
from flightrec.scenario.schema import TEXT, TIME

LEGS = pa.schema(
    {
        "date": pa.date32(),  # of the scheduled departure, at the origin
        **dict.fromkeys(("carrier", "number", "tail", "origin", "destination"), TEXT),
        **dict.fromkeys(("departure", "arrival", "actual_departure", "actual_arrival"), TIME),
        **dict.fromkeys(("cancelled", "diverted"), pa.bool_()),
    }
)

# The custom download's spelling comes first, then those of the monthly archives and of the ASA Data Expo.
_SPELLINGS = {
    "date": ("FL_DATE", "FlightDate"),
    "year": ("YEAR",),
    "month": ("MONTH",),
    "day": ("DAY_OF_MONTH", "DAY"),
    "carrier": (
        "OP_UNIQUE_CARRIER",
        "Reporting_Airline",
        "UniqueCarrier",
        "OP_CARRIER",
        "IATA_CODE_Reporting_Airline",
        "IATA_Code_Operating_Airline",
        "Operating_Airline",
        "Carrier",
        "Airline",
    ),
    "number": (
        "OP_CARRIER_FL_NUM",
        "Flight_Number_Reporting_Airline",
        "Flight_Number_Operating_Airline",
        "FlightNum",
        "FL_NUM",
        "Flight_Number",
    ),
    "tail": ("TAIL_NUM", "Tail_Number"),
    "origin": ("ORIGIN",),
    "destination": ("DEST", "Destination"),
    "departure": ("CRS_DEP_TIME",),
    "arrival": ("CRS_ARR_TIME",),
    "block": ("CRS_ELAPSED_TIME",),
    "left": ("DEP_TIME",),
    "landed": ("ARR_TIME",),
    "departure_delay": ("DEP_DELAY",),
    "arrival_delay": ("ARR_DELAY",),
    "elapsed": ("ACTUAL_ELAPSED_TIME",),
    "cancelled": ("CANCELLED",),
    "cancellation_code": ("CANCELLATION_CODE",),
    "diverted": ("DIVERTED",),
}
KEYS = frozenset(key(spelling) for spellings in _SPELLINGS.values() for spelling in spellings)
_BLANKS = {"", "NA", "N/A", "NAN", "NULL", "NONE", "\\N"}
_NO_TAIL = _BLANKS | {"0", "000000", "UNKNOW", "UNKNOWN", "-N"}
_THOUSANDS = re.compile(r"(?<=^[12])[,.\s'](?=\d{3}$)")  # as in 1,530 for half past three
_EARLIEST = 180  # a departure clock time more minutes than this before the schedule is on the next day
_LONGEST = 7 * DAY


class BtsLegs(NamedTuple):
    table: pa.Table  # by LEGS, in the order read; duplicates are kept
    rows: int
    dropped: dict[str, int]  # by reason


def read_bts_legs(source: Path, *, zones: Mapping[str, str] | None = None) -> BtsLegs:
    """Read a file or a folder. `zones` gives airports' time zones where the known ones are missing or wrong."""
    parts, rows, dropped, others = [], 0, Counter[str](), list[Sheet]()
    for path in data_files(source):
        for sheet in read_parts(path, KEYS):
            if not is_bts(sheet):
                others.append(sheet)
                break
            if faults := missing_columns(sheet):
                raise InputError(faults)
            parts.append(legs_of(sheet, zones or {}, dropped))
            rows += sheet.table.num_rows
    if not parts:
        raise InputError(fault for sheet in others for fault in missing_columns(sheet))
    return BtsLegs(pa.concat_tables(parts), rows, dict(+dropped))


def is_bts(sheet: Sheet) -> bool:
    return "departure" in _columns(sheet)


def missing_columns(sheet: Sheet) -> list[Fault]:
    found = _columns(sheet)
    missing = [field for field in ("origin", "destination", "departure") if field not in found]
    if "date" not in found and not {"year", "month", "day"} <= found.keys():
        missing.append("date")
    if "block" not in found and "arrival" not in found:
        missing.append("arrival")
    fix = "Include it in the download of on-time records"
    return [Fault("is missing", sheet.file, column=_SPELLINGS[field][0], fix=fix) for field in missing]


def _columns(sheet: Sheet) -> dict[str, pa.ChunkedArray]:
    by_key = dict(zip(map(key, sheet.table.column_names), sheet.table.columns, strict=True))
    return {
        field: by_key[spelling]
        for field, spellings in _SPELLINGS.items()
        for spelling in map(key, reversed(spellings))  # so that the first one wins
        if spelling in by_key
    }


class _Records:
    """One batch's columns. A column that is absent reads as blank, and so does a cell that makes no sense."""

    def __init__(self, sheet: Sheet) -> None:
        self.columns, self.count = _columns(sheet), sheet.table.num_rows

    def text(self, field: str, blanks: set[str] = _BLANKS) -> pa.Array:
        if field not in self.columns:
            return pa.nulls(self.count, TEXT)
        text = pc.utf8_upper(pc.utf8_trim_whitespace(self.columns[field].cast(TEXT).combine_chunks()))
        return pc.if_else(pc.is_in(text, pa.array(blanks, TEXT)), None, text)

    def number(self, field: str) -> Minutes:
        values, rows = distinct(self.text(field))
        return np.array([_number(value) for value in values])[rows]

    def clock(self, field: str) -> Minutes:
        """Minutes after midnight, from hhmm. 2400 is the end of the day."""
        hours, minutes = np.divmod(self.number(field), 100)
        total = hours * 60 + minutes
        return np.where((minutes < 60) & (total >= 0) & (total <= DAY), total, np.nan)

    def days(self) -> Minutes:
        if "date" in self.columns:
            texts = self.text("date")
        else:
            texts = pc.binary_join_element_wise(self.text("year"), self.text("month"), self.text("day"), "-")
        values, rows = distinct(texts)
        # BTS writes the month first, but a spreadsheet may have turned the dates round.
        habits = Habits(find_habits(filter(None, values), None).date_order or "mdy")
        return np.array([_day(value, habits) for value in values])[rows]


def _number(text: str | None) -> float:
    if text in ("TRUE", "FALSE"):
        return float(text == "TRUE")
    if text and ":" in text:
        text = "".join(text.split(":")[:2])
    try:
        number = float(_THOUSANDS.sub("", text or "").replace(",", "."))
    except ValueError:
        return np.nan
    return number if abs(number) <= _LONGEST else np.nan


def _day(text: str | None, habits: Habits) -> float:
    try:
        day = parse_stamp(text, habits).day if text else None
    except BadValue:
        return np.nan
    return np.nan if day is None else day


def _first_known(*choices: Minutes) -> Minutes:
    known = choices[0]
    for choice in choices[1:]:
        known = np.where(np.isnan(known), choice, known)
    return known


def _given(texts: pa.Array) -> NDArray[np.bool_]:
    return texts.is_valid().to_numpy(zero_copy_only=False)


def legs_of(sheet: Sheet, zones: Mapping[str, str], dropped: Counter[str]) -> pa.Table:
    """The rows that cannot be placed in time are added to `dropped`."""
    if not sheet.table.num_rows:
        return LEGS.empty_table()
    records = _Records(sheet)
    origin, destination = (records.text(field, _BLANKS - {"NAN"}) for field in ("origin", "destination"))
    at_origin, at_destination = LocalClocks(origin, zones), LocalClocks(destination, zones)
    days, clock = records.days(), records.clock("departure")

    def landing(left: Minutes, field: str, by_duration: Minutes) -> Minutes:
        # Durations come first: they hold whatever the clocks did meanwhile.
        needed = np.where(np.isnan(by_duration), left, np.nan)
        return _first_known(by_duration, at_destination.next_showing(records.clock(field), needed))

    departure = at_origin.to_utc(days * DAY + clock)
    arrival = landing(departure, "arrival", departure + records.number("block"))
    delay_by_clock = (records.clock("left") - clock + _EARLIEST) % DAY - _EARLIEST
    left = departure + _first_known(records.number("departure_delay"), delay_by_clock)
    by_duration = _first_known(left + records.number("elapsed"), arrival + records.number("arrival_delay"))
    landed = landing(left, "landed", by_duration)

    cancelled = (records.number("cancelled") == 1) | _given(records.text("cancellation_code"))
    flag = records.number("diverted")
    tells_arrivals = bool({"landed", "elapsed", "arrival_delay"} & records.columns.keys())
    never_arrived = tells_arrivals & np.isnan(flag) & ~np.isnan(left) & np.isnan(landed)
    diverted = ~cancelled & ((flag == 1) | never_arrived)

    keep = np.ones(records.count, bool)
    for reason, unusable in {
        "no origin or destination": ~(_given(origin) & _given(destination)),
        "no readable date": np.isnan(days),
        "no readable scheduled departure": np.isnan(clock),
        "origin with no known time zone": np.isnan(departure),
        "no scheduled arrival after the departure": ~(arrival > departure),
    }.items():
        dropped[reason] += int((keep & unusable).sum())
        keep &= ~unusable
    columns = [
        pa.array(np.nan_to_num(days).astype(np.int32), pa.date32()),
        records.text("carrier"),
        records.text("number"),
        records.text("tail", _NO_TAIL),
        origin,
        destination,
        times_of(departure),
        times_of(arrival),
        times_of(np.where(cancelled, np.nan, left)),
        times_of(np.where(cancelled | diverted, np.nan, landed)),
        cancelled,
        diverted,
    ]
    return pa.table(columns, schema=LEGS).filter(keep)
