"""Which words, over which contents, make a header one of our columns."""

from functools import lru_cache
from typing import NamedTuple

from flightrec.scenario.headers import contents
from flightrec.scenario.headers.contents import Test
from flightrec.scenario.headers.words import UNKNOWN, meanings_of


class Rule(NamedTuple):
    column: str
    needs: frozenset[str]
    allows: frozenset[str]
    holds: Test  # what the cells must be like


def _rules(column: str, needs: str, allows: str = "", holds: Test = contents.anything) -> list[Rule]:
    """`needs` lists alternatives between bars."""
    return [Rule(column, frozenset(words.split()), frozenset(allows.split()), holds) for words in needs.split("|")]


def _airport_rules(column: str, end: str, word: str) -> list[Rule]:
    further = f"airport code iata icao id name scheduled flight {end} {column} {word}"
    return [
        *_rules(column, f"{column} | {end} airport | {word} airport", further),
        *_rules(column, end, further, contents.places),
        *_rules(column, word, further, contents.airports),
    ]


def _time_rules(end: str, airport: str) -> list[Rule]:
    further = f"time date gate runway block flight airport {airport}"
    return [
        *_rules(end, f"scheduled {end} | {end} time", f"{further} scheduled", contents.times),
        *_rules(end, end, further, contents.clock_times),
        *_rules(f"actual_{end}", f"actual {end}", further, contents.times),
        *_rules(f"estimated_{end}", f"estimated {end}", further, contents.times),
        *_rules(f"{end}_delay", f"{end} delay", "time estimated actual", contents.numbers),
    ]


_NAMES = "code iata icao name"
_OF_A_DAY = "flight scheduled operating"
RULES = [
    *_rules("flight", "flight", "number code iata icao id operating carrier marketing"),
    *_rules("flight", "number"),
    *_airport_rules("origin", "departure", "from"),
    *_airport_rules("destination", "arrival", "to"),
    *_rules("route", "route | flight | origin destination | from to", "route flight code", contents.routes),
    *_time_rules("departure", "origin"),
    *_time_rules("arrival", "destination"),
    *_rules("tail", "tail | aircraft id | aircraft number", "aircraft number code id scheduled"),
    *_rules("actual_tail", "actual tail", "aircraft number code"),
    *_rules("type", "aircraft type", f"{_NAMES} scheduled id"),
    *_rules("type", "type | aircraft", _NAMES, contents.aircraft_types),
    *_rules("carrier", "carrier", f"{_NAMES} id aircraft flight operating marketing"),
    *_rules("status", "flight status | status code | status operating", "flight code name"),
    *_rules("date", "date | day | departure", f"date day departure time origin {_OF_A_DAY}", contents.dates),
    *_rules("arrival_date", "arrival", f"date day {_OF_A_DAY}", contents.dates),
    *_rules("year", "year", f"departure {_OF_A_DAY}", contents.numbers),
    *_rules("month", "month", f"departure name {_OF_A_DAY}"),
    *_rules("day", "day", f"month departure {_OF_A_DAY}", contents.numbers),
    *_rules("duration", "duration | block | flight time", "duration block time flight scheduled", contents.durations),
    *_rules("cancelled", "cancel", "flight status", contents.flags),
    *_rules("cancellation_code", "cancel code | cancel reason", "code reason"),
    *_rules("diverted", "divert", "flight status to airport code iata icao", contents.flags_or_airports),
    *_rules("diverted", "actual destination | actual arrival", "airport code iata icao", contents.airports),
    *_rules("days", "days | day week | day operating", f"days day week departure {_OF_A_DAY}", contents.weekdays),
    *_rules("days", "day", "", contents.named_weekdays),
    *_rules("period_start", "from | first | effective", "from first period effective date day flight", contents.dates),
    *_rules("period_end", "to | last", "to last period effective date day flight", contents.last_dates),
    *_rules("period", "period | date", "period date effective operating", contents.periods),
    *_rules("onward", "onward flight | onward", "number code"),
    *_rules("departure_delay", "delay", "time estimated actual flight", contents.numbers),
    *_rules("cancel_cost", "cancel cost", "flight", contents.numbers),
    *_rules("delay_cost", "delay cost", "flight", contents.numbers),
    *_rules("swap_cost", "swap cost", "flight", contents.numbers),
    *_rules("max_delay", "most delay", "time", contents.durations),
    *_rules("passengers", "passengers", "number bookkeeping", contents.numbers),
]
# These would change the cost on the strength of a guess, so they are pointed out and not used.
ONLY_ON_REQUEST = ("departure_delay", "cancel_cost", "delay_cost", "swap_cost", "max_delay", "passengers")


@lru_cache(maxsize=4096)
def rules_for(header: str, *, loosely: bool = False) -> tuple[Rule, ...]:
    """Those that its words fit. `loosely` overlooks the words that are not known."""
    words = meanings_of(header) - {UNKNOWN} if loosely else meanings_of(header)
    return tuple(rule for rule in RULES if rule.needs <= words <= rule.needs | rule.allows)
