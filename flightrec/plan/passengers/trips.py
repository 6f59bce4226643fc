"""One group's trip: the rules that it breaks and what it costs. Times are Unix minutes."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from flightrec.plan.passengers.groups import Group, Seat, sit_as_booked
from flightrec.plan.passengers.rides import Ride, connection_time
from flightrec.scenario.bookings import Booking, Passengers
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Day

_Broken = Iterator[tuple[str, str | None, str]]  # a rule, a flight, and the rest of a sentence about the booking


def trip_faults(day: Day, passengers: Passengers, rides: Mapping[str, Ride], group: Group) -> _Broken:
    booking, _, seats = group
    gone = booking.legs[: booking.legs_left]
    has_arrived = len(gone) == len(booking.legs) and rides[gone[-1].flight].destination == booking.destination
    if not seats:
        if has_arrived:
            yield "trip", None, "is stranded, but all its legs have left"
        return
    if gone and not sit_as_booked(seats[: len(gone)], gone):
        yield "trip", gone[0].flight, f"must begin as booked on {', '.join(leg.flight for leg in gone)}, which left"
    for ride, _ in seats[len(gone) :]:
        if ride.has_left:
            yield "trip", ride.name, f"takes {ride.name}, which left without it"
    first = seats[0].ride
    if first.origin != booking.origin:
        yield "trip", first.name, f"starts at {first.origin}, not at {booking.origin}"
    if not gone and first.departure < booking.earliest:
        booked = clock_text(day, booking.origin, booking.earliest)
        yield "trip", first.name, f"leaves on {first.name}, before its booked time of {booked}"
    for (before, _), (after, _) in pairwise(seats):
        needed = connection_time(day, passengers, before.destination)
        if before.destination != after.origin:
            yield "trip", after.name, f"is at {before.destination}, but {after.name} leaves from {after.origin}"
        elif (ground := after.departure - before.arrival) < needed:
            yield (
                "connection",
                after.name,
                f"has {ground} minutes from {before.name} to {after.name}, but needs {needed}",
            )
    last = seats[-1].ride
    if last.destination != booking.destination:
        yield "trip", last.name, f"ends at {last.destination}, not at {booking.destination}"
    if booking.via and all(ride.destination != booking.via for ride, _ in seats):
        yield "trip", last.name, f"never gets to {booking.via}"
    if group.delay > booking.max_delay and not has_arrived:
        yield "trip_delay", last.name, f"is {group.delay} minutes late, but at most {booking.max_delay} are allowed"


def booked_trip(day: Day, passengers: Passengers, rides: Mapping[str, Ride], booking: Booking) -> Group | None:
    """The whole booking on its own legs, if that trip still works. Seats are not asked about."""
    seats = [Seat(rides[leg.flight], leg.cabin) for leg in booking.legs if leg.flight in rides]
    group = Group(booking, booking.size, seats)
    works = len(seats) == len(booking.legs) and not any(trip_faults(day, passengers, rides, group))
    return group if works else None


def add_trip_costs(costs: dict[str, float], day: Day, passengers: Passengers, group: Group) -> None:
    booking, size, seats = group
    if not seats:
        costs["stranded"] += size * booking.cancel_cost
        return
    if delay := group.delay:
        costs["trip_delay"] += size * delay * booking.delay_cost
        costs["compensation"] += size * _compensation(passengers, booking, delay)
    if group.is_rebooked:
        costs["rebooking"] += size * day.settings.costs.rebooking
    for ride, cabin in seats:
        if cabin > booking.cabin and ride.seats is not None and (ride.name, cabin) not in booking.legs:
            costs["downgrade"] += size * _downgrade(day, passengers, booking.cabin, cabin, ride.haul)


def _compensation(passengers: Passengers, booking: Booking, delay: int) -> float:
    """By the rows for the longest trips that this one reaches."""
    steps = [step for step in passengers.compensation if step.trip_minutes <= booking.minutes]
    owed = [step.cost for step in steps if step.trip_minutes == steps[-1].trip_minutes and step.delay <= delay]
    return max(owed, default=0)


def _downgrade(day: Day, passengers: Passengers, booked: int, cabin: int, haul: str | None) -> float:
    rows = [
        row
        for row in passengers.downgrades
        if row.booked in (None, booked) and row.cabin in (None, cabin) and row.haul in (None, haul)
    ]
    closest = min(rows, key=lambda row: (row.booked is None, row.cabin is None, row.haul is None), default=None)
    return closest.cost if closest else day.settings.costs.downgrade
