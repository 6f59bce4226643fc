"""The plan that changes are traced from: the schedule, or the announced plan."""

from collections import defaultdict
from collections.abc import Iterable

from flightrec.plan.legs import Leg, flight_leg
from flightrec.scenario.day import FOREVER, Aircraft, Announcement, Day, Flight


class Baseline:
    """A flight that the announced plan does not list is as scheduled. The rotations leave out its ferries."""

    def __init__(self, day: Day, *, is_announced: bool = False) -> None:
        self.is_announced = is_announced
        self._day = day
        self.rotations: defaultdict[str, list[Flight]] = defaultdict(list)
        for flight in sorted(day.open.values(), key=self.departure):
            if tail := self.tail(flight):
                self.rotations[tail].append(flight)
        self._previous: dict[Flight, Flight | None] = {}
        for tail, rotation in self.rotations.items() if is_announced else ():
            past = day.aircraft[tail].past
            self._previous.update(zip(rotation, [past[-1] if past else None, *rotation], strict=False))

    def _of(self, flight: Flight) -> Announcement:
        return self._day.in_force(flight) if self.is_announced else Announcement(flight.tail, flight.departure)

    def cancels(self, flight: Flight) -> bool:
        return self._of(flight).departure is None

    def tail(self, flight: Flight) -> str | None:
        return self._of(flight).tail

    def departure(self, flight: Flight) -> int:
        """The schedule's, for a flight that it cancels."""
        return max(flight.departure, self._of(flight).departure or flight.departure)

    def previous(self, flight: Flight) -> Flight | None:
        """The flight that its aircraft comes in on."""
        return self._previous.get(flight) if self.is_announced else flight.planned_previous

    def end_airport(self, aircraft: Aircraft) -> str:
        if not self.is_announced:
            return aircraft.end_airport
        rotation = self.rotations.get(aircraft.tail)
        return rotation[-1].destination if rotation else aircraft.airport

    def ferry(self, tail: str, origin: str, destination: str) -> Flight | None:
        """One that it ordered, as a flight, so that it can be put to the same obstacles."""
        route = self._day.ferry_routes.get((origin, destination))
        ordered = self._day.announced_ferries if self.is_announced else ()
        departure = next((ferry.departure for ferry in ordered if ferry[:3] == (tail, origin, destination)), None)
        if route is None or departure is None:
            return None
        return Flight(
            name=f"the ferry to {destination}",
            row=-1,
            origin=origin,
            destination=destination,
            departure=departure,
            block=route.minutes,
            tail=tail,
            type=self._day.aircraft[tail].type,
            max_delay=FOREVER,
            delay_cost=0,
            cancel_cost=0,
            swap_cost=0,
            passengers=0,
            through_turn=None,
        )

    def legs(self, flights: Iterable[Flight]) -> list[Leg]:
        return [flight_leg(flight, self.departure(flight)) for flight in flights]
