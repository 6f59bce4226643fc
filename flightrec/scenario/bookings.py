"""A scenario's passengers as plain records. Times are Unix minutes, and a cabin is its place in `Passengers.cabins`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


class BookedLeg(NamedTuple):
    flight: str  # or a ground service
    cabin: int


@dataclass(slots=True, eq=False)
class Booking:
    name: str
    size: int
    legs: tuple[BookedLeg, ...]
    origin: str
    destination: str
    via: str | None  # where a round trip stays longest
    earliest: int  # `not_before`, or its first leg's scheduled departure
    due: int
    minutes: int  # in the air or on the road, as booked
    cabin: int  # the best of its legs'
    delay_cost: float  # a passenger and minute
    cancel_cost: float  # a passenger
    max_delay: int
    legs_left: int = 0  # its first legs that have left with it: up to a cancelled one or a missed connection


class GroundService(NamedTuple):
    """A bus or a train. It runs as scheduled, and has room for all."""

    origin: str
    destination: str
    departure: int
    arrival: int


Timetable = Mapping[str, GroundService]  # flights too, as scheduled


class CompensationStep(NamedTuple):
    trip_minutes: int
    delay: int
    cost: float


class Downgrade(NamedTuple):
    """None matches anything."""

    booked: int | None
    cabin: int | None
    haul: str | None
    cost: float


@dataclass(eq=False)
class Passengers:
    bookings: dict[str, Booking]
    cabins: list[str | None]  # the best first; one with no name where there is no `cabins` table
    ground: dict[str, GroundService]
    connections: dict[str, int]  # of the airports that have their own
    compensation: list[CompensationStep]  # ascending
    downgrades: list[Downgrade]
    booked_seats: dict[str, list[int]]  # by flight and cabin; the lowest is made up to any `flight_seats`

    def airports(self) -> set[str]:
        ends = {airport for service in self.ground.values() for airport in (service.origin, service.destination)}
        return ends | {airport for b in self.bookings.values() for airport in (b.destination, b.via) if airport}
