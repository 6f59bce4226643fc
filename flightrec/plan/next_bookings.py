"""The passengers as they stand at a later moment: each group that has yet to arrive is a booking. Unix minutes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import pyarrow as pa

from flightrec.plan.next_wave import Row, as_rows, as_table
from flightrec.plan.passengers.groups import Group
from flightrec.plan.passengers.rides import connection_time
from flightrec.scenario.bookings import BookedLeg, Booking, Passengers
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.diversions import Diversions
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.resolve_passengers import timetable_of


class NextBookings:
    """`later` is the day at that moment, and `ferries` has the names there of the ferries that have left."""

    def __init__(self, day: Day, passengers: Passengers, later: Day, ferries: Mapping[str, str]) -> None:
        self._day = day
        self._passengers = passengers
        self._ferries = ferries
        self._timetable = timetable_of(later.flights, passengers.ground)
        self._diversions = Diversions(later.flights, self._timetable)
        self._gone = {flight.name: (flight.left, flight.landed) for flight in later.past}
        self._gone |= {name: bus[2:] for name, bus in passengers.ground.items() if bus.departure < later.start}

    def itineraries(self, groups: Sequence[Group]) -> list[Row]:
        rows = []
        for name, group in zip(self._names(groups), groups, strict=True):
            booking = group.booking
            legs, earliest = self._legs_held(group)
            travelled = self._travelled(legs, earliest)
            visited = [self._timetable[leg.flight].destination for leg in travelled]
            if visited[-1:] == [booking.destination] and booking.via in (None, *visited):
                continue
            terms = {"not_before": None if travelled else earliest, **self._terms(booking)}
            for flight, cabin in legs:
                cabin_name = self._passengers.cabins[booking.cabin if flight in self._passengers.ground else cabin]
                rows.append(
                    {"itinerary": name, "flight": flight, "passengers": group.size, "cabin": cabin_name} | terms
                )
                terms = {}
        return rows

    def _names(self, groups: Sequence[Group]) -> Iterator[str]:
        """A booking that was split gives NAME/1, NAME/2 and so on."""
        parts = Counter(group.booking for group in groups)
        taken = set(self._passengers.bookings)
        for booking, _, _ in groups:
            name = booking.name
            if parts[booking] > 1:
                taken.add(name := next(new for number in count(1) if (new := f"{booking.name}/{number}") not in taken))
            yield name

    def _terms(self, booking: Booking) -> Row:
        """What was sold. A cell that only repeats a setting stays blank, so that it still follows the setting."""
        settings = self._day.settings
        own = {
            "delay_cost": (booking.delay_cost, settings.costs.trip_delay),
            "cancel_cost": (booking.cancel_cost, settings.costs.stranded),
            "max_delay": (booking.max_delay, settings.passengers.max_delay),
        }
        sold = {"due": booking.due, "destination": booking.destination, "via": booking.via}
        return sold | {"trip_minutes": booking.minutes} | {k: v for k, (v, usual) in own.items() if v != usual}

    def _legs_held(self, group: Group) -> tuple[Sequence[BookedLeg], int]:
        """With the first minute at which it may start. Nobody can be booked on a ferry that may never leave."""
        booking = group.booking
        planned = self._rerouted(
            booking, [BookedLeg(self._ferries.get(ride.name, ride.name), cabin) for ride, cabin in group.seats]
        )
        if planned and all(leg.flight in self._timetable for leg in planned):
            return planned, booking.earliest
        travelled = self._travelled(planned or booking.legs[: booking.legs_left], booking.earliest)
        booked = self._rerouted(booking, booking.legs)
        is_listed = [leg.flight in self._timetable for leg in booked]
        old = booked[: [*is_listed, False].index(False)]
        would_have = self._travelled(old, booking.earliest)
        if travelled:
            return old if would_have == travelled else travelled, booking.earliest
        if not old:
            problem = f"Itinerary {booking.name} starts on {booking.legs[0].flight}, which turns out not to have left"
            raise InputError(Fault(problem, fix="Plan again from the scenario before that ferry left"))
        if would_have:  # its first leg has left without it
            first = old[0].flight
            return old, max(self._gone[first][0], self._timetable[first].departure) + 1
        return old, booking.earliest

    def _rerouted(self, booking: Booking, legs: Sequence[BookedLeg]) -> Sequence[BookedLeg]:
        """A diversion may be news, or turn out not to have happened, and then its recovery leg is gone."""
        gone = (self._day.flights.get(leg.flight) for leg in legs if leg.flight not in self._timetable)
        needless = {flight.name for flight in gone if flight and flight.recovers}
        kept = [leg for leg in legs if leg.flight not in needless]
        return self._diversions.rerouted(booking, kept, is_as_sold=False)

    def _travelled(self, legs: Sequence[BookedLeg], earliest: int) -> list[BookedLeg]:
        """Those that have left with it, as the scenario will count them."""
        travelled: list[BookedLeg] = []
        first = self._timetable.get(legs[0].flight) if legs else None
        ready = earliest if first and earliest > first.departure else -FOREVER
        for leg in legs:
            left, landed = self._gone.get(leg.flight, (None, 0))
            if left is None or left < ready:
                break
            travelled.append(leg)
            ready = landed + connection_time(self._day, self._passengers, self._timetable[leg.flight].destination)
        return travelled

    def flights(self, flights: pa.Table, itineraries: Sequence[Row]) -> pa.Table:
        """Every passenger is now in `itineraries`, and a flight whose seats were its bookings keeps that many."""
        loads: Counter[str] = Counter()
        for row in itineraries:
            loads[row["flight"]] += row["passengers"]
        unseated = {aircraft.type for aircraft in self._day.aircraft.values() if not aircraft.cabin_seats}
        rows = as_rows(flights)
        for row in rows:
            name = row["flight"]
            if row["passengers"] is not None:
                row["passengers"] = loads[name]
            flight = None if name in self._gone else self._day.flights.get(name)
            if flight and (flight.tail is None or unseated.intersection(self._day.fliers[flight.type])):
                row["flight_seats"] = sum(self._passengers.booked_seats[name])
        return as_table("flights", rows)
