"""Rows that repeat over a period and on days of the week, spelt out for the days that are asked for."""

from dataclasses import replace

import numpy as np

from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.converting.layouts import TIMETABLE_COLUMNS
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_FLIGHTS
from flightrec.scenario.parsing.account import PassedOver
from flightrec.scenario.parsing.calendar import (
    WEEKDAYS,
    is_open_ended,
    parse_date,
    parse_period,
    parse_weekdays,
    split_period,
    weekday,
)
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.reading import Reading, spell_day, spell_days
from flightrec.scenario.parsing.stamps import Habits, find_habits, is_time_alone
from flightrec.scenario.parsing.values import parse_flag

_ALWAYS = 10**6  # days


def spell_out_timetable(columns: Columns, reading: Reading) -> None:
    """Gives each row that operates a `date`. Any other table stays as it is."""
    cells = columns.cells
    if not any(column in cells for column in TIMETABLE_COLUMNS):
        return
    if "date" in cells and "period_end" in cells and "period_start" not in cells:
        cells["period_start"] = cells.pop("date")
    has_times_alone = "departure" in cells and all(map(is_time_alone, filter(None, cells["departure"].texts)))
    if "date" in cells or not has_times_alone:
        _leave_unused(columns)
        return
    faults: list[Fault] = []
    pattern = {column: replace(cells[column], faults=faults) for column in TIMETABLE_COLUMNS if column in cells}
    firsts, lasts = _periods(pattern, reading, len(columns))
    weeks = _weeks(pattern, len(columns))
    if faults:
        raise InputError(faults)
    _keep_days(columns, firsts, lasts, weeks, _days_asked_for(columns, reading, firsts, lasts))
    columns.is_timetable = True


def _leave_unused(columns: Columns) -> None:
    for column in TIMETABLE_COLUMNS:
        if cells := columns.cells.get(column):
            is_one_day = column == "days" and all(
                len(days or "") <= 1 for days in replace(cells, faults=[]).parse(parse_weekdays)
            )
            if not is_one_day and any(cells.texts):
                fix = "To repeat the rows, leave out their dates and give the day with --date"
                columns.account.warn(f'column "{cells.header}" is not used, since each row has its own date. {fix}')
            columns.drop(column, "each row has its own date")


def _periods(pattern: dict[str, Cells], reading: Reading, length: int) -> tuple[np.ndarray, np.ndarray]:
    texts = [text for name in ("period_start", "period_end") if name in pattern for text in pattern[name].texts if text]
    if "period" in pattern:
        texts += [half for text in pattern["period"].texts if text for pair in split_period(text) for half in pair]
    habits = find_habits(texts, reading.date_order)
    ends = []
    for half, (column, default) in enumerate((("period_start", -_ALWAYS), ("period_end", _ALWAYS))):
        days: list[int | None] = [None] * length
        if cells := pattern.get(column):
            days = cells.by_row(cells.parse(lambda text: _day(text, habits)))
        elif cells := pattern.get("period"):
            periods = cells.by_row(cells.parse(lambda text: parse_period(text, habits)))
            days = [period and period[half] for period in periods]
        ends.append(np.array([default if day is None else day for day in days], np.int64))
    return ends[0], ends[1]


def _day(text: str, habits: Habits) -> int | None:
    return None if is_open_ended(text) else parse_date(text, habits)


def _weeks(pattern: dict[str, Cells], length: int) -> np.ndarray:
    """Whether each row operates, by weekday from Monday."""
    if cells := pattern.get("days"):
        weeks = [[days is None or number in days for number in range(1, 8)] for days in cells.parse(parse_weekdays)]
        return np.array(weeks, bool).reshape(-1, 7)[cells.places]
    if not any(day in pattern for day in WEEKDAYS):
        return np.ones((length, 7), bool)
    marks = np.zeros((length, 7), bool)
    for number, day in enumerate(WEEKDAYS):
        if cells := pattern.get(day):
            marks[:, number] = cells.by_row(
                bool(text) and text != "." and parse_flag(text or "") is not False for text in cells.texts
            )
    return marks


def _days_asked_for(columns: Columns, reading: Reading, firsts: np.ndarray, lasts: np.ndarray) -> range:
    if asked := reading.days():
        return asked
    if len(firsts) and firsts.min() == lasts.max():
        return range(firsts.min(), lasts.max() + 1)
    fix = "Choose the day with --date, and for several days give the last with --end"
    raise InputError(Fault(f"is a timetable{_span(firsts, lasts)}", columns.sheet.file, fix=fix))


def _span(firsts: np.ndarray, lasts: np.ndarray) -> str:
    ends = (("from", firsts.min(initial=_ALWAYS)), ("to", lasts.max(initial=-_ALWAYS)))
    return "".join(f" {word} {spell_day(int(day))}" for word, day in ends if abs(day) < _ALWAYS)


def _keep_days(columns: Columns, firsts: np.ndarray, lasts: np.ndarray, weeks: np.ndarray, days: range) -> None:
    file = columns.sheet.file
    indices = list[int]()
    dates = list[str]()
    for day in days:
        operating = np.flatnonzero((firsts <= day) & (day <= lasts) & weeks[:, weekday(day) - 1]).tolist()
        indices += operating
        dates += [spell_day(day)] * len(operating)
        if len(indices) > MOST_FLIGHTS:
            raise InputError(
                Fault(f"gives more than {MOST_FLIGHTS:,} flights, which is the limit", file, fix="Set an earlier `end`")
            )
    asked = spell_days(days)
    if not indices:
        fix = f"Choose another day with --date{_span(firsts, lasts).replace(' from', ', from')}"
        raise InputError(Fault(f"has no flight on {asked}", file, fix=fix))
    if idle := sorted(set(range(len(columns))).difference(indices)):
        rows = [columns.sheet.rows[index] for index in idle]
        columns.account.passed_over.append(PassedOver(f"not operating on {asked}", rows))
    columns.take(np.array(indices))
    columns.cells["date"] = replace(columns.cells["departure"].refilled(dates), header="date", timezone=None)
