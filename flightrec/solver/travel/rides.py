"""What passengers can take. Open flights come first, with their numbers as legs; then fixed rides; then ferries."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from flightrec_kernels.travel.arrays import CABINS, NEVER, RIDE, UNLIMITED

from flightrec.scenario.arrays import list_values
from flightrec.scenario.bookings import Passengers
from flightrec.scenario.crews import SEATS_A_CREW
from flightrec.scenario.day import Day
from flightrec.solver.instance.legs import clamp


class Timetable(NamedTuple):
    """The rides under one plan."""

    rides: np.ndarray
    ferries: list[str]  # the names of the last rides


def records(count: int, fields: np.dtype) -> np.ndarray:
    """Zeroes, whose fields read as attributes with the JIT off too."""
    return np.zeros(count, fields).view(np.recarray)


class RideBook:
    """Numbers the rides, airports and hauls. Times count from `zero`, as the legs' do."""

    def __init__(self, day: Day, passengers: Passengers) -> None:
        self.day = day
        self.passengers = passengers
        self.zero = day.start // 60 * 60
        self.airports = {airport: number for number, airport in enumerate(day.clocks)}
        hauls = dict.fromkeys([None, *(row.haul for row in passengers.downgrades)])
        self.hauls = {haul: number for number, haul in enumerate(hauls)}
        settled = {*day.open, *(flight.name for flight in day.past)}
        later = [flight for name, flight in day.flights.items() if name not in settled and not flight.must_cancel]
        ground = {name: service for name, service in passengers.ground.items() if service.departure >= day.start}
        self.names = [*day.open, *(flight.name for flight in later), *ground]
        self.number = {name: number for number, name in enumerate(self.names)}
        self.first_ground = len(self.names) - len(ground)

        flights = [*day.open.values(), *later]
        rides = self.blank_rides(
            [(f.origin, f.destination, f.block, f.haul) for f in flights]
            + [(each.origin, each.destination, each.arrival - each.departure, None) for each in ground.values()]
        )
        fixed = [*(flight.departure for flight in later), *(service.departure for service in ground.values())]
        rides["departure"][len(day.open) :] = clamp(np.array(fixed, np.int64) - self.zero)
        rides["seats"][: len(flights)] = _padded(passengers.booked_seats[flight.name] for flight in flights)
        self._seat(rides, enumerate((flight.tail for flight in later), len(day.open)))
        rides["seats"][self.first_ground :, 0] = UNLIMITED  # one cabin, and the best, so that nobody is downgraded
        self.unflown = rides  # no open flight goes yet, and each has the seats that are booked on it

    def blank_rides(self, routes: list[tuple[str, str, int, str | None]]) -> np.ndarray:
        """From origins, destinations, blocks and hauls. They do not go, and have no seats."""
        rides = records(len(routes), RIDE)
        rides["departure"] = NEVER
        rides["origin"] = [self.airports[origin] for origin, _, _, _ in routes]
        rides["destination"] = [self.airports[destination] for _, destination, _, _ in routes]
        rides["block"] = [block for _, _, block, _ in routes]
        rides["haul"] = [self.hauls.get(haul, 0) for _, _, _, haul in routes]
        return rides

    def cabin_seats(self, tails: Iterable[str]) -> np.ndarray:
        """By [tail, cabin]. All are -1 where they are not known: a flight then keeps the seats of `unflown`."""
        return _padded(self.day.aircraft[tail].cabin_seats or [-1] * CABINS for tail in tails)

    def timetable(self, plan: pa.Table, deadheads: Mapping[str, int] | None = None) -> Timetable:
        """`plan` is valid, and has the columns of `schema.PLAN`. `deadheads` counts the crews that ride on a flight."""
        day = self.day
        columns = (
            list_values(plan[name]) for name in ("flight", "status", "tail", "origin", "destination", "departure")
        )
        flown = []
        ferries: list[str] = []
        routes = []
        for name, status, tail, origin, destination, departure in zip(*columns, strict=True):
            if status == "flown" and name in day.open:
                flown.append((self.number[name], tail, departure))
            elif status == "ferry" and day.settings.passengers.on_ferries and departure >= day.start:
                route = day.ferry_routes[origin, destination]
                flown.append((len(self.names) + len(ferries), tail, departure))
                ferries.append(name)
                routes.append((origin, destination, route.minutes, route.haul))
        rides = np.concatenate([self.unflown, self.blank_rides(routes)]).view(np.recarray)
        rides["departure"][[ride for ride, _, _ in flown]] = [departure - self.zero for _, _, departure in flown]
        self._seat(rides, ((ride, tail) for ride, tail, _ in flown))
        if deadheads:
            for ride, tail, _ in flown:
                if ride < len(day.open) and day.aircraft[tail].cabin_seats:
                    _give_to_crews(rides["seats"][ride], deadheads.get(self.names[ride], 0))
        return Timetable(rides, ferries)

    def times_of_past(self) -> dict[str, tuple[int, int]]:
        """The Unix minutes at which each ride that has left did so, and arrives."""
        ground = self.passengers.ground.items()
        times = {name: (service.departure, service.arrival) for name, service in ground if name not in self.number}
        return times | {flight.name: (flight.left, flight.landed) for flight in self.day.past}

    def _seat(self, rides: np.ndarray, tails: Iterable[tuple[int, str | None]]) -> None:
        known = [(ride, tail) for ride, tail in tails if tail and self.day.aircraft[tail].cabin_seats]
        rides["seats"][[ride for ride, _ in known]] = self.cabin_seats(tail for _, tail in known)


def _give_to_crews(seats: np.ndarray, crews: int) -> None:
    wanted = SEATS_A_CREW * crews
    for cabin in reversed(range(CABINS)):
        given = min(wanted, seats[cabin])
        seats[cabin] -= given
        wanted -= given


def _padded(seats: Iterable[Iterable[int]]) -> np.ndarray:
    return np.array([[*own, *[0] * CABINS][:CABINS] for own in seats], np.int32).reshape(-1, CABINS)
