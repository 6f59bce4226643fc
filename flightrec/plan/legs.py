"""A flight or a ferry as it is flown. Times are Unix minutes."""

from collections.abc import Sequence
from typing import NamedTuple

from flightrec.scenario.day import Aircraft, Day, Flight


class Leg(NamedTuple):
    name: str
    origin: str
    destination: str
    departure: int
    arrival: int
    flight: Flight | None  # None for a ferry


def flight_leg(flight: Flight, departure: int) -> Leg:
    return Leg(flight.name, flight.origin, flight.destination, departure, departure + flight.block, flight)


def ferry_leg(day: Day, name: str, origin: str, destination: str, departure: int) -> Leg:
    """A ferry. One on a route that is not allowed takes no time, and breaks the `ferry` rule."""
    route = day.ferry_routes.get((origin, destination))
    return Leg(name, origin, destination, departure, departure + (route.minutes if route else 0), None)


def past_leg(flight: Flight) -> Leg:
    return Leg(flight.name, flight.origin, flight.destination, flight.left, flight.landed, flight)


def last_leg(aircraft: Aircraft, flown: Sequence[Leg] = ()) -> Leg | None:
    """The one that the aircraft comes in on after these open legs. With none, it is its last past flight."""
    if flown:
        return flown[-1]
    return past_leg(aircraft.past[-1]) if aircraft.past else None
