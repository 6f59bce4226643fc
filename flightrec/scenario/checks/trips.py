"""Faults of a booking's trip as a whole, which show once its legs are in order."""

from collections.abc import Iterator, Mapping
from itertools import islice, pairwise

from flightrec.scenario.bookings import Booking, Passengers, Timetable
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault
from flightrec.scenario.limits import MOST_FAULTS_OF_A_KIND
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.resolve_passengers import timetable_of

_Flaw = tuple[str, str, str, str]  # the leg whose row shows it, the column, the problem and the fix


def trip_faults(tables: Mapping[str, Clean], day: Day, passengers: Passengers) -> Iterator[Fault]:
    table = tables["itineraries"]
    timetable = timetable_of(day.flights, passengers.ground)
    waiting = {name for name, time in zip(table["itinerary"], table["not_before"], strict=True) if time is not None}
    bookings = passengers.bookings.items()
    flaws = ((name, flaw) for name, booking in bookings if (flaw := _flaw(booking, timetable, name in waiting)))
    found = list(islice(flaws, MOST_FAULTS_OF_A_KIND))
    legs = zip(table["itinerary"], table["flight"], strict=True) if found else ()
    places = {leg: index for index, leg in enumerate(legs)}
    for name, (flight, column, problem, fix) in found:
        index = places[name, flight]
        value = spell(passengers.bookings[name].due) if column == "due" else table[column][index]
        yield table.fault(index, column, problem, value, fix)


def _flaw(booking: Booking, timetable: Timetable, may_be_overdue: bool) -> _Flaw | None:
    names = [leg.flight for leg in booking.legs]
    for before, after in pairwise(names):
        lands = timetable[before].destination
        leaves = timetable[after].origin
        if lands != leaves:
            problem = f"leaves {leaves}, but the leg before it in {booking.name}, {before}, ends at {lands}"
            return after, "flight", problem, "Add the missing leg, or make them two itineraries"
    if booking.destination == booking.origin and booking.via in (None, booking.origin):
        fix = "Give its `destination`, or name in `via` the other airport that it must visit"
        return names[0], "itinerary", f"ends where it starts, at {booking.origin}, and stays nowhere else", fix
    has_visited = booking.via is None
    for before, after in pairwise(names):
        has_visited = has_visited or timetable[before].destination == booking.via
        if has_visited and timetable[before].destination == booking.destination:
            problem = f"leaves {booking.destination}, where {booking.name} has already reached its destination"
            return after, "flight", problem, "Make the rest of the trip an itinerary of its own"
    if booking.due < booking.earliest and not booking.legs_left and not may_be_overdue:
        problem = f"is before the first leg of {booking.name} leaves, at {spell(booking.earliest)}"
        return names[0], "due", problem, "It is when the trip should end"
    return None
