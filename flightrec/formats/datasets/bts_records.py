"""US Bureau of Transportation Statistics on-time records, as legs with UTC times."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flightrec.formats.bulk_tables import read_bulk
from flightrec.formats.datasets.bts_columns import KEYS, find_columns, missing_columns, needed_columns
from flightrec.formats.local_clocks import DAY, LocalClocks, Minutes, distinct, times_of
from flightrec.formats.sources import Sought
from flightrec.geography.airports import airport_zone
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.account import IGNORED, UNUSABLE, Account, ColumnUse, PassedOver
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.stamps import Habits, find_habits, parse_stamp
from flightrec.scenario.parsing.values import BadValue, key, plain, some, tidy
from flightrec.scenario.schema import TEXT, TIME, WHOLE

LEGS = pa.schema(
    {
        "date": pa.date32(),  # of the scheduled departure, at the origin
        **dict.fromkeys(("carrier", "number", "tail", "origin", "destination"), TEXT),
        **dict.fromkeys(("departure", "arrival", "actual_departure", "actual_arrival"), TIME),
        **dict.fromkeys(("cancelled", "diverted"), pa.bool_()),
        "type": TEXT,
        "row": WHOLE,  # in its file
    }
)

_BLANKS = {"", "NA", "N/A", "NAN", "NULL", "NONE", "\\N"}
_NO_TAIL = _BLANKS | {"0", "000000", "UNKNOW", "UNKNOWN", "-N"}
_THOUSANDS = re.compile(r"(?<=^[12])[,.\s'](?=\d{3}$)")  # as in 1,530 for half past three
_WHAT_HAPPENED = (
    *("actual_departure", "actual_arrival", "departure_delay", "arrival_delay", "actual_duration"),
    *("cancelled", "cancellation_code", "diverted"),
)
_EARLIEST = 180  # a departure clock time more minutes than this before the schedule is on the next day
_LONGEST = 7 * DAY


Records = Path | Iterable[Iterator[Sheet]]  # a file, a folder, or the parts of tables that are open already


class BtsLegs(NamedTuple):
    table: pa.Table  # by LEGS, in the order read; duplicates are kept
    rows: int
    dropped: dict[str, int]  # by reason
    account: Account


def sought_records(reading: Reading) -> Sought:
    keys = KEYS | set(map(key, reading.columns.values()))
    return Sought(keys, encoding=reading.encoding, needed=needed_columns(reading.columns), is_lenient=True)


def read_bts_legs(source: Records, reading: Reading | None = None) -> BtsLegs:
    reading = reading or Reading()
    parts = []
    dropped = Counter[str]()
    refusals = list[Fault]()
    account = Account("flights", source.name if isinstance(source, Path) else "")
    for sheets in read_bulk(source, sought_records(reading)) if isinstance(source, Path) else source:
        first = next(sheets)
        if faults := missing_columns(first, reading):
            # A folder may hold other tables too, but a file of records must be complete.
            if "departure" in find_columns(first.table.column_names, reading):
                raise InputError(faults)
            refusals += faults
            continue
        account.columns = account.columns or column_uses(first, reading)
        table = Account("flights", first.file)
        for sheet in chain([first], sheets):
            parts.append(legs_of(sheet, reading, dropped, table))
        account.passed_over += table.passed_over
        account.warnings += table.warnings + table.name_the_unusable()
    if not parts:
        raise InputError(refusals)
    legs = pa.concat_tables(parts)
    return BtsLegs(legs, legs.num_rows + dropped.total(), dict(+dropped), account)


def column_uses(sheet: Sheet, reading: Reading) -> list[ColumnUse]:
    used = {place: column for column, place in find_columns(sheet.table.column_names, reading).items()}
    return [
        ColumnUse(header, None, "what happened is left out")
        if used.get(place) in _WHAT_HAPPENED
        else ColumnUse(header, used.get(place), IGNORED if key(header) in reading.ignored else "")
        for place, header in enumerate(sheet.table.column_names)
        if header
    ]


class _Records:
    """One batch's columns. A column that is absent reads as blank, and so does a cell that makes no sense."""

    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        places = find_columns(sheet.table.column_names, reading)
        self.columns = {column: sheet.table.column(place) for column, place in places.items()}
        self.count = sheet.table.num_rows
        self._reading = reading

    def text(self, field: str, blanks: set[str] = _BLANKS) -> pa.Array:
        if field not in self.columns:
            return pa.nulls(self.count, TEXT)
        values, rows = distinct(self.columns[field].cast(TEXT))
        texts = [plain(tidy(value) or "").upper() for value in values]
        return pa.array([None if text in blanks else text for text in texts], TEXT).take(rows)

    def whole(self, field: str) -> pa.Array:
        """As text, without the .0 that a column of floats leaves."""
        values, rows = distinct(self.text(field))
        texts = [value and re.sub(r"\.0+$", "", _THOUSANDS.sub("", value)) for value in values]
        return pa.array(texts, TEXT).take(rows)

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
        elif {"year", "month", "day"} <= self.columns.keys():
            texts = pc.binary_join_element_wise(self.whole("year"), self.whole("month"), self.whole("day"), "-")
        else:
            return np.full(self.count, float(self._reading.date or "nan"))
        values, rows = distinct(texts)
        # BTS writes the month first, but a spreadsheet may have turned the dates round.
        habits = Habits(find_habits(filter(None, values), self._reading.date_order).date_order or "mdy")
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


def _has_zone(airports: pa.Array, reading: Reading) -> NDArray[np.bool_]:
    codes, rows = distinct(airports)
    return np.array([bool(code and airport_zone(code, reading.zones)) for code in codes], bool)[rows]


def legs_of(sheet: Sheet, reading: Reading, dropped: Counter[str], account: Account) -> pa.Table:
    """The rows that cannot be placed in time are counted in `dropped`, and listed in `account`."""
    account.passed_over += sheet.passed_over
    account.warnings += sheet.warnings
    if not sheet.table.num_rows:
        return LEGS.empty_table()
    records = _Records(sheet, reading)
    rows = np.array(sheet.rows)
    zones = reading.zones
    origin, destination = (records.text(field, _BLANKS - {"NAN"}) for field in ("origin", "destination"))
    at_origin = LocalClocks(origin, zones)
    at_destination = LocalClocks(destination, zones)
    days = records.days()
    clock = records.clock("departure")

    def landing(left: Minutes, field: str, by_duration: Minutes) -> Minutes:
        # Durations come first: they hold whatever the clocks did meanwhile.
        needed = np.where(np.isnan(by_duration), left, np.nan)
        return _first_known(by_duration, at_destination.next_showing(records.clock(field), needed))

    departure = at_origin.to_utc(days * DAY + clock)
    arrival = landing(departure, "arrival", departure + records.number("duration"))
    delay_by_clock = (records.clock("actual_departure") - clock + _EARLIEST) % DAY - _EARLIEST
    left = departure + _first_known(records.number("departure_delay"), delay_by_clock)
    by_duration = _first_known(left + records.number("actual_duration"), arrival + records.number("arrival_delay"))
    landed = landing(left, "actual_arrival", by_duration)

    cancelled = (records.number("cancelled") == 1) | _given(records.text("cancellation_code"))
    flag = records.number("diverted")
    tells_arrivals = bool({"actual_arrival", "actual_duration", "arrival_delay"} & records.columns.keys())
    never_arrived = tells_arrivals & np.isnan(flag) & ~np.isnan(left) & np.isnan(landed)
    diverted = ~cancelled & ((flag == 1) | never_arrived)

    keep = _given(origin) | _given(destination) | ~np.isnan(clock)  # the rest are empty
    unzoned = ~_has_zone(origin, reading), ~_has_zone(destination, reading)
    for reason, unusable, airports in (
        ("no origin or destination", ~(_given(origin) & _given(destination)), None),
        ("no readable date", np.isnan(days), None),
        ("no readable scheduled departure", np.isnan(clock), None),
        ("origin with no known time zone", unzoned[0], origin),
        ("destination with no known time zone", unzoned[1] & np.isnan(arrival), destination),
        ("no scheduled arrival after the departure", ~(arrival > departure), None),
    ):
        if (lost := keep & unusable).any():
            dropped[reason] += int(lost.sum())
            named = f" ({some(sorted(airports.filter(lost).unique().to_pylist()))})" if airports is not None else ""
            account.passed_over.append(PassedOver(f"{UNUSABLE}{reason}{named}", rows[lost].tolist()))
        keep &= ~unusable
    columns = [
        pa.array(np.nan_to_num(days).astype(np.int32), pa.date32()),
        records.text("carrier"),
        records.whole("flight"),
        records.text("tail", _NO_TAIL),
        origin,
        destination,
        times_of(departure),
        times_of(arrival),
        times_of(np.where(cancelled, np.nan, left)),
        times_of(np.where(cancelled | diverted, np.nan, landed)),
        cancelled,
        diverted,
        records.text("type"),
        rows,
    ]
    return pa.table(columns, schema=LEGS).filter(keep)
