"""The clock that a header or a report's title names."""

import re
from contextlib import suppress

from flightrec.geography.zones import load_zone
from flightrec.scenario.headers.words import split_words

_UTC = {"utc", "gmt", "z", "zulu"}
_LOCAL = {"lt", "local", "loc", "lcl", "l"}
_OFFSET = re.compile(r"(?:utc|gmt)\s*([-+])\s*(\d{1,2})(?::?(\d\d))?(?!\d)", re.IGNORECASE)
_ZONE = re.compile(r"\b[A-Z][a-z]+/[A-Z][A-Za-z_/]+")
_ABBREVIATION = re.compile(r"\b(?:[CEW]ES?T|[ECMP][SD]T|[BIJK]ST|AE[SD]T|MSK|SGT|HKT|[Bb]ase)\b")
_ABOUT_TIMES = re.compile(r"\btimes\b|\btime ?(?:zone|mode)\b|\b(?:local|utc|gmt|zulu) time\b|时间|時間", re.IGNORECASE)
_ONLY_A_CLOCK = re.compile(r"(?:^|[(\[]|\bin )\s*(?:utc|gmt|zulu|lt|local)[-+\d: ]*(?:$|[)\]])", re.IGNORECASE)
ABOUT_THE_PRINTING = re.compile(r"printed|generated|created|exported|as of|\d:\d\d\s*\(?(?:utc|gmt|z|l)", re.IGNORECASE)
UNCLEAR = "unclear"  # it names a clock, but not one that can be used


def header_clock(text: str) -> str | None:
    """A zone, "local", UNCLEAR, or None where it names none."""
    if offset := _OFFSET.search(text):
        is_usable = not int(offset[3] or 0) and int(offset[2]) <= (14 if offset[1] == "+" else 12)
        return f"Etc/GMT{'-' if offset[1] == '+' else '+'}{int(offset[2])}" if is_usable else UNCLEAR
    if zone := _ZONE.search(text):
        with suppress(KeyError, ValueError, OSError):
            return load_zone(zone[0]).key
    if "北京时间" in text:
        return "Asia/Shanghai"
    if (abbreviation := _ABBREVIATION.search(text)) and abbreviation.start():  # EST DEP is an estimate
        return UNCLEAR
    words = set(split_words(text))
    clocks = ["UTC"] * bool(words & _UTC) + ["local"] * bool(words & _LOCAL or re.search("当地|當地|本地", text))
    return UNCLEAR if len(clocks) > 1 else next(iter(clocks), None)


def note_clock(text: str) -> str | None:
    """For a title or a footer, where the hour at which it was printed says nothing of the flights."""
    for sentence in re.split(r"[;|]|\.\s|,\s|\s-\s|\s{2,}", text[:500]):
        is_printing = ABOUT_THE_PRINTING.search(sentence) and "times" not in sentence.casefold()
        about = None if is_printing else _ABOUT_TIMES.search(sentence) or _ONLY_A_CLOCK.search(sentence)
        if about and (clock := header_clock(sentence[max(0, about.start() - 30) :])):
            return clock
    return None
