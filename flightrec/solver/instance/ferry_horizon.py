"""How late a ferry can be of use, where the recovery runs on long after the last flight."""

from collections.abc import Iterator

from flightrec.scenario.day import FOREVER, Day


def last_useful_ferry(day: Day, longest_turn: int) -> int:
    """A Unix minute by which every ferry of some cheapest plan has left.

    Once nothing changes with time, a ferry serves only to reach the airport where the aircraft ends. It may as well
    go at once, and by a way that passes no airport twice.
    """
    airports = {airport for route in day.ferry_routes for airport in route}
    longest_block = max((route.minutes for route in day.ferry_routes.values()), default=0)
    return max(_last_changes(day)) + len(airports) * (longest_turn + longest_block)


def _last_changes(day: Day) -> Iterator[int]:
    yield day.notice_ends
    yield from (flight.departure + flight.max_delay + flight.block for flight in day.open.values())
    yield from (flight.landed for flight in day.past)
    if day.passengers and day.settings.passengers.on_ferries:
        yield from (booking.due + booking.max_delay for booking in day.passengers.bookings.values())
    yield from (slot.end for slot in day.slots)
    yield from (limit.end for limit in day.parking_limits)
    # A ban that never lifts is no reason to wait.
    yield from (end for closures in day.closures.values() for _, end in closures if end < FOREVER)
    for plane in day.aircraft.values():
        yield plane.available_from
        yield from (end for _, end in plane.outages if end < FOREVER)
        yield from (event.end for event in plane.maintenance)
