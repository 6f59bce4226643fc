"""A scenario as plain records: what is past, what is open, and where each aircraft stands. Times are Unix minutes."""

from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from functools import cached_property
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.bookings import Passengers
from flightrec.scenario.crews import Crews
from flightrec.scenario.settings import Settings

FOREVER = 10**10


@dataclass(slots=True, eq=False)
class Flight:
    name: str
    row: int  # in the scenario's flights table
    origin: str
    destination: str
    departure: int  # as scheduled
    block: int
    tail: str | None  # as planned
    type: str
    max_delay: int
    delay_cost: float  # a minute, passengers included
    cancel_cost: float  # passengers included
    swap_cost: float
    passengers: int
    through_turn: int | None
    haul: str | None = None
    held: int = 0  # minutes, by a `delay` disruption
    must_cancel: bool = False
    planned_previous: "Flight | None" = field(default=None, repr=False)
    # None too where the earlier leg is dropped, cancelled by a disruption or diverted: this is then an ordinary flight.
    through_from: "Flight | None" = field(default=None, repr=False)
    recovers: "Flight | None" = field(default=None, repr=False)  # the diverted flight that this one completes
    # The rest are set on past flights only.
    left: int = 0
    landed: int = 0
    flown_by: str | None = None
    bound_for: str | None = None  # if it was diverted; `destination` is then where it lands

    @property
    def planned_destination(self) -> str:
        return self.bound_for or self.destination


class Maintenance(NamedTuple):
    airport: str
    start: int
    end: int
    minutes: int
    # The most block minutes, and legs, from the start of recovery until the first stay that does it.
    flight_minutes: int = FOREVER
    cycles: int = FOREVER


@dataclass(slots=True, eq=False)
class Aircraft:
    tail: str
    type: str
    family: str | None
    seats: int | None
    range: int  # the longest block time; FOREVER for no limit
    available_from: int
    available_until: int
    first_airport: str  # before its past flights
    airport: str  # after them
    end_airport: str
    base_type: str | None = None
    hourly_cost: float = 0
    cabin_seats: tuple[int, ...] | None = None  # by `Passengers.cabins`; set only where passengers are rebooked
    past: list[Flight] = field(default_factory=list)  # in the order flown
    outages: list[tuple[int, int]] = field(default_factory=list)
    maintenance: list[Maintenance] = field(default_factory=list)


class Slot(NamedTuple):
    """One period of one airport limit, or one step of it. Past flights are not yet taken off `limit`."""

    kind: str
    airport: str
    start: int
    end: int
    limit: int
    is_step: bool = False  # of an even spread
    is_reopening: bool = False  # it comes from `reopening_rate`, and from no row of `disruptions`


class ParkingLimit(NamedTuple):
    """No aircraft may come to stand at the airport so that more than `limit` do, at any minute of the interval."""

    airport: str
    start: int
    end: int
    limit: int


class Restriction(NamedTuple):
    """Bars the aircraft that match `tail` and `type` from the legs that match the rest. None matches anything."""

    tail: str | None
    type: str | None
    airport: str | None
    origin: str | None
    destination: str | None
    flight: str | None


class FerryRoute(NamedTuple):
    minutes: int
    cost: float
    haul: str | None = None


class Lock(NamedTuple):
    tail: str | None
    departure: int | None


class Announcement(NamedTuple):
    """A flight in the plan in force. Both are None where it was announced as cancelled."""

    tail: str | None
    departure: int | None


class AnnouncedFerry(NamedTuple):
    tail: str
    origin: str
    destination: str
    departure: int


class Term(NamedTuple):
    flight: str
    measure: str
    coefficient: float


class SideConstraint(NamedTuple):
    name: str
    terms: list[Term]  # of open flights only
    at_least: float
    at_most: float


class Circumstances(NamedTuple):
    """The tables that a turn model predicts from."""

    flights: pa.Table
    weather: pa.Table
    airports: pa.Table


@dataclass(eq=False)
class Day:
    """Read-only once built. `open` is in order of scheduled departure and `aircraft` in order of tail."""

    settings: Settings
    start: int
    end: int
    flights: dict[str, Flight]  # every listed one: past, dropped, open and untouched
    open: dict[str, Flight]
    past: list[Flight]
    aircraft: dict[str, Aircraft]
    fliers: dict[str, list[str]]  # for each planned type, the types that may fly it: itself and its family
    closures: dict[str, list[tuple[int, int]]]  # by airport; curfews are spelt out day by day
    slots: list[Slot]
    parking_limits: list[ParkingLimit]  # daily ones are spelt out, up to a day after every aircraft has landed
    restrictions: list[Restriction]
    ferry_routes: dict[tuple[str, str], FerryRoute]  # by origin and destination; empty while ferries are off
    locks: dict[str, Lock]  # of open flights
    announced: dict[str, Announcement]  # of open flights
    announced_ferries: list[AnnouncedFerry]  # that have yet to leave
    constraints: list[SideConstraint]
    clocks: dict[str, tzinfo]  # the scenario's clock at each airport: one zone unless `timezone` is "local"
    circumstances: Circumstances
    passengers: Passengers | None = None  # None unless they are rebooked
    crews: Crews | None = None  # None unless there are pairings

    @property
    def notice_ends(self) -> int:
        """The first minute at which a leg that needs notice may leave."""
        return self.start + self.settings.notice

    def in_force(self, flight: Flight) -> Announcement:
        """As announced, or else as scheduled."""
        return self.announced.get(flight.name) or Announcement(flight.tail, flight.departure)

    @property
    def dropped(self) -> list[Flight]:
        """The cancelled flights that would have been past."""
        flights = self.flights.values()
        return [f for f in flights if f.must_cancel and f.departure < self.end and f.name not in self.open]

    @cached_property
    def restrictions_by_subject(self) -> dict[tuple[str | None, str | None], list[Restriction]]:
        """By the tail and the flight that they name, since there may be thousands."""
        found: dict[tuple[str | None, str | None], list[Restriction]] = {}
        for restriction in self.restrictions:
            found.setdefault((restriction.tail, restriction.flight), []).append(restriction)
        return found

    @cached_property
    def planned_next(self) -> dict[str, Flight]:
        """By flight: the open one that its tail is planned to fly next."""
        return {flight.planned_previous.name: flight for flight in self.open.values() if flight.planned_previous}

    @cached_property
    def has_hourly_costs(self) -> bool:
        return any(plane.hourly_cost for plane in self.aircraft.values())


def unix_minute(moment: datetime) -> int:
    return int(moment.timestamp()) // 60
