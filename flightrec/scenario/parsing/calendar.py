"""Days of operation and periods, as timetables write them."""

import re

from flightrec.scenario.parsing.stamps import Habits, parse_stamp
from flightrec.scenario.parsing.values import BadValue, Undecided, plain

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEK = frozenset(range(1, 8))
_WORDS = {"daily": _WEEK, "dly": _WEEK, "d": _WEEK, "everyday": _WEEK, "all": _WEEK}
_WORDS |= {"weekdays": _WEEK - {6, 7}, "weekends": frozenset({6, 7})}
_EXCEPT = re.compile(r"(?:daily\s*)?(?:except|exc?\.?|x)\s*(?=[1-7]|mo|tu|we|th|fr|sa|su)(.+)")
_GAP = r".\-_ 0*"
_BETWEEN_DATES = re.compile(r"\s*(?:[-–~]|\.\.|\bto\b|\buntil\b)\s*|\s+/?\s*")


def weekday(day: int) -> int:
    """From 1 for Monday to 7, of a day since 1970."""
    return (day + 3) % 7 + 1


def parse_weekdays(text: str) -> frozenset[int]:
    """Takes 1.3.5.., 135, 1010100, YNYNYNN, M.W.F.., Mon Wed Fri, Mon-Fri, X67 and Daily. Monday is first."""
    text = plain(text[:100]).casefold()
    if text.replace(" ", "") in _WORDS:
        return _WORDS[text.replace(" ", "")]
    if re.fullmatch(rf"[1xy{_GAP}n]{{7}}", text) or re.fullmatch(
        "".join(f"[{day[0]}{_GAP}]" for day in WEEKDAYS), text
    ):
        return frozenset(number for number, mark in enumerate(text, 1) if mark.isalnum() and mark not in "0n")
    if excepted := _EXCEPT.fullmatch(text):
        return _WEEK - parse_weekdays(excepted[1])
    if len(text) == 7 and re.fullmatch("".join(f"[{number}{_GAP}]" for number in range(1, 8)), text):
        return frozenset(int(mark) for mark in text if mark in "1234567")
    days: set[int] = set()
    for part in re.findall(r"\w+(?:\s?[-–]\s?\w+)*", re.sub(r"(?<=\d)\.0$", "", text)):
        days |= _days_in(part)
    if not days:
        raise _no_weekdays()
    return frozenset(days)


def _days_in(part: str) -> set[int]:
    names = re.findall(r"[1-7]|mo|tu|we|th|fr|sa|su", part) if len(part) % 2 == 0 or part.isdecimal() else []
    if "".join(names) != part:
        names = re.split(r"\s?[-–]\s?|_+", part)
    numbers = [number for name in names if name for number in _numbers(name)]
    if len(set(numbers)) < len(numbers):
        raise _no_weekdays()
    if len(numbers) == 2 and re.search("[-–]", part):
        return {(numbers[0] + step - 1) % 7 + 1 for step in range((numbers[1] - numbers[0]) % 7 + 1)}
    return set(numbers)


def _numbers(name: str) -> list[int]:
    if re.fullmatch("[1-7]+", name):
        return list(map(int, name))
    numbers = [number for number, day in enumerate(WEEKDAYS, 1) if f"{day}s".startswith(name)]
    if len(numbers) != 1:
        raise _no_weekdays()
    return numbers


def _no_weekdays() -> BadValue:
    return BadValue("is not a list of weekdays", "Write it like 1.3.5.. or Mon Wed Fri")


def parse_date(text: str, habits: Habits) -> int:
    error = BadValue("is not a date", "Write it like 2026-03-02")
    try:
        day = parse_stamp(text, habits).day
    except BadValue as reason:
        raise error if reason.problem.startswith("is not a time") else reason from None
    if day is None:
        raise error
    return day


def is_open_ended(text: str) -> bool:
    """In place of a period's last date. The first is SSIM's."""
    return text.upper() in ("00XXX00", "UFN", "OPEN") or "9999" in text


def split_period(text: str) -> list[tuple[str, str]]:
    """Every way to part it in two. A dash may also stand inside a date."""
    return [(text[: mark.start()], text[mark.end() :]) for mark in _BETWEEN_DATES.finditer(text[:100]) if mark[0]]


def parse_period(text: str, habits: Habits) -> tuple[int, int]:
    """Its first and its last day."""
    error = BadValue("is not a period", "Write it like 2026-03-02 to 2026-03-29")
    for first, last in split_period(text):
        try:
            return parse_date(first, habits), parse_date(last, habits)
        except Undecided as undecided:
            error = undecided
        except BadValue:
            continue
    raise error
