"""What a file says outside its cells: the clock and the day in its title, and the conventions of its source."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.headers.clock_names import ABOUT_THE_PRINTING, UNCLEAR, note_clock
from flightrec.scenario.headers.matching import TIMES
from flightrec.scenario.parsing.account import spell_clock
from flightrec.scenario.parsing.calendar import parse_date
from flightrec.scenario.parsing.reading import Reading, spell_day
from flightrec.scenario.parsing.stamps import DAY, Habits, is_time_alone
from flightrec.scenario.parsing.values import BadValue, key

_DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4}|\d{4}年\d{1,2}月\d{1,2}日"
    r"|\d{1,2}(?:st|nd|rd|th)?[- ]?[A-Za-z]{3,9}[-, ]*(?:\d{4}|\d\d)\b"
    r"|[A-Za-z]{3,9}\.? \d{1,2},? \d{4}"
)
# The US Bureau of Transportation Statistics' own spelling, and those of two well-known copies of its records.
_BTS_SIGNS = (
    {"crsdeptime"},
    {"scheduleddeparture", "originairport", "year", "month", "day"},
    {"scheddeptime", "tailnum", "dest", "year", "month", "day"},
)


def is_spelt_as_bts(headers: Iterable[str]) -> bool:
    keys = set(map(key, headers))
    return any(signs <= keys for signs in _BTS_SIGNS)


def take_context(columns: Columns, reading: Reading) -> tuple[Reading, str | None]:
    """Also gives the clock that a title or a footer names, if the times' own headers name none."""
    cells = columns.cells
    if columns.sheet.notes:
        reading = _with_title_date(columns, reading)
    if "departure" not in cells:
        return reading, None
    if is_spelt_as_bts(columns.sheet.table.column_names) and reading.timezone == "UTC":
        cells["departure"].timezone = cells["departure"].timezone or "local"
    clock = _noted_clock(columns, reading)
    is_marked = cells["departure"].timezone is not None
    _mark_the_rest(columns, clock, reading.timezone)
    return reading, None if is_marked else clock


def _noted_clock(columns: Columns, reading: Reading) -> str | None:
    named = {clock: note for note in columns.sheet.notes if (clock := note_clock(note))}
    if len(named) == 1 and UNCLEAR not in named:
        return next(iter(named))
    if named and reading.timezone == "UTC" and columns.cells["departure"].timezone is None:
        note = next(reversed(named.values()))
        columns.account.warn(f'"{note[:80]}" does not show which clock the times are on. Name it with --timezone')
    return None


def _mark_the_rest(columns: Columns, noted: str | None, timezone: str) -> None:
    """Times whose header names no clock are on the title's, or else on that of the scheduled departure."""
    cells = columns.cells
    twin = columns.twins.get("departure")
    unmarked = [cells[column] for column in TIMES if column in cells and cells[column].timezone is None]
    clock = noted or cells["departure"].timezone
    if clock and twin and not noted:
        other = "local" if clock == "UTC" else "UTC"
        if twin.clock is None:  # beside "STD" and "STD (UTC)", a plain "ATD" is on the clock of the plain "STD"
            clock = other if timezone == clock else timezone
        for each in unmarked if twin.clock else ():
            problem = f'column "{each.header}" names no clock, and is read on {spell_clock(clock)}'
            columns.account.warn(f'{problem}. If it is not: --clock "{each.header}={other}"')
    for each in unmarked:
        each.timezone = clock


def _with_title_date(columns: Columns, reading: Reading) -> Reading:
    texts = [text for note in columns.sheet.notes for text in _DATE.findall(ABOUT_THE_PRINTING.split(note[:500])[0])]
    readable = list(_days(texts, reading.date_order))
    days = set(readable)
    if not days:
        return reading
    reading = replace(reading, near=(min(days) * DAY, max(days) * DAY))
    departures = columns.cells.get("departure")
    lacks_dates = (
        "date" not in columns.cells and departures and any(is_time_alone(text) for text in departures.texts if text)
    )
    if lacks_dates and len(days) == 1 and len(readable) == len(texts):
        (day,) = days
        if reading.date is None:
            columns.account.warn(f"the flights are on {spell_day(day)}, as the title says")
            return replace(reading, date=day)
        if reading.date != day:
            columns.account.warn(
                f"the flights are put on {spell_day(reading.date)}, but the title says {spell_day(day)}"
            )
    return reading


def _days(texts: list[str], order: str | None) -> Iterator[int]:
    """Of the texts that can be read in one way only."""
    for text in texts:
        found = set()
        for each in [order] if order else ["dmy"] if "." in text else ["dmy", "mdy"]:
            with suppress(BadValue):
                found.add(parse_date(text, Habits(each)))
        if len(found) == 1:
            yield found.pop()
