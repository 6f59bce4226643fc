"""Where an aircraft stands between its legs. Times are Unix minutes."""

from collections.abc import Sequence
from typing import NamedTuple

from flightrec.plan.legs import Leg
from flightrec.scenario.day import FOREVER, Aircraft, Maintenance


class Stay(NamedTuple):
    tail: str
    airport: str
    since: int
    until: int
    brought_by: str | None  # an open flight or a ferry; None where no plan had a say in it

    def allows(self, due: Maintenance) -> bool:
        minutes = min(due.end, self.until) - max(due.start, self.since)
        return self.airport == due.airport and minutes >= due.minutes


def list_stays(aircraft: Aircraft, legs: Sequence[Leg]) -> list[Stay]:
    """The stay before each past flight and before each of `legs`, and then the one that never ends."""
    arrivals: list[tuple[str, int, str | None]] = [(aircraft.first_airport, -FOREVER, None)]
    arrivals += [(flight.destination, flight.landed, None) for flight in aircraft.past]
    arrivals += [(leg.destination, leg.arrival, leg.name) for leg in legs]
    departures = [*(flight.left for flight in aircraft.past), *(leg.departure for leg in legs), FOREVER]
    return [
        Stay(aircraft.tail, airport, since, until, brought_by)
        for (airport, since, brought_by), until in zip(arrivals, departures, strict=True)
    ]


def coming_stays(aircraft: Aircraft, legs: Sequence[Leg]) -> list[Stay]:
    """Those that are not over when recovery starts: one before each of `legs`, and the last."""
    return list_stays(aircraft, legs)[len(aircraft.past) :]
