"""Columns of times as Unix minutes. A cell may take its date and its clock from the rest of its row."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import list_values, make_array
from flightrec.scenario.converting.columns import DATES
from flightrec.scenario.parsing.account import OWN_OFFSET
from flightrec.scenario.parsing.calendar import parse_date
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.reading import Reading, spell
from flightrec.scenario.parsing.stamps import DAY, Habits, Stamp, parse_stamp
from flightrec.scenario.parsing.values import BadValue
from flightrec.scenario.schema import LIMIT_KINDS, TIME

NOT_AFTER = "is not after the departure"
NOW = "now"  # the start of recovery
_LONGEST_OVERNIGHT = 20 * 60
_ABOUT_AN_AIRPORT = ("closure", "curfew", *LIMIT_KINDS, "parking_limit")
_AT = {
    "departure": "origin",
    "actual_departure": "origin",
    "arrival": "destination",
    "actual_arrival": "destination",
    "estimated_departure": "origin",
    "estimated_arrival": "destination",
    "available_until": "end_airport",
    "due": "destination",
}
# With no date of its own, a time is its first occurrence from so many minutes after another column.
_FOLLOWS = {
    "arrival": ("departure", 1),
    "actual_departure": ("departure", -4 * 60),
    "actual_arrival": ("arrival", -4 * 60),
    "estimated_departure": ("departure", -4 * 60),
    "estimated_arrival": ("arrival", -4 * 60),
    "end": ("start", 1),
    "available_until": ("available_from", 1),
    "released": ("reported", 0),
}


class TimeColumns:
    """Converts the time columns of one sheet. `done` holds the columns converted so far."""

    def __init__(
        self, cells: Mapping[str, Cells], done: Mapping[str, pa.Array], reading: Reading, habits: Habits
    ) -> None:
        self._cells = cells
        self._done = done
        self._reading = reading
        self._habits = habits
        self._stamps: dict[str, list[Stamp | None]] = {}
        self.warnings: list[str] = []
        self.clocks: dict[str, str] = {}  # by column

    def convert(self, column: str) -> pa.Array:
        cells = self._cells[column]
        stamps = self._parse(column)
        given = [stamp for stamp in stamps if stamp]
        if bare := next((stamp for stamp in given if stamp.offset is None), None):
            self.clocks[column] = "local" if bare.is_local else cells.timezone or self._reading.timezone
        elif given:
            self.clocks[column] = OWN_OFFSET
        one_clock = (cells.timezone or self._reading.timezone) != "local"
        if all(s.day is not None and not s.is_local and (one_clock or s.offset is not None) for s in given):
            if column == "departure" and given and all(stamp.minute is None for stamp in given):
                self.warnings.append(f'{cells.sheet.file}: column "{cells.header}" has only dates, read as midnight')
            known = dict(zip(cells.texts, stamps, strict=True))
            instants = cells.parse(lambda text: (stamp := known[text]) and self._dated(stamp, cells.timezone))
            return cells.array(instants, TIME)
        return make_array(self._row_by_row(column), TIME)

    def _dated(self, stamp: Stamp, timezone: str | None) -> int:
        return self._reading.instant(stamp, stamp.day or 0, None, timezone)

    def _parse(self, column: str) -> list[Stamp | None]:
        if column not in self._stamps:
            parse = self._date if column in DATES else self._stamp_or_now if column in ("start", "end") else self._stamp
            self._stamps[column] = self._cells[column].parse(parse)
        return self._stamps[column]

    def _stamp(self, text: str) -> Stamp:
        return parse_stamp(text, self._habits)

    def _stamp_or_now(self, text: str) -> Stamp:
        if text.lower() == NOW and self._reading.span:
            return Stamp(*divmod(self._reading.span[0], DAY), offset=0)
        return self._stamp(text)

    def _date(self, text: str) -> Stamp:
        return Stamp(parse_date(text, self._habits), None)

    def _row_stamps(self, column: str, length: int) -> list[Stamp | None]:
        return self._cells[column].by_row(self._parse(column)) if column in self._cells else [None] * length

    def _values(self, column: str, length: int) -> list[Any]:
        return list_values(self._done[column]) if column in self._done else [None] * length

    def _row_by_row(self, column: str) -> list[int | None]:
        cells = self._cells[column]
        reading = self._reading
        zone = self._cells[column].timezone
        length = len(cells.places)
        leader, gap = _FOLLOWS.get(column, ("", 0))
        lacks_dates = any(stamp and stamp.day is None for stamp in self._parse(column))
        dates = self._row_stamps("date" if lacks_dates else "", length)
        own_dates = self._row_stamps("arrival_date" if lacks_dates and column == "arrival" else "", length)
        led = self._values(leader, length)
        if leader in reading.due and "date" not in self._cells:
            led = list(map(reading.due[leader].get, self._values("flight", length)))
        ends = self._row_stamps("end" if column == "start" else "", length)
        instants: list[int | None] = [None] * length
        for index, (stamp, airport) in enumerate(
            zip(self._row_stamps(column, length), self._airports(column, length), strict=True)
        ):
            if stamp is None:
                continue
            own_date = own_dates[index]
            date = dates[index]
            after = led[index]
            day = stamp.day
            try:
                if day is None and own_date:
                    day = self._day_from("arrival_date", own_date, column, stamp, airport)
                    stamp = stamp._replace(shift=None)  # the date has counted the +1 already
                if day is None and after is not None:
                    instants[index] = self._following(column, stamp, after, gap, airport, index)
                    continue
                if day is None and column == "arrival":
                    continue  # its departure is missing or bad, and reported
                if day is None and date:
                    day = self._day_from("date", date, column, stamp, airport)
                if day is None and "date" in self._cells and not self._may_lack_date(column, index):
                    continue
                if day is None:
                    day = self._likely_day(cells, index, stamp, airport, ends[index])
                instants[index] = reading.instant(stamp, day, airport, zone)
            except BadValue as error:
                cells.report(index, error)
        return instants

    def _day_from(self, dates: str, date: Stamp, column: str, stamp: Stamp, airport: str | None) -> int:
        """A date is on the clock of its time, unless it names one of its own and the time is on another."""
        day = date.day or 0
        day_clock = self._cells[dates].timezone
        clock = self._cells[column].timezone
        if day_clock is None or day_clock == clock or (day_clock == "local" and stamp.offset):
            return day
        if clock is None and stamp.offset is None and self._reading.timezone == day_clock:
            return day
        return self._reading.day_for(stamp, day, airport, clock, day_clock)

    def _may_lack_date(self, column: str, index: int) -> bool:
        """A flight with a blank date may belong to any of the others' days, so no setting can stand in."""
        dates = self._cells["date"]
        if dates.texts[dates.places[index]] is not None:
            return False  # it is bad, and reported
        if column == "departure" and len({stamp.day for stamp in self._parse("date") if stamp}) > 1:
            dates.report(index, BadValue("is blank, and the other rows have several dates", "Fill it in"))
            return False
        return True

    def _following(self, column: str, stamp: Stamp, after: int, gap: int, airport: str | None, index: int) -> int:
        reading = self._reading
        zone = self._cells[column].timezone
        day = reading.first_day(stamp, after + gap, airport, zone)
        instant = reading.instant(stamp._replace(shift=None), day, airport, zone)
        if column != "arrival":
            return instant
        if stamp.shift is None:
            if instant - after > _LONGEST_OVERNIGHT:
                raise BadValue(NOT_AFTER, "If it lands a day later, add +1")
            return instant
        # +1 counts from the date on the clock that the departure is written in.
        departures = self._cells["departure"]
        left = self._parse("departure")[departures.places[index]] or stamp
        origin = self._done["origin"][index].as_py() if "origin" in self._done else None
        day = left.day if left.day is not None else reading.first_day(left, after, origin, departures.timezone)
        own_shift = left.shift if left.day is None and left.shift else 0
        return reading.instant(stamp, day - own_shift, airport, zone)

    def _likely_day(self, cells: Cells, index: int, stamp: Stamp, airport: str | None, end: Stamp | None) -> int:
        reading = self._reading
        lasts = ((end.minute or 0) - (stamp.minute or 0)) % DAY if end and end.day is None else 0
        day = reading.likely_day(stamp, airport, cells.timezone, lasts)
        if reading.date is None and reading.span:
            instant = reading.instant(stamp, day, airport, cells.timezone)
            if instant + DAY < reading.span[1]:
                text = cells.texts[cells.places[index]]
                self.warnings.append(f"{cells.sheet.file}: {text} has no date, and is taken as {spell(instant)}")
        return day

    def _airports(self, column: str, length: int) -> list[str | None]:
        """Where each row's time is read off the clock, if that is local."""
        names = (_AT.get(column, ""), "airport", "kind", "target", "flight")
        by_flight = self._reading.destinations if "arrival" in column else self._reading.origins
        diversions = "actual_destination" if column in ("actual_arrival", "estimated_arrival") else ""
        rows = zip(*(self._values(name, length) for name in (diversions, *names)), strict=True)
        return [
            landed or at or airport or (target if kind in _ABOUT_AN_AIRPORT else by_flight.get(flight))
            for landed, at, airport, kind, target, flight in rows
        ]


def parse_time_of_day(text: str, habits: Habits) -> int:
    stamp = parse_stamp(text, habits)
    if stamp.day is not None or stamp.minute is None or stamp.offset is not None:
        raise BadValue("is not a time of day on the airport's own clock", "Write it like 23:00")
    return stamp.minute % DAY
