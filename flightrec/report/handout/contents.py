"""What the handout says: a line for each flight and ferry of a valid plan, by column."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import pyarrow as pa

from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, flight_leg
from flightrec.plan.passengers.groups import Group
from flightrec.plan.route import left_behind
from flightrec.report.handout.times import LocalClocks, LocalTime
from flightrec.scenario.day import Day
from flightrec.scenario.errors import counted
from flightrec.scenario.parsing.values import some
from flightrec.scenario.scenario import Scenario, extras_of

Cell = str | int | date | LocalTime | None


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[Cell]
    changed: Sequence[bool] = ()  # for each cell, where the column can show a change
    is_optional: bool = False  # left out if it is empty
    is_struck: bool = False  # on the line of a cancelled flight

    def width(self, widest: int) -> int:
        """In characters, where a header wraps between its words and text wraps at `widest`."""
        return min(max(map(len, [*self.header.split(), *map(as_text, set(self.cells))])), widest)


def as_text(cell: Cell) -> str:
    if isinstance(cell, date):
        return f"{cell:%a} {cell.day} {cell:%b}"
    return "" if cell is None else str(cell)


class Handout(NamedTuple):
    title: str
    start_date: date
    notes: list[str]
    clock_notes: list[str]  # which every printed page needs
    columns: list[Column]  # the first is the date
    extras: list[Column]  # the user's own
    cancelled: list[bool]  # for each line


class _Line(NamedTuple):
    scheduled: Leg | None  # None for a ferry
    flown: Leg | None  # None for a cancelled flight
    tail: str | None

    @property
    def leg(self) -> Leg:
        leg = self.scheduled or self.flown
        assert leg is not None
        return leg

    @property
    def delay(self) -> int:
        return self.flown.departure - self.leg.departure if self.flown else 0

    @property
    def planned_tail(self) -> str | None:
        return self.leg.flight.tail if self.leg.flight else None


def compile_handout(
    scenario: Scenario, decisions: Decisions, rosters: Rosters, groups: Sequence[Group], changes: pa.Table
) -> Handout:
    """`changes` are those against the plan that was announced."""
    day = scenario._day
    lines = _lines(decisions)
    names = [line.leg.name for line in lines]
    clocks = LocalClocks(scenario)
    dates = [clocks.date_at(line.leg.origin, line.leg.departure) for line in lines]
    words = [_change_in_words(day, line) for line in lines]
    news = dict(zip(changes["flight"].to_pylist(), changes["change"].to_pylist(), strict=True))
    news = {name: change for name, change in news.items() if change != "ferry dropped"}  # its name may be another's now
    columns = [
        Column("Date", dates),
        Column("Flight", names, list(map(bool, words))),
        Column("From", [line.leg.origin for line in lines]),
        Column("To", [line.leg.destination for line in lines]),
        *_time_columns(lines, dates, clocks),
        Column("Change", words, list(map(bool, words))),
        Column("Since last plan", list(map(news.get, names)), [name in news for name in names], is_optional=True),
        *_new_and_planned("Tail", [line.tail for line in lines], [line.planned_tail for line in lines]),
        *_crew_columns(day, names, rosters),
        *_passenger_columns(scenario, lines, groups),
    ]
    columns = [column for column in columns if not column.is_optional or any(column.cells)]
    extras = [Column(header, list(map(cells.get, names))) for header, cells in extras_of(scenario)]
    extras = [column for column in extras if any(column.cells)]
    notes = [_counts(lines)]
    if extras:
        notes.append(f"The columns from {extras[0].header} on are the schedule's own, and do not follow the plan.")
    start = clocks.start()
    return Handout(
        title=f"Flights from {start:%H:%M %Z} on {start:%a} {start.day} {start:%b %Y}",
        start_date=start.date(),
        notes=notes,
        clock_notes=list(_clock_notes(columns, lines, clocks)),
        columns=columns,
        extras=extras,
        cancelled=[not line.flown for line in lines],
    )


def _lines(decisions: Decisions) -> list[_Line]:
    """In the schedule's order, where people will look for a flight."""
    lines = [_Line(flight_leg(flight, flight.departure), None, None) for flight in decisions.cancelled]
    lines += [
        _Line(flight_leg(leg.flight, leg.flight.departure) if leg.flight else None, leg, tail)
        for tail, route in decisions.routes.items()
        for leg in route
    ]
    return sorted(lines, key=lambda line: (line.leg.departure, line.leg.name))


def _change_in_words(day: Day, line: _Line) -> str | None:
    flight = line.leg.flight
    if flight is None:
        return "Ferry"
    if line.tail is None:
        return "CANCELLED"
    spilt = 0 if day.passengers else left_behind(day, flight, day.aircraft[line.tail])
    changes = {
        "recovery after a diversion": flight.recovers,
        "delayed": line.delay,
        "new tail": flight.tail not in (None, line.tail),
        f"{spilt} left behind": spilt,
    }
    return ", ".join(word for word, applies in changes.items() if applies).capitalize() or None


def _time_columns(lines: Sequence[_Line], dates: Sequence[date], clocks: LocalClocks) -> Iterator[Column]:
    is_retimed = [bool(line.delay) or line.scheduled is None for line in lines]

    def times(legs: list[Leg | None], place: str, moment: str) -> list[Cell]:
        dated = zip(legs, dates, strict=True)
        return [clocks.time_at(getattr(leg, place), getattr(leg, moment), on) if leg else None for leg, on in dated]

    for place, moment in (("origin", "departure"), ("destination", "arrival")):
        yield Column(f"Scheduled {moment}", times([line.scheduled for line in lines], place, moment), is_struck=True)
        yield Column(f"New {moment}", times([line.flown for line in lines], place, moment), is_retimed)
    yield Column("Delay (min)", [line.delay or None for line in lines], [bool(line.delay) for line in lines])


def _new_and_planned(header: str, new: list[str | None], planned: list[str | None]) -> Iterator[Column]:
    """The planned one is shown only where it differs."""
    pairs = list(zip(new, planned, strict=True))
    yield Column(header, new, [now not in (None, was) for now, was in pairs])
    yield Column(f"Planned {header.lower()}", [None if now == was else was for now, was in pairs], is_optional=True)


def _crew_columns(day: Day, names: Sequence[str], rosters: Rosters) -> Iterator[Column]:
    if day.crews is None:
        return
    operator = {}
    riders = defaultdict(list)
    for crew, roster in rosters.items():
        for leg in roster.open_legs:
            if leg.operates:
                operator[leg.name] = crew
            else:
                riders[leg.name].append(crew)
    yield from _new_and_planned("Crew", list(map(operator.get, names)), list(map(day.crews.operator.get, names)))
    yield Column("Deadheads", [", ".join(riders.get(name, ())) or None for name in names], is_optional=True)


def _passenger_columns(scenario: Scenario, lines: Sequence[_Line], groups: Sequence[Group]) -> Iterator[Column]:
    passengers = scenario._day.passengers
    if passengers is None:
        head_counts = scenario._tables["flights"].lookup("flight", "passengers")
        counts = [head_counts[line.leg.name] if line.scheduled else None for line in lines]
        yield Column("Passengers", counts, is_optional=True, is_struck=True)
        return
    aboard: Counter[str] = Counter()
    for group in groups:
        for seat in group.seats:
            aboard[seat.ride.name] += group.size
    booked: Counter[str] = Counter()
    for booking in passengers.bookings.values():
        for leg in booking.legs:
            booked[leg.flight] += booking.size
    differs = [bool(line.flown) and aboard[line.leg.name] != booked[line.leg.name] for line in lines]
    yield Column("Passengers", [aboard[line.leg.name] if line.flown else None for line in lines], differs)
    yield Column("Booked", [booked[line.leg.name] if line.scheduled else None for line in lines], is_struck=True)


def _counts(lines: Sequence[_Line]) -> str:
    flights = [line for line in lines if line.scheduled]
    counts = {
        "cancelled": sum(not line.flown for line in flights),
        "delayed": sum(line.delay > 0 for line in flights),
        "on another tail": sum(bool(line.flown) and line.planned_tail not in (None, line.tail) for line in flights),
    }
    changes = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count) or "all as scheduled"
    ferries = f" Ferries: {len(lines) - len(flights):,}." if len(lines) > len(flights) else ""
    return f"{counted(len(flights), 'flight')} still to leave: {changes}.{ferries} Changes are bold and shaded."


def _clock_notes(columns: Sequence[Column], lines: Sequence[_Line], clocks: LocalClocks) -> Iterator[str]:
    times = (cell for column in columns for cell in column.cells if isinstance(cell, LocalTime))
    days = " +1 is the day after the flight's date, and -1 the day before." if any(time.days for time in times) else ""
    yield f"Times are local at each airport.{days}"
    airports = sorted({airport for line in lines for airport in (line.leg.origin, line.leg.destination)})
    if unknown := [airport for airport in airports if not clocks.knows(airport)]:
        yield f"* The time zone of {some(unknown, 8)} is not known, so times there are on {clocks.zone_at(unknown[0])}."
