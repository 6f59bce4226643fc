"""The `crews` and `duty_limits` tables, whose lengths of time and report times are written in several ways."""

import re
from collections.abc import Callable
from functools import partial

from flightrec.scenario.converting.airports import with_proper_zones
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, read_columns
from flightrec.scenario.converting.convert import convert, convert_columns
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.time_columns import parse_time_of_day
from flightrec.scenario.errors import Fault
from flightrec.scenario.headers.allowances import speaks_of_hours
from flightrec.scenario.headers.matching import Header
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.stamps import DAY, Habits
from flightrec.scenario.parsing.values import BadValue, parse_duration, parse_number, plain

_LENGTHS = ("minutes", "flight_minutes", "flight_minutes_left", "duty_minutes_left")
_RANGE = re.compile(r"(\d[\d:.]*)\s*(?:[-–—~]|to)\s*(\d[\d:.]*)")
_OR_MORE = re.compile(r"(?:>=|≥)\s*(\d+)|(\d+) or more")
_HHMM = re.compile(r"([0-2]\d)([0-5]\d)")
_ABSENT = re.compile(r"\b(?:sick|ill|fatigued?|unfit|unavailable|absent|leave|off)\b|病假", re.IGNORECASE)
_A_LIMIT = re.compile(r"(?:left|remain|limit|max|hours|flight.?time|block|fdp)", re.IGNORECASE)


def convert_crew_table(name: str, sheet: Sheet, reading: Reading, faults: list[Fault]) -> Clean | None:
    """As `convert` does."""
    layout = LAYOUTS[name]
    if not sheet.table.num_columns:
        return convert(sheet, layout, reading, faults)
    columns = read_columns(sheet, layout, reading, faults)
    if missing := columns.missing(layout.required):
        faults += missing
        return None
    _warn_of_unused(columns)
    cells = columns.cells
    for column in cells.keys() & _LENGTHS:
        cells[column] = _in_minutes(cells[column], is_a_limit=name == "duty_limits")
    if name == "duty_limits":
        cells["legs"] = cells["legs"].mapped(_fewest_legs)
        cells["report_from"] = _starts_of_bands(cells["report_from"])
    conversion = convert_columns(columns, layout, reading)
    reported = {(fault.file, fault.row, fault.column) for fault in faults}  # and blank by now
    conversion.faults = [fault for fault in conversion.faults if (fault.file, fault.row, fault.column) not in reported]
    clean = conversion.accept(columns, faults)
    return with_proper_zones(clean, faults) if name == "crews" else clean


def _rewritten(cells: Cells, rewrite: Callable[[str], str]) -> Cells:
    return cells.refilled(cells.by_row(cells.parse(rewrite)))


def _in_minutes(cells: Cells, is_a_limit: bool) -> Cells:
    texts = [text for text in cells.texts if text]
    if is_a_limit and all(map(_HHMM.fullmatch, texts)) and any(text[0] == "0" for text in texts):
        return cells.mapped(lambda text: f"{text[:2]}:{text[2:]}")
    return _rewritten(cells, partial(_of_hours, is_a_limit=is_a_limit)) if speaks_of_hours(cells.header) else cells


def _of_hours(text: str, is_a_limit: bool) -> str:
    if parse_duration(text) is not None:
        return text
    minutes = round(parse_number(text) * 60)
    if is_a_limit and minutes % 15:  # no table of limits has 12.3 hours, but many have 12:30
        raise BadValue("may be hours and minutes, or hours and a fraction", "Write it like 12:30")
    return str(minutes)


def _fewest_legs(text: str) -> str:
    """Of 1-2, or of 7 or more."""
    found = _RANGE.fullmatch(plain(text)) or _OR_MORE.fullmatch(text.lower())
    return found[1] or found[2] if found else text


def _starts_of_bands(cells: Cells) -> Cells:
    """A band such as 0500-0559 must end where another starts, since only its start is kept."""
    bands = {text: found.groups() for text in cells.texts if text and (found := _RANGE.fullmatch(plain(text)))}
    firsts = [bands[text][0] if text in bands else text for text in cells.texts if text]
    has_minutes = any(first.isdecimal() and len(first) > 2 for first in firsts)
    starts = set(map(_minute_or_none, firsts))

    def start_of(text: str) -> str:
        first, last = bands.get(text, (text, None))
        if first.isdecimal() and int(first) and not has_minutes:
            raise BadValue("may be an hour or a minute", f"Write it like {first:0>2}:00")
        end = None if last is None else parse_time_of_day(last, Habits())
        if end is not None and starts.isdisjoint((end, (end + 1) % DAY)):
            raise BadValue("ends where no other row starts", "Give a row for every time of report")
        return first

    return _rewritten(cells, start_of)


def _minute_or_none(text: str) -> int | None:
    try:
        return parse_time_of_day(text, Habits())
    except BadValue:
        return None


def _warn_of_unused(columns: Columns) -> None:
    table = columns.sheet.table
    account = columns.account
    unused = {header for header, column, remark in account.columns if not column and not remark}
    for header in map(Header, range(table.num_columns), table.column_names, table.columns):
        if header.text not in unused:
            continue
        leave = f'If not: --ignore-column "{header.text}"'
        if absences := [text for text in header.texts if _ABSENT.search(text)]:
            problem = f'is not used, but holds "{absences[0][:40]}"'
            account.warn(f'column "{header.text}" {problem}. If that crew cannot fly, say so with --sick. {leave}')
        elif _A_LIMIT.search(header.text):
            ours = " or ".join(column for column in LAYOUTS[account.table].columns if column in _LENGTHS)
            account.warn(f'column "{header.text}" is not used. If it holds {ours}, say so with --column. {leave}')
