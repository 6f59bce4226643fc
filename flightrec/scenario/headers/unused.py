"""What becomes of a column that is not used: a remark for `inspect`, and a warning if it could change the plan."""

import re
from collections.abc import Collection
from typing import NamedTuple

from flightrec.geography.airports import airport_code
from flightrec.scenario.headers import contents
from flightrec.scenario.headers.matching import TIMES, Header, Match
from flightrec.scenario.headers.rules import rules_for
from flightrec.scenario.parsing import compound
from flightrec.scenario.parsing.sheet import distinct_texts
from flightrec.scenario.parsing.values import BadValue, fold, key, parse_flag, some, suggest, tidy
from flightrec.scenario.schema import SCHEMAS

_ALARM = re.compile(
    r"\b(?:cancel+ed|cnl|cnx|cxld?|canx|diverted|diversion|aog|grounded|unserviceable|delayed|etd|code ?share"
    r"|operated by)\b|取消|备降|延误",
    re.IGNORECASE,
)
_WEIGHTY_WORDS = {
    "cancel": "a cancellation",
    "divert": "a diversion",
    "actual destination": "a diversion",
    "marketing": "legs that are listed under several numbers",
}
_WEIGHTY_COLUMNS = (*TIMES, "period_start", "period_end", "days", "cancelled", "diverted")
_OURS = {*_WEIGHTY_COLUMNS, *(name for schema in SCHEMAS.values() for name in schema.names)} - {"days"}
_ONLY_NAMING = ("flight", "id", "crew", "carrier", "onward", "duration", "cancellation_code", "year", "month", "day")
_HARMLESS_TIMES = {"bookkeeping", "duration", "block", "delay"}


class Verdict(NamedTuple):
    remark: str
    warning: str | None = None


def judge_unused(header: Header, match: Match, columns: Collection[str], *, is_schedule: bool) -> Verdict:
    absent = [column for column in columns if column not in match.chosen]
    if header.bare_key == "hourlycost" and "hourly_cost" in absent and header.texts:
        warning = f"is not used, since it would let a cancellation save money. {_use_as('hourly_cost', header)}"
        return Verdict("only on request", warning)
    misspelling = _misspelling(header, absent)
    if header not in match.rivals and misspelling and (header.texts or not rules_for(header.text)):
        return Verdict("perhaps misspelt", f"is not used. {misspelling}")
    if not header.texts:
        return Verdict("empty")
    if header in match.rivals:
        return _as_rival(header, match.rivals[header], match.chosen[match.rivals[header]])
    if header.bare_key == "type" and "type" in columns and contents.service_types(header.sample):
        warning = f"is not used, since it holds kinds of service ({some(header.texts, 4)}). {_use_as('type', header)}"
        return Verdict("kinds of service", warning if "type" in absent else None)
    if column := _likely_column(header, match, absent, is_schedule):
        return Verdict(f"may be {column}", f"is not used, but may hold {column}. {_use_as(column, header)}")
    named = (
        rule.column for rule in rules_for(header.text) if rule.column in absent and rule.column in _WEIGHTY_COLUMNS
    )
    if not _says_no_throughout(header) and (column := next(named, None)):
        problem = f"is not used, since {some(header.texts, 3)} is not understood as {column}"
        return Verdict("not understood", f"{problem}. {_use_as(column, header)}")
    return _by_what_it_tells(header, match, is_schedule)


def are_twins(header: Header, chosen: Header) -> bool:
    """Whether two columns are the same times on two clocks."""
    return header.clock != chosen.clock and header.meanings - {"time"} == chosen.meanings - {"time"}


def _use_as(column: str, header: Header) -> str:
    return f'To use it: --column {column}="{header.text}". If not: --ignore-column "{header.text}"'


def _misspelling(header: Header, absent: list[str]) -> str | None:
    return suggest("_".join(header.text.split()), [column for column in absent if column in _OURS], cutoff=0.8)


def _as_rival(header: Header, column: str, chosen: Header) -> Verdict:
    if column in (*TIMES, "date", "arrival_date") and are_twins(header, chosen):
        return Verdict(f'"{chosen.text}" on another clock')
    if column in TIMES and "runway" in header.meanings - chosen.meanings:
        return Verdict("at the runway, not the gate")
    if column == "type" and contents.service_types(header.sample):
        return Verdict("kinds of service")
    if column in _ONLY_NAMING or _adds_nothing(header, chosen, column):
        return Verdict(f'"{chosen.text}" is used instead')
    choice = f'--column {column}="{header.text}"'
    if column in ("departure", "arrival") and "scheduled" not in header.meanings:
        choice += f", or actual_{column} or estimated_{column} if it holds those"
    warning = f'is not used, since "{chosen.text}" is taken as {column}, but the two differ. To use it: {choice}'
    return Verdict(f"a second candidate for {column}", warning)


def _adds_nothing(header: Header, chosen: Header, column: str) -> bool:
    """Whether it says the same, perhaps in other words. Types must be grouped alike, since they bound the swaps."""
    pairs = {pair for pair in zip(_rows(chosen), _rows(header), strict=True) if pair[1]}
    if column in ("origin", "destination") and contents.airports(header.sample):
        return all(_airport(used or "") == _airport(other or "") for used, other in pairs)
    if column in ("origin", "destination", "type") or (column == "tail" and not contents.registrations(header.sample)):
        is_implied = len(pairs) == len({used for used, _ in pairs if used})
        return is_implied and (column != "type" or len({other for _, other in pairs}) in (1, len(pairs)))
    return all(used and other and (key(used) == key(other) or _is_same_time(used, other)) for used, other in pairs)


def _is_same_time(first: str, second: str) -> bool:
    """Such as Unix seconds beside a written time, or a time alone beside one with its date."""
    try:
        one = contents.any_stamp(first)
        other = contents.any_stamp(second)
    except BadValue:
        return False
    return one.minute == other.minute and (one.day == other.day or other.day is None)


def _airport(text: str) -> str:
    return airport_code(compound.airport_in(text).upper())


def _rows(header: Header) -> list[str | None]:
    texts, places = distinct_texts(header.cells)
    filled = set(header.texts)
    tidied = [text if text in filled else None for text in map(tidy, texts)]
    return [tidied[place] for place in places.to_pylist()]


def _likely_column(header: Header, match: Match, absent: list[str], is_schedule: bool) -> str | None:
    if _says_no_throughout(header):
        return None
    likely = [rule.column for rule in rules_for(header.text, loosely=True) if rule.holds(header.sample)]
    if is_schedule and contents.weekday_patterns(header.sample):
        likely.append("days")
    if contents.aircraft_types(header.sample) and not contents.numbers(header.sample):
        likely.append("type")
    if "actual_departure" in match.chosen or "estimated_departure" in match.chosen:
        likely = [column for column in likely if column != "departure_delay"]
    if not contents.with_digits(header.sample):
        likely = [column for column in likely if column != "type"]
    passing = (*_ONLY_NAMING, "date", "arrival_date", "route", "arrival_delay", "status")
    return next((column for column in likely if column in absent and column not in passing), None)


def _says_no_throughout(header: Header) -> bool:
    return all(parse_flag(text) is False for text in header.texts)


def _by_what_it_tells(header: Header, match: Match, is_schedule: bool) -> Verdict:
    leave = f'--ignore-column "{header.text}" silences this'
    if alarms := [text for text in header.texts if _ALARM.search(text)]:
        quoted = some((f'"{text[:40]}"' for text in alarms), 3)
        fix = "Say it in a status column, or with --cancel, --delay or --ground"
        return Verdict("bears on the plan", f"is not used, but holds {quoted}. {fix}; {leave}")
    if _says_no_throughout(header):
        return Verdict("")
    for words, subject in _WEIGHTY_WORDS.items():
        if header.meanings.issuperset(words.split()):
            return Verdict("bears on the plan", f"is not used, but may tell of {subject}; {leave}")
    if not is_schedule:
        return Verdict("")
    if header.meanings & {"days", "week"} and "date" not in match.chosen and "day" not in match.chosen:
        return Verdict("bears on the plan", f"is not used, but may hold days of operation. {_use_as('days', header)}")
    is_harmless = header.meanings & _HARMLESS_TIMES or (
        "runway" in header.meanings and "actual_departure" in match.chosen
    )
    if "estimated" in header.meanings and contents.times(header.sample) and not is_harmless:
        return Verdict("bears on the plan", f"is not used, but holds times. {_use_as('estimated_departure', header)}")
    if contents.written_clocks(header.sample) and contents.times(header.sample) and not is_harmless:
        if any(set(map(fold, header.texts)) <= set(map(fold, used.texts)) for used in match.chosen.values()):
            return Verdict("repeats another column")
        options = "estimated_departure, actual_departure or the like"
        return Verdict(
            "other times", f"is not used, but holds times. If they are {options}, say so with --column; {leave}"
        )
    return Verdict("")
