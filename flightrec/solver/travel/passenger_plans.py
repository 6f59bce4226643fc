"""From trips to the rows of a passenger plan."""

from collections import Counter

import pyarrow as pa
from flightrec_kernels.travel.arrays import CABINS, NO_SEAT, Trips

from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.bookings import BookedLeg, Booking
from flightrec.scenario.schema import PASSENGER_PLAN
from flightrec.solver.travel.demand import Travel
from flightrec.solver.travel.rides import Timetable


def passenger_plan_table(travel: Travel, timetable: Timetable, trips: Trips) -> pa.Table:
    """In the order of the scenario's bookings, each with its largest group first."""
    book = travel.book
    passengers = book.passengers
    names = [*book.names, *timetable.ferries]
    airports = list(book.airports)
    rides = timetable.rides
    departures = (rides["departure"].astype(int) + book.zero).tolist()
    columns = zip(
        names, rides["origin"].tolist(), rides["destination"].tolist(), departures, rides["block"].tolist(), strict=True
    )
    goes = {
        name: (airports[origin], airports[to], leaves, leaves + block) for name, origin, to, leaves, block in columns
    }
    for name, times in book.times_of_past().items():
        ride = passengers.ground.get(name) or book.day.flights[name]
        goes[name] = (ride.origin, ride.destination, *times)

    groups: dict[Booking, list[tuple[int, list[BookedLeg]]]] = {b: [] for b in passengers.bookings.values()}
    for booking in travel.arrived:
        groups[booking].append((booking.size, list(booking.legs)))
    for number, size, seats in zip(*(column.tolist() for column in trips), strict=True):
        booking = travel.bookings[number]
        ahead = [BookedLeg(names[seat // CABINS], seat % CABINS) for seat in seats if seat != NO_SEAT]
        groups[booking].append((size, ahead and [*booking.legs[: booking.legs_left], *ahead]))

    rows: list[tuple] = []
    numbers: Counter[Booking] = Counter()
    for booking, own in groups.items():
        for size, legs in sorted(own, key=lambda group: (not group[1], -group[0])):
            numbers[booking] += 1
            head = (booking.name, numbers[booking], size)
            if not legs:
                stuck_at = goes[booking.legs[booking.legs_left - 1].flight][1] if booking.legs_left else booking.origin
                rows.append((*head, None, None, "stranded", stuck_at, booking.destination, None, None, None))
                continue
            status = "booked" if [leg.flight for leg in legs] == [leg.flight for leg in booking.legs] else "rebooked"
            delay = max(0, goes[legs[-1].flight][3] - booking.due)
            for flight, cabin in legs:
                cabin_name = None if flight in passengers.ground else passengers.cabins[cabin]
                rows.append((*head, flight, cabin_name, status, *goes[flight], delay))
    return table_of_rows(rows, PASSENGER_PLAN)
