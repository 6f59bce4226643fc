"""A ROADEF 2009 instance, as records. Times are UTC."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

SHUTTLE = "TranspCom"
CABINS = ("F", "B", "E")  # the best first
HAULS = ("D", "C", "I")  # domestic, continental, intercontinental
MINUTE = timedelta(minutes=1)
DAY = timedelta(days=1)

Row = dict[str, Any]
Leg = tuple[str, datetime]  # a flight's number and date
Rates = dict[tuple[str, str], float]  # by cabin and route type


class Config(NamedTuple):
    start: datetime
    end: datetime
    delay: Rates
    cancel: dict[str, Rates]  # for outbound (A) and return (R) trips
    downgrade: dict[tuple[str, str, str], float]  # by booked cabin, cabin and route type
    missing_aircraft: float
    other_model: float
    other_seating: float
    operating_weight: float  # of legal costs too
    passenger_weight: float
    position_weight: float


class Check(NamedTuple):
    """A maintenance."""

    airport: str
    start: datetime
    end: datetime
    allowance: int  # flying minutes before it


class Plane(NamedTuple):
    tail: str
    model: str
    family: str
    seats: tuple[int, ...]  # by `CABINS`
    range: int
    hourly_cost: float
    turn: int
    through_turn: int
    airport: str
    maintenance: Check | None


class Service(NamedTuple):
    origin: str
    destination: str
    departure: timedelta
    arrival: timedelta
    previous: str


class Route(NamedTuple):
    minutes: int
    haul: str


class Itinerary(NamedTuple):
    name: str
    direction: str
    fare: float
    passengers: int
    legs: list[tuple[Leg, str]]  # each with its cabin


class Band(NamedTuple):
    """Hourly limits that repeat each day."""

    departures: int
    arrivals: int
    start: timedelta
    end: timedelta


class Cut(NamedTuple):
    """Hourly limits that replace the daily ones for a while."""

    airport: str
    start: datetime
    end: datetime
    departures: int
    arrivals: int


class Need(NamedTuple):
    """One aircraft that is needed at the end."""

    airport: str
    model: str
    seats: tuple[int, ...]


@dataclass
class Instance:
    config: Config
    planes: dict[str, Plane]  # without the shuttles
    services: dict[str, Service]
    rotations: dict[Leg, str]
    routes: dict[tuple[str, str], Route]
    itineraries: list[Itinerary]
    bands: dict[str, list[Band]]
    needs: list[Need]
    delays: dict[Leg, int]  # -1 is a cancellation
    outages: list[tuple[str, datetime, datetime]]
    cuts: list[Cut]


def leg_name(leg: Leg) -> str:
    """What a scenario calls the flight or the shuttle."""
    return f"{leg[0]}-{_date_name(leg[1])}"


@lru_cache(maxsize=1024)
def _date_name(date: datetime) -> str:
    return f"{date:%Y%m%d}"


def midnight(moment: datetime) -> datetime:
    return moment.replace(hour=0, minute=0)
