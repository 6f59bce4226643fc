"""What becomes of the passengers under a valid plan, in counts and in words."""

from collections.abc import Iterable

import pyarrow as pa

from flightrec.plan.crews.rosters import count_deadheads
from flightrec.plan.decisions import Decisions
from flightrec.plan.passengers.groups import Group, read_groups
from flightrec.plan.passengers.rides import list_rides
from flightrec.scenario.day import Day

_COUNTS = ("booked", "as_booked", "rebooked", "stranded", "downgraded", "late", "delay_minutes")


def list_groups(
    day: Day, decisions: Decisions, passenger_plan: pa.Table | None, crew_plan: pa.Table | None = None
) -> list[Group]:
    if day.passengers is None or passenger_plan is None:
        return []
    rides = list_rides(day, day.passengers, decisions, count_deadheads(crew_plan))
    return read_groups(day.passengers, rides, passenger_plan)[0]


def status_of(group: Group) -> str:
    return "stranded" if not group.seats else "rebooked" if group.is_rebooked else "booked"


def is_downgraded(group: Group) -> bool:
    booking = group.booking
    return any(
        cabin > booking.cabin and ride.seats is not None and (ride.name, cabin) not in booking.legs
        for ride, cabin in group.seats
    )


def count_passengers(groups: Iterable[Group]) -> dict[str, int]:
    """Each one who is `booked` is `as_booked`, `rebooked` or `stranded`. The other counts cut across those."""
    counts = dict.fromkeys(_COUNTS, 0)
    for group in groups:
        status = status_of(group)
        counts["booked"] += group.size
        counts["as_booked" if status == "booked" else status] += group.size
        if is_downgraded(group):
            counts["downgraded"] += group.size
        if delay := group.delay:
            counts["late"] += group.size
            counts["delay_minutes"] += group.size * delay
    return counts


def in_words(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
