"""Settings as people write them, checked and typed."""

import codecs
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, fields, replace
from datetime import UTC, datetime
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import available_timezones

from flightrec.geography.zones import load_zone
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.errors import Fault
from flightrec.scenario.limits import (
    LARGEST_COST,
    LARGEST_WHOLE,
    LONGEST_BLOCK,
    LONGEST_DELAY,
    LONGEST_DUTY,
    LONGEST_REST,
    LONGEST_TURN,
)
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import cell_text
from flightrec.scenario.parsing.stamps import Habits, Stamp, parse_stamp
from flightrec.scenario.parsing.values import (
    BadValue,
    key,
    parse_choice,
    parse_name,
    parse_number,
    parse_whole,
    suggest,
    tidy,
    within,
)
from flightrec.scenario.schema import SCHEMAS
from flightrec.scenario.settings import Costs, CrewRules, PassengerRules, Settings

_TRUTHS = {"true": "true", "yes": "true", "1": "true", "false": "false", "no": "false", "0": "false"}
_COSTS = [cost.name for cost in fields(Costs)]


def parse_zone(text: str) -> str:
    if text.upper() in ("UTC", "Z", "GMT"):
        return "UTC"
    try:
        return load_zone(text).key
    except (KeyError, ValueError, OSError):
        known = {name.casefold(): name for name in available_timezones()}
    if text.casefold() in known:
        return known[text.casefold()]
    raise BadValue("is not a time zone", suggest(text, known.values()) or 'Use a name such as "America/Chicago"')


def _timezone(text: str) -> str:
    return "local" if text.lower() == "local" else parse_zone(text)


def _whole(text: str, most: int) -> int:
    return int(within(parse_whole(text), 0, most))


def _cost(text: str) -> float:
    cost = within(parse_number(text), 0, LARGEST_COST)
    return int(cost) if cost == int(cost) else cost


def _one_of(*choices: str) -> Callable[[str], str]:
    return partial(parse_choice, spellings={choice: choice for choice in choices})


def _turn(text: str) -> str | int:
    if text.lower() == "predicted":
        return "predicted"
    try:
        parse_number(text)
    except BadValue:
        try:
            if (path := Path(text).expanduser()).exists():
                return str(path.resolve())
        except (OSError, ValueError, RuntimeError):
            pass
        raise BadValue('is not "predicted", minutes or a model file', suggest(Path(text).name, ["predicted"])) from None
    return _whole(text, LONGEST_TURN)


def _decimal(text: str) -> str:
    if text not in (".", ","):
        raise BadValue('is not "." or ","')
    return text


def parse_encoding(text: str) -> str:
    try:
        b"a".decode(text, errors="ignore")
        return codecs.lookup(text).name
    except (LookupError, ValueError):
        raise BadValue("is not a text encoding", "Use a name such as cp1252 or gb18030") from None


def _truth(text: str) -> bool:
    return parse_choice(text, _TRUTHS) == "true"


_SETTINGS: dict[str, Callable[[str], Any]] = {
    "timezone": _timezone,
    "turn": _turn,
    "confidence": lambda text: int(_one_of("50", "80", "90")(text)),
    "trust_schedule": _truth,
    "robust": _truth,
    "max_delay": partial(_whole, most=LONGEST_DELAY),
    "max_swaps": partial(_whole, most=LARGEST_WHOLE),
    "on_time": partial(_whole, most=LONGEST_DELAY),
    "ferry_routes": _one_of("off", "listed", "flown"),
    "billing_minutes": lambda text: int(within(parse_whole(text), 1, LONGEST_BLOCK)),
    "notice": partial(_whole, most=LONGEST_DELAY),
    "reopening_rate": lambda text: int(within(parse_whole(text), 1, LARGEST_WHOLE)),
    "reopening_minutes": lambda text: int(within(parse_whole(text), 1, LONGEST_DELAY)),
    "even_spread": _truth,
}
_PASSENGER_RULES: dict[str, Callable[[str], Any]] = {
    "connection": partial(_whole, most=LONGEST_TURN),
    "max_delay": partial(_whole, most=LARGEST_WHOLE),
    "rebook": _truth,
    "bump": _truth,
    "on_ferries": _truth,
}
_CREW_RULES: dict[str, Callable[[str], Any]] = {
    "rules": _one_of("far117", "easa"),
    **dict.fromkeys(("report", "release", "connection", "call_out"), partial(_whole, most=LONGEST_TURN)),
    "max_duty": lambda text: int(within(parse_whole(text), 1, LONGEST_DUTY)),
    **dict.fromkeys(("rest", "rest_at_base"), lambda text: int(within(parse_whole(text), 1, LONGEST_REST))),
    "rest_as_long_as_duty": _truth,
}
_RULES = {"passengers": _PASSENGER_RULES, "crew": _CREW_RULES}
_WHAT_A_SECTION_HOLDS = {
    "passengers": "It holds the likes of connection and rebook. Bookings go in `itineraries`",
    "crew": "It holds the likes of rules and report. Crews go in `crews` and `pairings`",
}
Rules = TypeVar("Rules", PassengerRules, CrewRules)
_READING: dict[str, Callable[[str], Any]] = {
    "date_order": _one_of("dmy", "mdy", "ymd"),
    "repeated_hour": _one_of("first", "second"),
    "decimal": _decimal,
    "encoding": parse_encoding,
    "carrier": parse_name,
}
READING_SETTINGS = (*_READING, "date", "columns", "ignore_columns", "clocks")
_OTHERS = ("start", "end", "costs", "crew_column", *_RULES)


class Options:
    """The settings that were given. `files` says where each came from, for the faults."""

    def __init__(self, given: Mapping[str, Any], files: Mapping[str, str], faults: list[Fault]) -> None:
        self._given = given
        self._files = files
        self._faults = faults

    def settings(self, base: Settings) -> Settings:
        """All but `start` and `end`, which may need the flights."""
        known = [*_SETTINGS, *READING_SETTINGS, *_OTHERS]
        for name in self._given:
            if name not in known:
                fix = _section_for(name) or suggest(name, [*known, *SCHEMAS])
                self.report(name, BadValue("is not a setting", fix))
        changes = self._parse(_SETTINGS)
        defaults = {name: getattr(Settings(), name) for name in changes if changes[name] is None}
        base = replace(
            base,
            costs=self._costs(base.costs),
            passengers=self._rules("passengers", base.passengers),
            crew=self._rules("crew", base.crew),
        )
        return replace(base, **changes | defaults)

    def reading(self, timezone: str) -> Reading:
        reading = Reading(
            timezone=timezone,
            columns=self._columns(),
            ignored=frozenset(map(key, self._ignored())),
            clocks=self._clocks(),
            **self._parse(_READING),
        )
        stamp = self.stamp("date", reading)
        if stamp and stamp.day is None:
            self.report("date", BadValue("is not a date", "Write it like 2026-03-02"))
        return replace(reading, date=stamp.day if stamp else None)

    def for_flights(self, reading: Reading) -> Reading:
        """Flights with no date are on the day of `start`, and a timetable runs until the day of `end`."""
        start = self._any_stamp("start", reading)
        end = self._any_stamp("end", reading)
        return replace(reading, date=reading.date or (start and start.day), last_date=end and end.day)

    def crew_column(self) -> str | bool:
        """The header of the schedule's column of crews, True for any of the usual ones, or False to read none."""
        header = self._given.get("crew_column")
        text = tidy(cell_text(header)) or "false"
        return {"true": True, "false": False}.get(text.lower(), text)

    def lacks_offset(self, name: str) -> bool:
        stamp = self._any_stamp(name, Reading())
        return stamp is not None and stamp.offset is None

    def check_headers(self, reading: Reading) -> None:
        """Once the tables are read: a header that none of them has is a slip, and its setting has done nothing."""
        uses = [use for account in reading.accounts for use in account.columns]
        headers = [use.header for use in uses]
        keys = set(map(key, headers))
        for name, header in reading.columns.items():
            if key(header) not in keys:
                problem = "is not a header of any table that has this column"
                self.report(f"columns.{name}", BadValue(problem, suggest(header, headers)), header)
        keys |= {"date", *(key(use.column) for use in uses if use.column)} if reading.clocks else set()
        for name, named in (("ignore_columns", self._ignored()), ("clocks", list(map(str, self._section("clocks"))))):
            for header in named:
                if key(header) not in keys:
                    self.report(name, BadValue("is not a header of any table", suggest(header, headers)), header)

    def stamp(self, name: str, reading: Reading) -> Stamp | None:
        return self._value(name, self._given.get(name), lambda text: parse_stamp(text, Habits(reading.date_order)))

    def _any_stamp(self, name: str, reading: Reading) -> Stamp | None:
        """Before the flights have shown the order of dates. `moment` reports what is wrong."""
        text = tidy(cell_text(self._given.get(name)))
        for order in [reading.date_order] if reading.date_order else ["dmy", "mdy"]:
            with suppress(BadValue):
                return parse_stamp(text, Habits(order)) if text else None
        return None

    def moment(
        self, name: str, reading: Reading, default: datetime | None, after: int | None = None
    ) -> datetime | None:
        """`start` or `end`. With no date of its own, it is the first such time `after` a moment."""
        if name not in self._given:
            return default

        def parse(text: str) -> datetime:
            stamp = parse_stamp(text, Habits(reading.date_order))
            day = stamp.day
            if day is None:
                day = reading.likely_day(stamp, None) if after is None else reading.first_day(stamp, after + 1, None)
            return datetime.fromtimestamp(reading.instant(stamp, day, None) * 60, UTC)

        return self._value(name, self._given[name], parse)

    def report(self, name: str, error: BadValue, value: object = None) -> None:
        file = self._files.get(name) or self._files.get(name.partition(".")[0])
        said = name if value is None else f'{name} = "{str(value)[:80]}"'
        fault = Fault(f"{said} {error.problem}", file, fix=error.fix)
        if fault not in self._faults:
            self._faults.append(fault)

    def _parse(self, parsers: Mapping[str, Callable[[str], Any]]) -> dict[str, Any]:
        return {name: self._value(name, self._given[name], parsers[name]) for name in parsers if name in self._given}

    def _value(self, name: str, value: object, parse: Callable[[str], Any]) -> Any:
        if isinstance(value, PathLike):
            value = Path(value).absolute()
        text = tidy(cell_text(value))
        try:
            return None if text is None else parse(text)
        except BadValue as error:
            self.report(name, error, text)
            return None

    def _section(self, name: str) -> Mapping[Any, Any]:
        section = self._given.get(name)
        if section is None or isinstance(section, Mapping):
            return section or {}
        self.report(name, BadValue("is not a table of names and values"), section)
        return {}

    def _costs(self, base: Costs) -> Costs:
        given = self._given.get("costs", {})
        if given is None:
            return Costs()
        changes = {}
        for name, value in (asdict(given) if isinstance(given, Costs) else self._section("costs")).items():
            if name in _COSTS:
                cost = self._value(f"costs.{name}", value, _cost)
                changes[name] = getattr(Costs(), name) if cost is None else cost
            else:
                fix = _section_for(name, "costs") or suggest(str(name), _COSTS)
                self.report(f"costs.{name}", BadValue("is not a cost", fix))
        return replace(base, **changes)

    def _rules(self, section: str, base: Rules) -> Rules:
        given = self._given.get(section, {})
        defaults = type(base)()
        if given is None:
            return defaults
        if isinstance(given, type(base)):
            given = asdict(given)
        if not isinstance(given, Mapping):
            self.report(section, BadValue("is not a table of names and values", _WHAT_A_SECTION_HOLDS[section]))
            return base
        parsers = _RULES[section]
        changes = {}
        for name, value in given.items():
            if name in parsers:
                rule = self._value(f"{section}.{name}", value, parsers[name])
                changes[name] = getattr(defaults, name) if rule is None else rule
            else:
                fix = _section_for(name, section) or suggest(str(name), parsers)
                self.report(f"{section}.{name}", BadValue(f"is not a setting for {section}", fix))
        return replace(base, **changes)

    def _ignored(self) -> list[str]:
        headers = self._given.get("ignore_columns") or []
        return list(map(str, headers)) if isinstance(headers, list | tuple | set) else [str(headers)]

    def _clocks(self) -> dict[str, str]:
        clocks = self._section("clocks").items()
        parsed = {key(str(header)): self._value(f"clocks.{header}", clock, _timezone) for header, clock in clocks}
        return {header: clock for header, clock in parsed.items() if clock}

    def _columns(self) -> dict[str, str]:
        mapping = flat_columns(self._section("columns"))
        if not mapping:
            return {}
        known = [f"{table}.{column}" for table, layout in LAYOUTS.items() for column in layout.columns]
        known += [f"{table}.{column}" for table in LAYOUTS for column in ("date", "arrival_date", "id")]
        known += [name.partition(".")[2] for name in known]
        for name in mapping:
            if name not in known:
                fix = suggest(name, known) or 'Our name goes on the left, as in departure = "Off blocks"'
                self.report(f"columns.{name}", BadValue("is not a column", fix))
        return {name: header for name, header in mapping.items() if name in known}


def _section_for(name: object, found_in: str | None = None) -> str | None:
    """Where a setting belongs that stands in the wrong place."""
    if found_in and name in (*_SETTINGS, *READING_SETTINGS, *_OTHERS):
        return f"It belongs above [{found_in}]"
    if name in _COSTS:
        return "It belongs under [costs]"
    sections = [f"[{section}]" for section, parsers in _RULES.items() if name in parsers]
    return f"It belongs under {' or '.join(sections)}" if sections else None


def flat_columns(section: object) -> dict[str, str]:
    """`[columns]` and its subsections as headers by "column" or "table.column"."""
    mapping: dict[str, str] = {}
    for name, value in section.items() if isinstance(section, Mapping) else ():
        if isinstance(value, Mapping):
            mapping |= {f"{name}.{column}": str(header) for column, header in value.items()}
        else:
            mapping[str(name)] = str(value)
    return mapping
