"""Warnings about a column whose header speaks of hours, or of how much an aircraft may still fly."""

import re

from flightrec.scenario.headers.matching import Header
from flightrec.scenario.headers.words import split_words
from flightrec.scenario.parsing.values import number_or_none

_HOURS = re.compile(r"\b(?:h|hrs?|hours?|fh|bh)\b|小时")
_FLYING = re.compile(r"\b(?:cycles?|fc|landings|remaining|left|to go)\b|\b(?:flight|flying|block) (?:time|min)|剩余")
_IN_MINUTES = ("value", "period", "flight_minutes", "delay", "max_delay", "trip_minutes", "connection")
_WRITE = "as minutes, or like 2:30"


def allowance_warning(header: Header, column: str | None) -> str | None:
    """`column` is the one that the header is read as, if any."""
    words = " ".join(split_words(header.text))
    says_hours = _HOURS.search(words)
    if column is None and header.texts and (says_hours or _FLYING.search(words)):
        return (
            f"is not used. If it limits flying before a maintenance, give that in flight_minutes ({_WRITE}) or in "
            f'cycles. If not: --ignore-column "{header.text}"'
        )
    return hours_warning(header, column)


def speaks_of_hours(header: str) -> bool:
    return _HOURS.search(" ".join(split_words(header))) is not None


def hours_warning(header: Header, column: str | None) -> str | None:
    says_hours = column in _IN_MINUTES and speaks_of_hours(header.text)
    if says_hours and (bare := [text for text in header.texts if number_or_none(text)]):
        return f"speaks of hours, but {bare[0]} is read as minutes. Write hours {_WRITE}"
    return None
