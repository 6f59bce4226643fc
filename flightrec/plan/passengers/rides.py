"""All that a passenger can take under one plan: flights, ground services and ferries. Times are Unix minutes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flightrec.plan.decisions import Decisions
from flightrec.scenario.bookings import Passengers
from flightrec.scenario.crews import SEATS_A_CREW
from flightrec.scenario.day import Day


class Ride(NamedTuple):
    name: str
    origin: str
    destination: str
    departure: int
    arrival: int
    seats: Sequence[int] | None  # by cabin; None on the ground, where there are no cabins and no limit
    haul: str | None = None
    has_left: bool = False


def list_rides(
    day: Day, passengers: Passengers, decisions: Decisions, deadheads: Mapping[str, int] | None = None
) -> dict[str, Ride]:
    """`deadheads` counts the crews that ride on each open flight."""
    nobody = [0] * len(passengers.cabins)

    def seats(flight: str | None, tail: str | None) -> Sequence[int]:
        own = day.aircraft[tail].cabin_seats if tail else None
        if own and flight and deadheads and flight in deadheads:
            return _without(own, SEATS_A_CREW * deadheads[flight])
        return own or (passengers.booked_seats[flight] if flight else nobody)

    rides = {
        name: Ride(name, *service, None, has_left=service.departure < day.start)
        for name, service in passengers.ground.items()
    }
    for name, f in day.flights.items():
        if name not in day.open and not f.must_cancel:
            rides[name] = Ride(
                name, f.origin, f.destination, f.departure, f.departure + f.block, seats(name, f.tail), f.haul
            )
    for f in day.past:
        rides[f.name] = Ride(f.name, f.origin, f.destination, f.left, f.landed, seats(f.name, f.flown_by), f.haul, True)
    for tail, legs in decisions.routes.items():
        for leg in legs:
            if leg.flight:
                rides[leg.name] = Ride(*leg[:5], seats(leg.name, tail), leg.flight.haul)
            elif day.settings.passengers.on_ferries and (route := day.ferry_routes.get((leg.origin, leg.destination))):
                rides.setdefault(leg.name, Ride(*leg[:5], seats(None, tail), route.haul))
    return rides


def _without(seats: Sequence[int], taken: int) -> list[int]:
    """From the lowest cabin, which is the last, up."""
    return [max(0, min(own, sum(seats[cabin:]) - taken)) for cabin, own in enumerate(seats)]


def connection_time(day: Day, passengers: Passengers, airport: str) -> int:
    return passengers.connections.get(airport, day.settings.passengers.connection)
