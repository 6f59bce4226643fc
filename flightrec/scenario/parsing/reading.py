"""How to read cells that could mean more than one thing. A scenario does not keep these, since its tables are clean."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo

from flightrec.geography.airports import airport_zone
from flightrec.geography.zones import load_zone
from flightrec.scenario.day import Day
from flightrec.scenario.parsing.account import Account
from flightrec.scenario.parsing.stamps import DAY, Stamp
from flightrec.scenario.parsing.values import BadValue, Undecided, fold, key

_EPOCH = datetime(1970, 1, 1)
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True, kw_only=True)
class Reading:
    timezone: str = "UTC"
    date: int | None = None  # in days since 1970, for times that have none
    date_order: str | None = None
    repeated_hour: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # headers, by "column" or "table.column"
    ignored: frozenset[str] = frozenset()  # the keys of headers
    clocks: Mapping[str, str] = field(default_factory=dict)  # by the key of a header
    carrier: str | None = None
    last_date: int | None = None  # of a timetable that is spelt out day by day
    near: tuple[int, int] | None = None  # minutes that the flying is said to be close to, which may show a date's order
    accounts: list[Account] = field(default_factory=list, compare=False)  # of the tables read so far, faulty ones too
    # The rest is learnt from the tables that are read first.
    zones: Mapping[str, str] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)  # by flight
    destinations: Mapping[str, str] = field(default_factory=dict)  # likewise
    # For a table that has only actual times: by "departure" or "arrival", and by flight, the minute that they are near.
    due: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    airports: frozenset[str] = frozenset()
    span: tuple[int, int] | None = None  # of the flying, in which a time with no date is looked for

    def days(self) -> range | None:
        """From `date` to `last_date`; None where no day is asked for."""
        return None if self.date is None else range(self.date, max(self.date, self.last_date or 0) + 1)

    def mapping(self, table: str, columns: Iterable[str]) -> dict[str, str]:
        """The headers that the user has named for these columns of a table."""
        named = {column: self.columns.get(f"{table}.{column}") or self.columns.get(column) for column in columns}
        return {column: header for column, header in named.items() if header}

    def zone(self, airport: str | None, timezone: str | None = None) -> tzinfo:
        """The clock of a time at `airport`. `timezone` overrules the scenario's."""
        name = timezone or self.timezone
        if name != "local":
            return UTC if name == "UTC" else load_zone(name)
        if airport is not None:
            if zone := airport_zone(airport, self.zones) or self._zone_of_another_spelling(airport):
                return zone
            fix = "List it in an `airports` table, in one folder or workbook with the flights"
            if airport_zone(meant := key(airport).upper(), self.zones):
                fix = f'Did you mean "{meant}"?'
            raise Undecided(f"is local time at {airport}, whose zone is not known", fix)
        zones = [airport_zone(code, self.zones) for code in sorted(self.airports)]
        offsets = {zone and tuple(_offsets(zone, minute) for minute in self.span or ()) for zone in zones}
        if len(offsets) == 1 and (zone := zones[0]):
            return zone
        raise BadValue("is local time at no particular airport", "Give it an offset, such as 14:00Z or 14:00-05:00")

    def _zone_of_another_spelling(self, airport: str) -> tzinfo | None:
        return next((load_zone(zone) for name, zone in self.zones.items() if fold(name) == fold(airport)), None)

    def instant(self, stamp: Stamp, day: int, airport: str | None, timezone: str | None = None) -> int:
        """Unix minutes."""
        wall = (day + (stamp.shift or 0)) * DAY + (stamp.minute or 0)
        if stamp.offset is not None:
            return wall - stamp.offset
        zone = self.zone(airport, "local" if stamp.is_local else timezone)
        first, second = _offsets(zone, wall)
        if first < second:
            raise BadValue(f"does not exist in {zone}, where the clocks go forward then")
        if first > second and not self.repeated_hour:
            fix = 'Give it an offset, or set `repeated_hour` to "first" or "second" (--repeated-hour)'
            raise Undecided(f"happens twice in {zone}, where the clocks go back then", fix)
        return wall - (second if self.repeated_hour == "second" else first)

    def first_day(self, stamp: Stamp, earliest: int, airport: str | None, timezone: str | None = None) -> int:
        """The first day on which a time with no date is at or after `earliest`."""
        day = earliest // DAY - 2
        zone = UTC if stamp.offset is not None else self.zone(airport, "local" if stamp.is_local else timezone)
        while (wall := day * DAY + (stamp.minute or 0)) - (stamp.offset or _offsets(zone, wall)[0]) < earliest:
            day += 1
        return day

    def day_for(self, stamp: Stamp, day: int, airport: str | None, timezone: str | None, day_clock: str) -> int:
        """The day of a time on its own clock, where `day` is a date on another."""
        midnight = day * DAY - _offsets(self.zone(airport, day_clock), day * DAY)[0]
        return self.first_day(stamp, midnight, airport, timezone)

    def likely_day(self, stamp: Stamp, airport: str | None, timezone: str | None = None, lasts: int = 0) -> int:
        """The day of a time with no date: `date`, else the first that touches the flying, else the nearest to it."""
        if self.date is not None:
            return self.date
        if self.span is None:
            raise Undecided("has no date", "Add a date column, or set `date` (--date)")
        first, last = self.span
        slack = max(0, DAY - lasts - (last - first)) // 2
        return self.first_day(stamp, first - max(lasts - 1, 0) - slack, airport, timezone)


def reading_for(day: Day) -> Reading:
    """For a table about a scenario, such as a plan: its times are on that scenario's clock and in its window."""
    return Reading(
        timezone=day.settings.timezone,
        zones={airport: str(clock) for airport, clock in day.clocks.items()},
        origins={name: flight.origin for name, flight in day.open.items()},
        airports=frozenset(day.clocks),
        span=(day.start, day.end),
    )


def _offsets(zone: tzinfo, wall: int) -> tuple[int, int]:
    """Minutes ahead of UTC before and after any change of the clocks at this time."""
    if zone is UTC:
        return 0, 0
    moment = _EPOCH + wall * _MINUTE
    first = zone.utcoffset(moment)
    second = zone.utcoffset(moment.replace(fold=1))
    return (first or timedelta()) // _MINUTE, (second or timedelta()) // _MINUTE


def offset_at(zone: tzinfo, minute: int) -> int:
    """Minutes ahead of UTC at a Unix minute."""
    return (datetime.fromtimestamp(minute * 60, zone).utcoffset() or timedelta()) // _MINUTE


def spell_day(day: int) -> str:
    return spell(day * DAY)[:10]


def spell_days(days: Sequence[int]) -> str:
    """The first and the last, or the only one."""
    return " to ".join(dict.fromkeys(map(spell_day, (days[0], days[-1]))))


def spell(minute: int) -> str:
    return f"{_EPOCH + minute * _MINUTE:%Y-%m-%d %H:%MZ}"
