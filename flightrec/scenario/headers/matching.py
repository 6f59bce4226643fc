"""Which header holds which of our columns: by the user's word, by a known name, or by its words and contents."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.headers import contents
from flightrec.scenario.headers.aliases import COLUMNS
from flightrec.scenario.headers.clock_names import header_clock
from flightrec.scenario.headers.contents import Sample
from flightrec.scenario.headers.rules import ONLY_ON_REQUEST, rules_for
from flightrec.scenario.headers.words import meanings_of
from flightrec.scenario.parsing.sheet import Sheet, distinct_texts
from flightrec.scenario.parsing.values import BLANKS, key, plain, tidy

_REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$|[\s_-](?:utc|gmt|z|zulu|lt|local|local time|iata|icao|min|minutes)$")
_SAMPLE_SIZE = 40
_PLAINLY_TYPES = ("type", "aircrafttype", "actype")  # if they hold the likes of A320, these count before any other
_SCHEDULED = ("departure", "arrival")
REPORTED_TIMES = ("actual_departure", "actual_arrival", "estimated_departure", "estimated_arrival")
TIMES = (*_SCHEDULED, *REPORTED_TIMES)
_EXPECTED = {
    **dict.fromkeys(("origin", "destination"), contents.airports),
    **dict.fromkeys(TIMES, contents.times),
    **dict.fromkeys(("date", "arrival_date"), contents.dates),
    "type": lambda sample: bool(sample) and not contents.service_types(sample),
}
# Where one of these would be missing, a header may have words that are not known.
_NEEDED = ("flight", "origin", "destination", *_SCHEDULED, "tail")
# A schedule's column may have such a name and mean something else, so its contents decide.
_JUDGED = {"day", "days", "period", "route", "duration", "cancelled", "diverted", "year", "month", "onward"}

Names = Mapping[str, Sequence[str]]  # the keys of each column's names


class Header:
    def __init__(self, place: int, text: str, cells: pa.ChunkedArray) -> None:
        self.place = place
        self.cells = cells
        self.text = tidy(text) or ""
        self.key, self.bare_key = header_keys(self.text)

    @cached_property
    def texts(self) -> list[str]:
        """Its distinct cells that are not blank."""
        return [text for text in map(tidy, distinct_texts(self.cells)[0]) if text and text not in BLANKS]

    @cached_property
    def sample(self) -> Sample:
        return self.texts[:: max(1, len(self.texts) // _SAMPLE_SIZE)]

    @cached_property
    def clock(self) -> str | None:
        return header_clock(self.text)

    @property
    def meanings(self) -> frozenset[str]:
        return meanings_of(self.text)


class Match(NamedTuple):
    headers: list[Header]  # all of the sheet's
    chosen: dict[str, Header]  # by our column
    rivals: dict[Header, str]  # those that are left, with the column that each could have been
    guessed: list[str]  # the columns that were chosen on less than the whole header
    ignored: list[Header]

    def reassign(self, old: str, new: str) -> None:
        """Takes the header of one column for another, which has none."""
        self.chosen[new] = self.chosen.pop(old)
        self.rivals.update({header: new for header, column in self.rivals.items() if column == old})


def known_keys(columns: Collection[str], mapping: Mapping[str, str], names: Names = COLUMNS) -> set[str]:
    """The keys of every name that could hold one of `columns`."""
    return {name for column in columns for name in _names(column, names)} | set(map(key, mapping.values()))


def header_keys(text: str) -> tuple[str, str]:
    """The key of a header, and that of the header without a trailing remark such as a unit."""
    return key(text), key(_REMARK.sub("", plain(text[:200]).casefold().strip()))


def is_known(text: str, keys: Collection[str]) -> bool:
    """Whether this could be the header of a column whose names are among `keys`."""
    if any(name in keys for name in header_keys(text)):
        return True
    return text[0].isalpha() and any(key(rule.column) in keys for rule in rules_for(text))


def find_headers(
    sheet: Sheet,
    columns: Sequence[str],
    mapping: Mapping[str, str],
    ignored: Collection[str],
    *,
    is_schedule: bool,
    names: Names = COLUMNS,
) -> Match:
    """`mapping` gives the user's own header for some of `columns`, and `ignored` the keys of those to leave out."""
    every = [
        Header(*each)
        for each in zip(range(sheet.table.num_columns), sheet.table.column_names, sheet.table.columns, strict=True)
    ]
    match = Match(every, {}, {}, [], [header for header in every if header.key in ignored])
    headers = [header for header in every if header not in match.ignored]
    if not mapping and _are_our_own(headers, [c for c in columns if not (is_schedule and c in _JUDGED)]):
        match.chosen.update({header.text: header for header in headers})
        return match
    claims = [
        (_rank(header, column, mapping, is_schedule, _names(column, names)), columns.index(column), header.place)
        for header in headers
        for column in _claims(header, columns, mapping, is_schedule, names)
    ]
    for _, number, place in sorted(claims):
        header = every[place]
        column = columns[number]
        if header in match.chosen.values():
            continue
        if column in match.chosen:
            match.rivals.setdefault(header, column)
        else:
            match.chosen[column] = header
            match.rivals.pop(header, None)
    if is_schedule:
        _guess_the_needed(match, [column for column in _NEEDED if column in columns])
    return match


def _names(column: str, names: Names) -> Sequence[str]:
    return names.get(column, [key(column)])


def _are_our_own(headers: list[Header], columns: Sequence[str]) -> bool:
    """Then nothing needs judging, unless `departure` or `arrival` stands for the airport."""
    texts = {header.text for header in headers}
    lacks_airports = "origin" in columns and "departure" in texts and "origin" not in texts
    return len(texts) == len(headers) and texts <= set(columns) and not lacks_airports


def _claims(
    header: Header, columns: Sequence[str], mapping: Mapping[str, str], is_schedule: bool, names: Names
) -> Iterator[str]:
    if asked := [column for column in mapping if header.key == key(mapping[column])]:
        yield from asked
        return
    by_words = {rule.column for rule in rules_for(header.text) if rule.column in columns and rule.holds(header.sample)}
    # In a plan or a lock, `departure` is not the scheduled one.
    by_words -= {*ONLY_ON_REQUEST, *(() if is_schedule else _SCHEDULED)}
    for column in columns:
        is_named = header.key in _names(column, names) or header.bare_key in _names(column, names)
        is_judged = is_schedule and column in _JUDGED and header.key.isascii()
        if column in by_words or (is_named and not is_judged and not _is_false_friend(header, column)):
            yield column


def _is_false_friend(header: Header, column: str) -> bool:
    """A known name over contents that are plainly something else."""
    if column == "departure_delay":
        return True  # it may be what happened, rather than what is expected
    if header.text == column:
        return False
    match column, header.bare_key:
        case "type", "type":
            return contents.service_types(header.sample)
        case "type", "ac" | "aircraft":
            return contents.registrations(header.sample) and not any("(" in text for text in header.sample)
        case "tail", "ac" | "aircraft":
            return contents.aircraft_types(header.sample) and not contents.numbers(header.sample)
        case "hourly_cost", _:  # many fleet lists have one, and it makes cancelling pay
            return header.text.casefold() != column
        case "date", "day":
            return not contents.dates(header.sample)
    return False


def _rank(
    header: Header, column: str, mapping: Mapping[str, str], is_schedule: bool, names: Sequence[str]
) -> tuple[int, ...]:
    """What speaks against the header, the weightiest first. The lowest wins."""
    if column in mapping and header.key == key(mapping[column]):
        return ()
    words = header.meanings
    is_time = is_schedule and column in TIMES
    is_judged = is_schedule or column == "type" or header.key != key(column)
    is_vague = header.bare_key in ("ac", "aircraft")
    known = [names.index(name) + shift for shift, name in ((0, header.key), (100, header.bare_key)) if name in names]
    return (
        is_judged and not _EXPECTED.get(column, contents.anything)(header.sample),
        column == "type" and not (header.bare_key in _PLAINLY_TYPES and contents.with_digits(header.sample)),
        header.text != column,
        column == "type" and not contents.with_digits(header.sample),
        is_vague,
        "marketing" in words,
        is_time and column in _SCHEDULED and "scheduled" not in words,
        is_time and "runway" in words,
        is_time and header.clock != "UTC",
        column == "carrier" and not contents.short_codes(header.sample),
        0 if is_vague else min(known, default=200),
        column == "flight" and len(words) == 1,  # No, or Leg, may only count the rows
        "name" in words,
        "icao" in words,
    )


def _guess_the_needed(match: Match, needed: list[str]) -> None:
    """Only where just one header could be it."""
    for column in needed:
        if column in match.chosen or (column in ("origin", "destination") and "route" in match.chosen):
            continue
        if f"estimated_{column}" in match.chosen:  # a flight plan has only estimates
            match.reassign(f"estimated_{column}", column)
            match.guessed.append(column)
            continue
        taken = [*match.chosen.values(), *match.ignored]
        fitting = [header for header in match.headers if header not in taken and _might_be(header, column)]
        if len(fitting) == 1:
            match.chosen[column] = fitting[0]
            match.rivals.pop(fitting[0], None)
            match.guessed.append(column)


def _might_be(header: Header, column: str) -> bool:
    if column == "tail":
        return "actual" not in header.meanings and contents.registrations(header.sample)
    if column == "flight":
        return "id" in header.meanings and len(header.texts) == len(header.cells) and header.key != "id"
    rules = rules_for(header.text, loosely=True)
    fits = {rule.column for rule in rules if rule.holds(header.sample)}
    expected = contents.clock_times if column in _SCHEDULED else contents.airports
    return column in fits and expected(header.sample)
