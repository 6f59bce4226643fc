"""An instance's flights and shuttles, and what the challenge has settled about each."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from flightrec.formats.datasets.roadef.records import DAY, MINUTE, Instance, Leg, Plane, leg_name


@dataclass(slots=True, eq=False)
class Planned:
    name: str
    date: datetime
    origin: str
    destination: str
    departure: datetime
    arrival: datetime
    haul: str | None
    plane: Plane | None  # None for a shuttle
    is_cancelled: bool
    fixed_delay: int | None  # where neither its time nor its tail may change
    first_leg: "Planned | None" = field(default=None, repr=False)

    @property
    def block(self) -> int:
        return (self.arrival - self.departure) // MINUTE

    @property
    def is_free(self) -> bool:
        return not self.is_cancelled and self.fixed_delay is None

    @property
    def leaves(self) -> datetime:
        """When a fixed flight leaves, and the soonest that a free one may."""
        return self.departure + (self.fixed_delay or 0) * MINUTE

    @property
    def lands(self) -> datetime:
        return self.arrival + (self.fixed_delay or 0) * MINUTE

    def has_left(self, start: datetime) -> bool:
        return not self.is_cancelled and self.leaves < start


Schedule = dict[Leg, Planned]


def list_schedule(instance: Instance) -> Schedule:
    schedule = {leg: _planned(instance, leg, tail) for leg, tail in instance.rotations.items()}
    for (number, date), flight in sorted(schedule.items(), key=lambda item: item[1].departure):
        previous = instance.services[number].previous
        if previous == "0" or not flight.plane:
            continue
        overnight = previous in instance.services and date + instance.services[previous].arrival > flight.departure
        flight.first_leg = schedule.get((previous, date - DAY if overnight else date))
        # A leg may only follow the one that it continues, so it is lost with it.
        if flight.is_free and (flight.first_leg is None or flight.first_leg.is_cancelled):
            flight.is_cancelled = True
    return schedule


def flights_of(schedule: Schedule) -> Iterator[tuple[Planned, Plane]]:
    return ((flight, flight.plane) for flight in schedule.values() if flight.plane)


def _planned(instance: Instance, leg: Leg, tail: str) -> Planned:
    service = instance.services[leg[0]]
    date = leg[1]
    plane = instance.planes.get(tail)
    route = instance.routes.get((service.origin, service.destination))
    delay = instance.delays.get(leg, 0)
    is_fixed = leg in instance.delays or date + service.departure < instance.config.start or plane is None
    return Planned(
        name=leg_name(leg),
        date=date,
        origin=service.origin,
        destination=service.destination,
        departure=date + service.departure,
        arrival=date + service.arrival,
        haul=route.haul if route else None,
        plane=plane,
        is_cancelled=delay < 0,
        fixed_delay=delay if is_fixed and delay >= 0 else None,
    )
