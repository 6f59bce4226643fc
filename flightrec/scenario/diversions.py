"""What a diversion makes of the bookings on that flight."""

from collections.abc import Mapping, Sequence

from flightrec.scenario.bookings import BookedLeg, Booking, Timetable
from flightrec.scenario.day import Flight


class Diversions:
    """False on a day that has none. In `timetable`, a diverted flight ends where it landed."""

    def __init__(self, flights: Mapping[str, Flight], timetable: Timetable) -> None:
        self.flights = sorted((flight for flight in flights.values() if flight.bound_for), key=lambda f: f.left)
        self._timetable = timetable
        self._diverted = {flight.name: flight for flight in self.flights}
        self._onward = {flight.name: _onward_leg(flight, flights) for flight in self.flights}

    def __bool__(self) -> bool:
        return bool(self.flights)

    def as_sold(self) -> Timetable:
        sold = {f.name: self._timetable[f.name]._replace(destination=f.planned_destination) for f in self.flights}
        return {**self._timetable, **sold} if sold else self._timetable

    def rerouted(self, booking: Booking, legs: Sequence[BookedLeg], *, is_as_sold: bool) -> tuple[BookedLeg, ...]:
        """With the onward leg after a diverted one. Where there is none, the legs end where it landed.

        A booking that an earlier wave has changed shows what it took, so it is put on no leg that has left.
        """
        found = list(legs)
        for place, leg in enumerate(found):  # also over the onward legs, which may be diverted in turn
            if flight := self._diverted.get(leg.flight):
                so_far = tuple(found[: place + 1])
                rest = found[place + 1 :]
                if flight.destination == booking.destination and self._has_visited(booking.via, so_far):
                    return so_far  # by luck
                if rest and rest[0].flight not in self._timetable:  # a ferry that has yet to leave
                    break
                needed_at = self._timetable[rest[0].flight].origin if rest else booking.destination
                if needed_at == flight.bound_for:
                    onward = self._onward[flight.name]
                    if onward is None or (onward.landed and not is_as_sold):
                        return so_far
                    found.insert(place + 1, leg._replace(flight=onward.name))
        return tuple(found)

    def _has_visited(self, via: str | None, legs: Sequence[BookedLeg]) -> bool:
        return via is None or any(self._timetable[leg.flight].destination == via for leg in legs)


def _onward_leg(diverted: Flight, flights: Mapping[str, Flight]) -> Flight | None:
    """Its recovery leg, or else its aircraft's first later flight from where it landed to where it was bound."""
    route = (diverted.destination, diverted.bound_for)
    onward = [flight for flight in flights.values() if (flight.origin, flight.planned_destination) == route]
    own = [f for f in onward if (f.flown_by or f.tail) == diverted.flown_by and f.departure > diverted.departure]
    recovery = next((flight for flight in onward if flight.recovers is diverted), None)
    return recovery or min(own, key=lambda flight: flight.departure, default=None)
