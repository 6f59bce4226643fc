"""Judges and costs a passenger plan, in plain Python and with no logic of the solver's."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import pyarrow as pa

from flightrec.plan.decisions import Decisions
from flightrec.plan.passengers.groups import Group, read_groups
from flightrec.plan.passengers.rides import Ride, list_rides
from flightrec.plan.passengers.trips import add_trip_costs, booked_trip, trip_faults
from flightrec.plan.rows import count
from flightrec.plan.verdict import PASSENGER_COST_KINDS, Verdict, Violation
from flightrec.scenario.bookings import Booking, Passengers
from flightrec.scenario.day import Day


def check_passengers(
    day: Day, passengers: Passengers, decisions: Decisions, plan: pa.Table, deadheads: Mapping[str, int] | None = None
) -> Verdict:
    """`plan` has the columns of `schema.PASSENGER_PLAN`, of which those after `status` are not read."""
    rides = list_rides(day, passengers, decisions, deadheads)
    groups, violations = read_groups(passengers, rides, plan)
    costs = dict.fromkeys(PASSENGER_COST_KINDS, 0.0)
    for group in groups:
        for rule, flight, text in trip_faults(day, passengers, rides, group):
            violations.append(Violation(rule=rule, flight=flight, message=f"itinerary {group.booking.name} {text}"))
        add_trip_costs(costs, day, passengers, group)
    for (flight, cabin), excess in oversold(rides, groups).items():
        where = f"cabin {passengers.cabins[cabin]} of {flight}" if passengers.cabins[cabin] else flight
        message = f"{where} has {count(excess, 'passenger')} more than seats"
        violations.append(Violation(rule="seats", flight=flight, message=message))
    violations += _bumps(day, passengers, rides, groups)
    return Verdict(violations=tuple(dict.fromkeys(violations)), costs=costs)


def oversold(rides: Mapping[str, Ride], groups: Iterable[Group]) -> Counter[tuple[str, int]]:
    """The passengers too many, by flight and cabin. No plan can mend a flight that has left."""
    excess: Counter[tuple[str, int]] = Counter()
    for group in groups:
        for ride, cabin in group.seats:
            if ride.seats is not None and not ride.has_left:
                excess[ride.name, cabin] += group.size
    for flight, cabin in excess:
        excess[flight, cabin] -= (rides[flight].seats or ())[cabin]
    return +excess


def _bumps(day: Day, passengers: Passengers, rides: Mapping[str, Ride], groups: list[Group]) -> Iterator[Violation]:
    def is_protected(booking: Booking) -> bool:
        return not day.settings.passengers.bump or booking.earliest >= day.end

    moved: Counter[Booking] = Counter()
    for group in groups:
        if is_protected(group.booking) and not group.is_as_booked:
            moved[group.booking] += group.size
    if not moved:
        return
    trips = (booked_trip(day, passengers, rides, b) for b in passengers.bookings.values() if is_protected(b))
    working = [trip for trip in trips if trip]
    excess = oversold(rides, working)
    for_want_of_seats = 0
    for booking, _, _ in working:
        if any(leg in excess for leg in booking.legs):
            for_want_of_seats += moved[booking]
        elif moved[booking]:
            message = f"itinerary {booking.name} has {count(moved[booking], 'passenger')} moved from a trip that works"
            yield Violation(rule="bump", message=message)
    if for_want_of_seats > excess.total():
        message = f"{count(for_want_of_seats, 'passenger')} are moved from cabins oversold by only {excess.total()}"
        yield Violation(rule="bump", message=message)
