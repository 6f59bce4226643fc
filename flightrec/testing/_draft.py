"""A scenario while it is being drawn: plain rows, with times in minutes from the start of recovery."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, TypeVar

from hypothesis import strategies as st

from flightrec.geography.zones import load_zone
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS, TIME

Row = dict[str, Any]
T = TypeVar("T")


@dataclass
class Draft:
    """Every choice goes through `draw`, and its first or lowest option is the one that examples shrink to."""

    draw: st.DrawFn
    features: frozenset[str]
    start: datetime
    zones: dict[str, str]
    end: int = 0
    most_flights: int = 0  # a feature that need not add a flight does so only below this
    connection_times: dict[str, int] = field(default_factory=dict)  # by airport
    settings: Row = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)
    tables: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))

    @property
    def flights(self) -> list[Row]:
        return self.tables["flights"]

    @property
    def aircraft(self) -> list[Row]:
        return self.tables["aircraft"]

    def number(self, least: int, most: int) -> int:
        return self.draw(st.integers(least, max(least, most)))

    def pick(self, *options: T) -> T:
        return options[self.number(0, len(options) - 1)]

    def maybe(self, value: T) -> T | None:
        return self.pick(None, value)

    def times(self, most: int) -> range:
        return range(self.number(1, most))

    def add(self, table: str, **row: Any) -> None:
        self.tables[table].append(row)

    def disrupt(self, kind: str, target: str, **row: Any) -> None:
        self.add("disruptions", kind=kind, target=target, **row)

    def coming_flights(self) -> list[Row]:
        """The flights with a tail that are due from the start on. There is always one."""
        return [flight for flight in self.flights if flight["departure"] >= 0 and flight["tail"]]

    def some_flight(self) -> Row:
        return self.pick(*self.coming_flights())

    def connections(self) -> list[tuple[Row, Row]]:
        rotations = ([f for f in self.flights if f["tail"] == aircraft["tail"]] for aircraft in self.aircraft)
        return [pair for rotation in rotations for pair in pairwise(rotation)]

    def aircraft_of(self, flight: Row) -> Row:
        return next(aircraft for aircraft in self.aircraft if aircraft["tail"] == flight["tail"])

    def moment(self, minute: int) -> datetime:
        return self.start + timedelta(minutes=minute)

    def local(self, airport: str, minute: int) -> datetime:
        return self.moment(minute).astimezone(load_zone(self.zones[airport]))

    def arguments(self) -> Row:
        """What `Scenario` takes, in a form whose repr can be pasted into a test."""
        tables = {name: [self._spelt_out(name, row) for row in rows] for name, rows in self.tables.items() if rows}
        window = {"start": self.start.isoformat(), "end": self.moment(self.end).isoformat()}
        airports = [
            self._spelt_out("airports", {"airport": at, "timezone": zone, "connection": self.connection_times.get(at)})
            for at, zone in self.zones.items()
        ]
        return {**tables, "airports": airports, **window, **self.settings, "costs": self.costs}

    def build(self) -> Scenario:
        return Scenario(**self.arguments())

    def _spelt_out(self, table: str, row: Row) -> Row:
        return {
            column: self.moment(value).isoformat() if SCHEMAS[table].field(column).type == TIME else value
            for column, value in row.items()
            if value is not None
        }
