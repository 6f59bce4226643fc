"""What a column holds, judged by a sample of its distinct cells."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from flightrec.scenario.parsing import compound
from flightrec.scenario.parsing.calendar import is_open_ended, parse_period, parse_weekdays
from flightrec.scenario.parsing.stamps import Habits, Stamp, parse_stamp
from flightrec.scenario.parsing.values import BadValue, parse_duration, parse_flag, parse_number, plain

Sample = Sequence[str]
Test = Callable[[Sample], bool]

_MOST = 0.7  # of the sample, which leaves room for slips and odd cells
_SERVICE_LETTERS = frozenset("JSFGCHOPTKNXWQM")  # SSIM's and ICAO's; J and S are the scheduled passenger flights
_SERVICE_WORD = re.compile(
    r"pax|passenger|cargo|freight|charter|sched|ferry|position|dom|int|regular|revenue|arr|dep|commercial|extra", re.I
)


def _mostly(is_one: Callable[[str], object], share: float = _MOST) -> Test:
    def test(sample: Sample) -> bool:
        count = 0
        for text in sample:
            with suppress(BadValue):
                count += bool(is_one(text))
        return count >= max(1, share * len(sample))

    return test


def any_stamp(text: str) -> Stamp:
    """In whichever order its date can be read."""
    text = compound.split_report(text)[1] or text
    for order in ("dmy", "mdy"):
        with suppress(BadValue):
            return parse_stamp(text, Habits(order, day_fractions=text.startswith(("0.", "0,"))))
    return parse_stamp(text, Habits("ymd"))


def _is_airport(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]{3,4}|[A-Z]\d[A-Z\d]{1,2}", compound.airport_in(plain(text))))


def anything(sample: Sample) -> bool:
    return bool(sample)


dates = _mostly(lambda text: (stamp := any_stamp(text)).day is not None and not stamp.minute)
last_dates = _mostly(lambda text: is_open_ended(text) or dates([text]))
_stamps = _mostly(lambda text: any_stamp(text).minute is not None)
_written_as_times = _mostly(lambda text: len(text) > 2)
written_clocks = _mostly(re.compile(r"\d:\d\d").search)
airports = _mostly(_is_airport)
places = _mostly(lambda text: _is_airport(text) or (text[0].isalpha() and not re.search(r"\d", text)), share=0.51)
routes = _mostly(compound.split_route)
registrations = _mostly(compound.is_registration)
aircraft_types = _mostly(compound.is_aircraft_type, share=1)
with_digits = _mostly(re.compile(r"\d").search)
short_codes = _mostly(lambda text: len(text) <= 3)
numbers = _mostly(lambda text: parse_number(text) is not None)
durations = _mostly(lambda text: parse_duration(text) is not None or parse_number(text) is not None)
flags = _mostly(lambda text: parse_flag(text) is not None, share=1)
flags_or_airports = _mostly(lambda text: parse_flag(text) is not None or _is_airport(text), share=1)
weekdays = _mostly(parse_weekdays)
named_weekdays = _mostly(lambda text: text[0].isalpha() and parse_weekdays(text))
weekday_patterns = _mostly(re.compile(r"(?=.{7}$)(?=.*[1-7])[1.\-_][2.\-_][3.\-_][4.\-_][5.\-_][6.\-_][7.\-_]").match)
periods = _mostly(lambda text: _is_period(text, "dmy") or _is_period(text, "mdy"))


def _is_period(text: str, order: str) -> bool:
    with suppress(BadValue):
        return bool(parse_period(text, Habits(order)))
    return False


def times(sample: Sample) -> bool:
    return _stamps(sample) and not dates(sample)


def clock_times(sample: Sample) -> bool:
    """Times that are not small numbers, as a gate's or a terminal's would be."""
    return times(sample) and _written_as_times(sample)


def service_types(sample: Sample) -> bool:
    """Whether a column called Type says what kind of flight it is, rather than which aircraft flies it."""
    letters = {text.upper() for text in sample}
    if letters <= _SERVICE_LETTERS:
        return bool(letters & set("JSC"))
    return _mostly(lambda text: _SERVICE_WORD.match(text) and not re.search(r"\d", text))(sample)
