"""A passenger plan's rows as groups, with whatever is wrong with the rows themselves."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa

from flightrec.plan.passengers.rides import Ride
from flightrec.plan.verdict import Violation
from flightrec.scenario.arrays import list_values
from flightrec.scenario.bookings import BookedLeg, Booking, Passengers

_COLUMNS = ("itinerary", "group", "passengers", "flight", "cabin", "status")


class Seat(NamedTuple):
    ride: Ride
    cabin: int


class Group(NamedTuple):
    """Passengers of one booking who travel together."""

    booking: Booking
    size: int
    seats: list[Seat]  # in the order travelled, those that have left included; none if it is stranded

    @property
    def delay(self) -> int:
        return max(0, self.seats[-1].ride.arrival - self.booking.due) if self.seats else 0

    @property
    def is_rebooked(self) -> bool:
        return bool(self.seats) and [seat.ride.name for seat in self.seats] != [leg.flight for leg in self.booking.legs]

    @property
    def is_as_booked(self) -> bool:
        return sit_as_booked(self.seats, self.booking.legs)


def sit_as_booked(seats: Sequence[Seat], legs: Sequence[BookedLeg]) -> bool:
    return len(legs) == len(seats) and all(
        ride.name == leg.flight and (cabin == leg.cabin or ride.seats is None)
        for (ride, cabin), leg in zip(seats, legs, strict=True)
    )


def read_groups(
    passengers: Passengers, rides: Mapping[str, Ride], plan: pa.Table
) -> tuple[list[Group], list[Violation]]:
    """A group with a leg that does not fly is left out, as it can be neither followed nor costed."""
    cabins = {name: number for number, name in enumerate(passengers.cabins)}
    cabins.setdefault(None, len(passengers.cabins) - 1)
    listed = defaultdict(list)
    for itinerary, number, *row in zip(*(list_values(plan[name]) for name in _COLUMNS), strict=True):
        listed[itinerary, number].append(row)
    groups = []
    violations = []
    counted: Counter[str] = Counter()

    def reject(rule: str, itinerary: str, text: str, flight: str | None = None) -> None:
        violations.append(Violation(rule=rule, flight=flight, message=f"itinerary {itinerary} {text}"))

    for (itinerary, number), rows in listed.items():
        booking = passengers.bookings.get(itinerary)
        if booking is None:
            reject("booking", itinerary, "is no booking of the scenario")
            continue
        size = rows[0][0]
        counted[itinerary] += size
        faults = len(violations)
        seats = []
        for row_size, flight, cabin, status in rows:
            if row_size != size or size < 0:
                reject("booking", itinerary, f"has {size} and {row_size} passengers in group {number}")
            elif status == "stranded":
                if len(rows) > 1:
                    reject("trip", itinerary, f"has legs in group {number}, which is stranded")
            elif flight not in rides:
                reject("trip", itinerary, f"takes {flight}, which does not fly or carries no passengers", flight)
            elif cabin not in cabins:
                reject("seats", itinerary, f"sits in cabin {cabin} on {flight}, but there is no such cabin", flight)
            else:
                seats.append(Seat(rides[flight], cabins[cabin]))
        if len(violations) == faults and size:
            seats.sort(key=lambda seat: seat.ride.departure)
            groups.append(Group(booking, size, seats))
    for name, booking in passengers.bookings.items():
        if counted[name] != booking.size:
            reject("booking", name, f"has {counted[name]} passengers in the plan, but {booking.size} are booked")
    return groups, violations
