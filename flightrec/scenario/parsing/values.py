"""Single cells other than times: names, choices and numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

from flightrec.scenario.limits import LONGEST_NAME

BLANKS = frozenset({"\\N", "NULL", "null", "None", "N/A", "n/a", "#N/A", "-", "--", "—", "–"})
_NOT_IN_KEY = re.compile(r"[\W_]+")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"))
_NUMBER = re.compile(r"[$€£¥]?([-+]?)[$€£¥]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?(?:[$€£¥元+]|min(?:s|utes)?|分钟)?")
_GROUPING = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)|(?<!\d)\s+|\s+(?!\d)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DURATION = re.compile(r"(\d{1,4})[:h]([0-5]\d)(?::00)?")
_SPELT_DURATION = re.compile(r"(?:pt)?(?:(\d{1,3}) ?h[a-z]*)? ?(?:(\d{1,4}) ?m[a-z]*)?|0 days (\d\d):(\d\d):\d\d")
_FLAGS = dict.fromkeys("1 y yes t true x ja oui si 是 cancelled canceled cnl cnx cxl cxld diverted".split(), True)  # noqa: SIM905
_FLAGS |= dict.fromkeys("0 n no f false nein non 否 notcancelled notcanceled operated ok".split(), False)  # noqa: SIM905


class BadValue(Exception):
    """A cell cannot be used. Whoever knows its file, row and column turns this into a Fault."""

    def __init__(self, problem: str, fix: str | None = None) -> None:
        self.problem = problem
        self.fix = fix


class Undecided(BadValue):
    """A cell can be read in two ways. One setting decides for all such cells, so only the first is reported."""


def tidy(text: str | None) -> str | None:
    """Without the spaces and invisible marks that copying and pasting leave. None if nothing else is there."""
    if text is None:
        return None
    return (text if text.isascii() else text.translate(_INVISIBLE).replace("\xa0", " ")).strip() or None


def plain(text: str) -> str:
    """With full-width digits and signs as ASCII."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def key(text: str) -> str:
    """What is left of a header or a keyword when letter case, spaces and punctuation are ignored."""
    return _NOT_IN_KEY.sub("", plain(text).casefold())


def fold(name: str) -> str:
    """What all spellings of a name share, whatever their letter case, spaces and Unicode form."""
    return "".join(plain(plain(name).casefold()).split())


def suggest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    spellings = {fold(name): name for name in known}
    close = get_close_matches(fold(word[:LONGEST_NAME]), spellings, n=1, cutoff=cutoff)
    return f'Did you mean "{spellings[close[0]]}"?' if close else None


def some(names: Iterable[str], most: int = 8) -> str:
    listed = list(names)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def parse_name(text: str) -> str:
    if len(text) > LONGEST_NAME:
        raise BadValue(f"is longer than {LONGEST_NAME} characters, which is the limit")
    return text


def parse_choice(text: str, spellings: Mapping[str, str]) -> str:
    """`spellings` gives the choice for each key."""
    if key(text) in spellings:
        return spellings[key(text)]
    choices = dict.fromkeys(spellings.values())
    raise BadValue(f"is not one of {', '.join(choices)}", suggest(text, choices))


def parse_flag(text: str) -> bool | None:
    """None where it says neither yes nor no."""
    return _FLAGS.get(key(re.sub(r"[.,]0+$", "", text)))


def parse_duration(text: str) -> int | None:
    """Minutes, from the likes of 1:30, 1h 30m and PT1H30M. None for anything else, a bare number included."""
    if duration := _DURATION.fullmatch(text):
        return int(duration[1]) * 60 + int(duration[2])
    spelt = _SPELT_DURATION.fullmatch(text.lower())
    if spelt and any(spelt.groups()):
        return int(spelt[1] or spelt[3] or 0) * 60 + int(spelt[2] or spelt[4] or 0)
    return None


def is_unclear_number(text: str) -> bool:
    """Such as 1.250, which is one and a quarter or over a thousand."""
    return bool(_EITHER_WAY.fullmatch(text))


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this number proves its file to use, if it does."""
    match = _NUMBER.fullmatch(_GROUPING.sub("", plain(text)))
    marks = [character for character in match[2] if character in ".,"] if match else []
    if not match or not marks or _EITHER_WAY.fullmatch(match[2]):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def parse_number(text: str, decimal: str | None = ".") -> float:
    """`decimal` matters only for the likes of 1,234."""
    match = _NUMBER.fullmatch(_GROUPING.sub("", plain(text)))
    if not match:
        raise BadValue("is not a number")
    sign, digits, exponent = match.groups("")
    if not digits.isdecimal():
        mark = decimal_mark(text) or decimal
        if mark is None:
            raise Undecided("may have a decimal mark or a thousands mark", 'Set `decimal` to "." or "," (--decimal)')
        whole, _, fraction = digits.partition(mark)
        if not re.fullmatch(r"\d*|\d{1,3}(?:[.,]\d{2,3})*[.,]\d{3}", whole) or not f"0{fraction}".isdecimal():
            raise BadValue("is not a number")
        digits = f"0{re.sub('[.,]', '', whole)}.{fraction}"
    number = float(sign + digits + exponent)
    if not math.isfinite(number):
        raise BadValue("is too large")
    return number


def number_or_none(text: str | None) -> float | None:
    try:
        return parse_number(text or "")
    except BadValue:
        return None


def parse_whole(text: str, decimal: str | None = ".") -> int:
    """Also takes hours and minutes, such as 1:30, as minutes."""
    if not text.isdecimal() and (minutes := parse_duration(text)) is not None:
        return minutes
    number = parse_number(text, decimal)
    if not number.is_integer():
        raise BadValue("is not a whole number")
    return int(number)


def within(number: float, least: float, most: float) -> float:
    if number < least:
        raise BadValue("is negative" if least == 0 else f"is less than {least:,.0f}")
    if number > most:
        raise BadValue(f"is more than {most:,.0f}, which is the limit")
    return number
