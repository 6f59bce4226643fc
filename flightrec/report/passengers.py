"""The page's lists of passengers whose trips change, and of the flights that wait for some."""

import heapq
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flightrec.plan.causes import Cause, Change, waits_text
from flightrec.plan.decisions import Decisions
from flightrec.plan.passengers.figures import is_downgraded, status_of
from flightrec.plan.passengers.groups import Group
from flightrec.plan.passengers.tabulating import stuck_at
from flightrec.report.clocks import dated_time
from flightrec.scenario.day import Day

MOST_GROUPS = 2000  # which keeps the page small and quick; passenger_plan.csv has them all


class Trip(NamedTuple):
    itinerary: str
    passengers: int
    status: str
    fate: str
    route: str
    booked: str
    taken: str
    arrives: str
    delay: int


class Hold(NamedTuple):
    time: str
    airport: str
    flight: str
    delay: int
    whom: str


def list_trips(day: Day, groups: Sequence[Group]) -> tuple[list[Trip], int]:
    """The worst hit first, and how many groups are hit in all."""
    hit = [group for group in groups if group.delay or status_of(group) != "booked" or is_downgraded(group)]
    worst = heapq.nsmallest(MOST_GROUPS, hit, key=lambda g: (bool(g.seats), -g.size * g.delay, -g.size))
    return [_trip(day, group) for group in worst], len(hit)


def _trip(day: Day, group: Group) -> Trip:
    booking = group.booking
    status = status_of(group)
    fates = {status: status != "booked", "late": group.delay > 0, "downgraded": is_downgraded(group)}
    fate = ", ".join(word for word, applies in fates.items() if applies)
    arrives = ""
    if group.seats:
        arrives = dated_time(day, booking.destination, group.seats[-1].ride.arrival)
    else:
        fate += f" at {stuck_at(day, group)}"
    return Trip(
        itinerary=booking.name,
        passengers=group.size,
        status=status,
        fate=fate,
        route="–".join(filter(None, (booking.origin, booking.via, booking.destination))),
        booked=", ".join(leg.flight for leg in booking.legs),
        taken=", ".join(seat.ride.name for seat in group.seats),
        arrives=arrives,
        delay=group.delay,
    )


def list_holds(day: Day, decisions: Decisions, causes: Mapping[Change, Cause]) -> list[Hold]:
    holds = []
    for leg in sorted((leg for route in decisions.routes.values() for leg in route), key=lambda leg: leg.departure):
        if leg.flight and (cause := causes.get(Change("delay", leg.name))) and (waits := cause.held_for):
            time = dated_time(day, leg.origin, leg.departure)
            delay = leg.departure - leg.flight.departure
            holds.append(Hold(time, leg.origin, leg.name, delay, waits_text(waits, len(waits))))
    return holds
