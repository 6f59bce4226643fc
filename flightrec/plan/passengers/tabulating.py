"""From groups back to the rows of a passenger plan."""

from collections import Counter
from collections.abc import Iterable

import pyarrow as pa

from flightrec.plan.passengers.figures import status_of
from flightrec.plan.passengers.groups import Group
from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.day import Day
from flightrec.scenario.schema import PASSENGER_PLAN


def tabulate_groups(day: Day, groups: Iterable[Group]) -> pa.Table:
    """Every column, for each leg of each group and for each stranded group."""
    assert day.passengers is not None
    rows: list[tuple[object, ...]] = []
    numbers: Counter[str] = Counter()
    for group in groups:
        booking = group.booking
        numbers[booking.name] += 1
        head = (booking.name, numbers[booking.name], group.size)
        if not group.seats:
            rows.append((*head, None, None, "stranded", stuck_at(day, group), booking.destination, None, None, None))
        for ride, cabin in group.seats:
            cabin_name = None if ride.seats is None else day.passengers.cabins[cabin]
            rows.append((*head, ride.name, cabin_name, status_of(group), *ride[1:5], group.delay))
    return table_of_rows(rows, PASSENGER_PLAN)


def stuck_at(day: Day, group: Group) -> str:
    """Where a stranded group is."""
    booking = group.booking
    if not booking.legs_left or day.passengers is None:
        return booking.origin
    last = booking.legs[booking.legs_left - 1].flight
    return (day.passengers.ground.get(last) or day.flights[last]).destination
