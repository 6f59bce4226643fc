"""Single cells other than times: names, choices and numbers."""

import math
from collections.abc import Iterable
from difflib import get_close_matches


class BadValue(Exception):
    """A cell cannot be used. Whoever knows its file, row and column turns this into a Fault."""

    def __init__(self, problem: str, fix: str | None = None) -> None:
        self.problem, self.fix = problem, fix


def suggest(word: str, known: Iterable[str]) -> str | None:
    spellings = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), spellings, n=1, cutoff=0.7)
    return f'Did you mean "{spellings[close[0]]}"?' if close else None


def parse_number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise BadValue("is not a number") from None
    if not math.isfinite(number):
        raise BadValue("is not a finite number")
    return number


def parse_whole(text: str) -> int:
    number = parse_number(text)
    if not number.is_integer() or abs(number) > 1e15:
        raise BadValue("is not a whole number")
    return int(number)
