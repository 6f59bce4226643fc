"""Which leg a row of `itineraries` or `pairings` means. They know a flight by its number and date, not by our name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC
from typing import NamedTuple

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.converting.convert import clean_airport
from flightrec.scenario.converting.naming import number_of
from flightrec.scenario.errors import Fault
from flightrec.scenario.limits import MOST_FAULTS_OF_A_KIND
from flightrec.scenario.parsing.account import IGNORED, OWN_OFFSET, spell_clock
from flightrec.scenario.parsing.calendar import parse_date
from flightrec.scenario.parsing.reading import Reading, offset_at, spell, spell_day
from flightrec.scenario.parsing.stamps import DAY, Habits, Stamp, parse_stamp
from flightrec.scenario.parsing.values import BadValue, fold, key, plain, some

_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_BETWEEN_FLIGHTS = (re.compile(r"\s*(?:->|[,;/|+>→])\s*"), re.compile(r"\s+"), re.compile(r"\s*-\s*"))
_FURTHER_LEG = re.compile(
    r"(?:flight|flt|leg|seg|segment)(?:no|nr|num|number|id)?[2-9](?:flight)?(?:no|nr|num|number|id)?"
    r"|(?:second|2nd|onward|connecting|next|return|inbound|outbound)(?:flight|flt|leg)(?:no|nr|num|number|id)?"
)


class Leg(NamedTuple):
    name: str
    origin: str
    destination: str
    departure: int


class _Mention(NamedTuple):
    """What a row says about its leg."""

    flight: str | None
    carrier: str | None
    origin: str | None
    date: str | None
    departure: str | None


class Timetable:
    """The flights and the ground services, under every name by which a booking may know them."""

    def __init__(self, flights: Clean, ground: Clean | None = None) -> None:
        self._flights = flights
        services = _legs(ground, "service") if ground else ()
        self.legs = {leg.name: leg for leg in (*services, *_legs(flights, "flight"))}
        self._by_number: dict[str, dict[Leg, None]] = defaultdict(dict)
        clock = next((account.shown_clock or account.clocks.get("departure") for account in flights.accounts), None)
        self.clock = None if clock == OWN_OFFSET else clock

    def called(self, name: str, carrier: str | None = None) -> list[Leg]:
        if name in self.legs:
            return [self.legs[name]]
        self._index()
        spellings = [f"{carrier} {name}", name] if carrier else [name]
        found = (self._by_number.get(essence(text)) for text in spellings for essence in (fold, _without_zeros))
        return list(next(filter(None, found), ()))

    def split(self, text: str) -> list[str]:
        """A cell that lists a whole trip, as its flights."""
        if not self.called(text):
            for separator in _BETWEEN_FLIGHTS:
                if all(map(self.called, parts := separator.split(text))):
                    return parts
        return [text]

    def _index(self) -> None:
        if self._by_number:
            return
        carriers = self._flights.lookup("flight", "carrier")
        for leg in self.legs.values():
            number = number_of(leg.name, leg.origin)
            names = [leg.name, number, *([f"{carriers[leg.name]} {number}"] if carriers.get(leg.name) else [])]
            for name in names:
                self._by_number[fold(name)][leg] = self._by_number[_without_zeros(name)][leg] = None
        for alias, number in self._flights.aliases.items():
            for essence in (fold, _without_zeros):
                self._by_number.setdefault(essence(alias), self._by_number.get(fold(number), {}))


def _legs(table: Clean, column: str) -> Iterator[Leg]:
    legs = map(Leg, table[column], table["origin"], table["destination"], table["departure"])
    return (leg for leg in legs if None not in leg)


def _without_zeros(name: str) -> str:
    return fold(_LEADING_ZEROS.sub("", plain(name)))


def legs_side_by_side(columns: Columns) -> Iterator[Fault]:
    """Passing over such a column would end every trip at its first stop."""
    sheet = columns.sheet
    for header, column, remark in columns.account.columns:
        if not column and remark not in (IGNORED, "empty") and _FURTHER_LEG.fullmatch(key(header)):
            fix = f'Give each leg a row, or list them in one cell: "ZZ1, ZZ2". If not: --ignore-column "{header}"'
            yield Fault("seems to hold further legs", sheet.file, sheet.header_row, header, fix=fix)


def name_booked_legs(columns: Columns, timetable: Timetable, reading: Reading, habits: Habits) -> list[str | None]:
    """Each row's leg. A name that no leg has stays as it is, for the checks between tables."""
    mentions = list(map(_Mention, *map(columns.texts, _Mention._fields)))
    matcher = _Matcher(timetable, reading, habits)
    meant = _on_the_best_clock(columns, matcher, dict.fromkeys(mentions))
    flights = columns.cells["flight"]
    names = {mention: legs[0].name for mention, legs in meant.items() if len(legs) == 1}
    for index, mention in enumerate(mentions if len(names) < len(meant) else ()):
        if mention in meant and mention not in names and flights.reported <= MOST_FAULTS_OF_A_KIND:
            flights.report(index, matcher.objection(mention, meant[mention], columns))
    return [names.get(mention, mention.flight) for mention in mentions]


def _on_the_best_clock(
    columns: Columns, matcher: "_Matcher", mentions: Iterable[_Mention]
) -> dict[_Mention, list[Leg]]:
    """Dates are on the scenario's clock, unless only another clock finds every leg."""
    dates = columns.cells.get("date") or columns.cells.get("departure")
    known = [mention for mention in mentions if mention.flight and matcher.called(mention)]
    if dates is None or dates.timezone:
        return {mention: matcher.meant(mention, dates.timezone if dates else None) for mention in known}
    clocks = dict.fromkeys(filter(None, (matcher.reading.timezone, matcher.timetable.clock, "local", "UTC")))
    readings = {clock: {mention: matcher.meant(mention, clock) for mention in known} for clock in clocks}
    misses = {clock: sum(len(legs) != 1 for legs in meant.values()) for clock, meant in readings.items()}
    best = min(misses, key=misses.__getitem__)
    if not misses["local"] and readings["local"] != readings[best]:
        problem = f'column "{dates.header}" is read on {spell_clock(best)}, but would name other legs on local clocks'
        columns.account.warn(f'{problem}. Say which with --clock "{dates.header}=local" or "{dates.header}={best}"')
    columns.account.remark_on("date" if "date" in columns.cells else "departure", f"on {spell_clock(best)}")
    return readings[best]


class _Matcher:
    def __init__(self, timetable: Timetable, reading: Reading, habits: Habits) -> None:
        self.timetable = timetable
        self.reading = reading
        self._habits = habits

    def called(self, mention: _Mention) -> list[Leg]:
        return self.timetable.called(mention.flight or "", mention.carrier)

    def meant(self, mention: _Mention, clock: str | None) -> list[Leg]:
        """The date must fit. The origin and the time only choose among several: they may be the whole trip's."""
        legs = self.called(mention)
        stamp = self._stamp(mention)
        if stamp.day is not None:
            legs = [leg for leg in legs if self._wall_time(leg, stamp, clock) // DAY == stamp.day]
        if len(legs) > 1 and mention.origin:
            with suppress(BadValue):
                origin = fold(clean_airport(mention.origin))
                legs = [leg for leg in legs if fold(leg.origin) == origin] or legs
        if len(legs) > 1 and stamp.minute is not None:
            legs = [leg for leg in legs if self._wall_time(leg, stamp, clock) % DAY == stamp.minute % DAY] or legs
        return legs

    def objection(self, mention: _Mention, legs: list[Leg], columns: Columns) -> BadValue:
        if legs:
            names = some(leg.name for leg in legs)
            return BadValue("does not name one leg", f"Use one of {names}, or give the row's date and origin")
        header = columns.cells["date" if mention.date else "departure"].header
        times = some((spell(leg.departure) for leg in self.called(mention)), 3)
        problem = f"does not leave on {spell_day(self._stamp(mention).day or 0)}, but at {times}"
        return BadValue(problem, f'If that is not the date of the leg: --ignore-column "{header}"')

    def _stamp(self, mention: _Mention) -> Stamp:
        stamp = Stamp(None, None)
        if mention.departure:
            with suppress(BadValue):  # it only helps to choose
                stamp = parse_stamp(mention.departure, self._habits)
        if mention.date and stamp.day is None:
            with suppress(BadValue):  # reported with its column
                stamp = stamp._replace(day=parse_date(mention.date, self._habits))
        return stamp

    def _wall_time(self, leg: Leg, stamp: Stamp, clock: str | None) -> int:
        if stamp.offset is not None:
            return leg.departure + stamp.offset
        try:
            zone = self.reading.zone(leg.origin, "local" if stamp.is_local else clock)
        except BadValue:
            zone = UTC
        return leg.departure + offset_at(zone, leg.departure)
