"""One written time, taken apart. Which day and clock it is on may depend on other cells."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

from flightrec.scenario.limits import FIRST_YEAR, LAST_YEAR
from flightrec.scenario.parsing.values import BadValue, Undecided, plain

DAY = 1440
_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = date(1899, 12, 30).toordinal() - _EPOCH
_DAYS = range(date(FIRST_YEAR, 1, 1).toordinal() - _EPOCH, date(LAST_YEAR + 1, 1, 1).toordinal() - _EPOCH)
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?(?:Z|[-+]\d\d:\d\d)?", re.ASCII)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.])\s?(\d{1,2})\2\s?(\d{4}|\d{1,2})(?!\d)\.?")
_DATES = [
    re.compile(r"(?P<y>\d{4})\s*年\s*(?P<m>\d{1,2})\s*月\s*(?P<d>\d{1,2})\s*日?"),
    re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?=$|[t\s]|(?:\d{4}|\d{6})z?$)"),
    re.compile(r"(?P<y>\d{4})[-/ ](?P<m>[a-z]{3,9})[-/ ](?P<d>\d{1,2})(?!\d)"),
    re.compile(r"(?P<d>\d{1,2})(?:st|nd|rd|th)?[-/. ]*(?P<m>[a-z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)(?![\d:])"),
    re.compile(r"(?P<m>[a-z]{3,9})[-/. ]*(?P<d>\d{1,2})(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{4})(?!\d)"),
]
_CLOCK = re.compile(
    r"""(?P<before>上午|下午)?\s*
    (?:(?P<hour>\d{1,2})[:.h时](?P<minute>\d\d)分?(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?)秒?)?
      |(?P<lone_hour>\d{1,2})(?=\s*[ap]\.?m)
      |(?P<digits>\d{6}|\d{1,4}))\s*
    (?P<after>[ap])?(?(after)\.?m?\.?)\s*
    (?:(?P<utc>z|utc|gmt)|(?P<local>lt?))?\s*
    (?P<offset>[-+]\d\d(?::?[0-5]\d)?|[-+]\d:[0-5]\d|(?<=utc|gmt)[-+]\d)?\s*
    (?:\(?(?P<shift>[-+]\s?\d)\s*(?:d|days?|天)?\)?)?""",
    re.VERBOSE,
)
_LATEST_AFTER_MIDNIGHT = 30 * 60 - 1  # timetables run on as 24:30, but 38:00 is a slip
_FORMS = "Write it like 2026-03-02 14:30"


class Stamp(NamedTuple):
    day: int | None  # since 1970
    minute: int | None  # since midnight, up to 1440
    offset: int | None = None  # minutes ahead of UTC
    shift: int | None = None  # days, as in 01:30+1
    is_local: bool = False  # marked as on the airport's own clock


class Habits(NamedTuple):
    """What other cells of the table show."""

    date_order: str | None = None
    day_fractions: bool = False  # 0.25 is 06:00, as a spreadsheet keeps it, rather than 00:25


def find_habits(texts: Iterable[str], date_order: str | None, span: tuple[int, int] | None = None) -> Habits:
    """A day past the 12th shows the order of dates. So does an order that alone puts them in `span`."""
    orders = set()
    fitting = set()
    fractions = False
    for text in texts:
        if len(text) > 15 and text[4] == "-":
            continue
        fractions = fractions or bool(re.fullmatch(r"0[.,](\d|[6-9]\d|\d{3,})", text))
        match = _NUMERIC_DATE.match(_WEEKDAY.sub("", plain(text).lower()))
        if match and len(match[1]) <= 2 and not _year_may_lead(match) and match[2] != ".":
            orders |= {order for order, day in (("dmy", match[1]), ("mdy", match[3])) if int(day) > 12}
            fitting |= {order for order in ("dmy", "mdy") if span and _is_near(match, order, span)}
    orders = orders or fitting
    return Habits(date_order or (orders.pop() if len(orders) == 1 else None), fractions)


def has_order(text: str) -> bool:
    """Whether it starts with a date whose day and month could change places."""
    match = None if text[4:5] == "-" and text[:4].isdecimal() else _NUMERIC_DATE.match(_WEEKDAY.sub("", text.lower()))
    return match is not None and len(match[1]) <= 2


def is_time_alone(text: str) -> bool:
    try:
        return parse_stamp(text, Habits("dmy", day_fractions=True)).day is None
    except BadValue:
        return False


def _is_near(match: re.Match[str], order: str, span: tuple[int, int]) -> bool:
    try:
        return span[0] // DAY - 2 <= _numeric_date(match, order) <= span[1] // DAY + 2
    except BadValue:
        return False


def parse_stamp(text: str, habits: Habits) -> Stamp:
    stamp = _iso(text) or _spelt_out(plain(text[:80]).lower(), habits)
    if stamp.day is not None and stamp.day not in _DAYS:
        raise BadValue(f"is outside the years {FIRST_YEAR} to {LAST_YEAR}")
    return stamp


def _iso(text: str) -> Stamp | None:
    try:
        moment = datetime.fromisoformat(text) if _ISO.fullmatch(text) else None
    except ValueError:
        return None
    if moment is None:
        return None
    offset = moment.utcoffset()
    minutes = None if offset is None else int(offset.total_seconds()) // 60
    return Stamp(moment.toordinal() - _EPOCH, moment.hour * 60 + moment.minute, minutes)


def _spelt_out(text: str, habits: Habits) -> Stamp:
    if stamp := _counted(text, habits):
        return stamp
    if re.fullmatch(r"\d{1,2}\.\d\d\.00", text):  # not a date of the year 2000
        return _clock(None, text)
    text = _WEEKDAY.sub("", text)
    day, rest = _leading_date(text, habits.date_order)
    rest = rest.lstrip(" t,_")
    if day is not None and not rest:
        return Stamp(day, None)
    return _clock(day, rest)


def _counted(text: str, habits: Habits) -> Stamp | None:
    """Times kept as one number: a spreadsheet's days, or Unix seconds or milliseconds."""
    match = re.fullmatch(r"(\d+)(?:[.,](\d+))?", text)
    if not match:
        return None
    digits = len(match[1])
    number = float(text.replace(",", "."))
    if digits == 5:
        day, minute = divmod(round(number * DAY), DAY)
        return Stamp(day + _EXCEL_EPOCH, minute if match[2] else None)
    if digits in (9, 10, 13):
        return Stamp(*divmod(int(number) // (60_000 if digits == 13 else 60), DAY), 0)
    if habits.day_fractions and number < 2:
        days, minute = divmod(round(number * DAY), DAY)
        return Stamp(None, minute, shift=days or None)
    if match[2] == "0":  # hhmm from a column of floats
        return _clock(None, match[1])
    return None


def _leading_date(text: str, order: str | None) -> tuple[int | None, str]:
    if match := _NUMERIC_DATE.match(text):
        return _numeric_date(match, order), text[match.end() :]
    for pattern in _DATES:
        if match := pattern.match(text):
            names = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(match["m"])]
            if names or match["m"].isdecimal():
                month = names[0] if names else int(match["m"])
                return _day(_year(match["y"]), month, int(match["d"])), text[match.end() :]
    return None, text


def _numeric_date(match: re.Match[str], order: str | None) -> int:
    first, separator, second, third = match.groups()
    if len(first) == 4 or (order == "ymd" and len(third) <= 2):
        return _day(_year(first), int(second), int(third))
    if order not in ("dmy", "mdy"):
        if _year_may_lead(match):
            fix = 'Set `date_order` to "dmy", "mdy" or "ymd" (--date-order)'
            raise Undecided("does not show which part is the year", fix)
        if separator != "." and int(first) != int(second):
            raise Undecided("may be day first or month first", 'Set `date_order` to "dmy" or "mdy" (--date-order)')
    month, day = (first, second) if order == "mdy" else (second, first)
    return _day(_year(third), int(month), int(day))


def _year_may_lead(match: re.Match[str]) -> bool:
    return len(match[4]) <= 2 and match[2] == "-"


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 70 else 1900)


def _day(year: int, month: int, day: int) -> int:
    try:
        return date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        raise BadValue("is not a date of the calendar") from None


def _clock(day: int | None, text: str) -> Stamp:
    match = _CLOCK.fullmatch(text)
    if not match:
        raise BadValue("is not a time", _FORMS)
    if match["digits"]:
        hour, minute = divmod(int(match["digits"][:4]), 100)
        second = float(match["digits"][4:] or 0)
    else:
        hour = int(match["hour"] or match["lone_hour"])
        minute = int(match["minute"] or 0)
        second = float((match["second"] or "0").replace(",", "."))
    half = match["before"] or match["after"]
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half in ("p", "下午"))
    offset = _offset(match["offset"]) if match["offset"] else 0 if match["utc"] else None
    latest = _LATEST_AFTER_MIDNIGHT if match["hour"] and not half and day is None else DAY
    if minute > 59 or second > 60 or hour * 60 + minute > latest or abs(offset or 0) > 14 * 60:
        raise BadValue("is not a time of day", _FORMS)
    shift = int(match["shift"].replace(" ", "")) if match["shift"] else None
    if hour * 60 + minute > DAY:
        hour = hour - 24
        shift = (shift or 0) + 1
    # Spreadsheets keep 14:30 as 14:29:59.999.
    return Stamp(day, hour * 60 + minute + (second >= 59.5), offset, shift, bool(match["local"]))


def _offset(text: str) -> int:
    digits = text[1:].replace(":", "")
    hours, minutes = (int(digits), 0) if len(digits) <= 2 else divmod(int(digits), 100)
    return (hours * 60 + minutes) * (-1 if text[0] == "-" else 1)
