"""Which flights are past and which are open, and so where each aircraft starts and should end."""

from collections.abc import Iterable, Mapping, Sequence

from flightrec.scenario.day import Aircraft, Flight
from flightrec.scenario.resolve_rows import Row, given


def split(
    flights: Iterable[Flight],
    rows: list[Row],
    aircraft: dict[str, Aircraft],
    window: range,
    crews_previous: Mapping[str, Sequence[str]],
) -> tuple[dict[str, Flight], list[Flight]]:
    """The open and the past flights. Fills in the flights' and the aircraft's state on the way."""
    start = window.start
    in_order = sorted(flights, key=_place_in_rotation)
    begun = [f for f in in_order if f.departure < window.stop or _reported_as_left(rows[f.row], start)]
    latest_planned: dict[str, Flight] = {}
    for flight in begun:
        diverted = flight.recovers
        if flight.tail and (diverted is None or diverted.tail == flight.tail):
            # No timetable vouches for the turn after a diversion.
            flight.planned_previous = None if diverted else latest_planned.get(flight.tail)
            latest_planned[flight.tail] = flight
    open_names: set[str] = set()
    # A crew may take its flights in another order than the schedule's, so that one pass need not find them all.
    while _open_further(open_names, begun, rows, aircraft, start, crews_previous) and crews_previous:
        pass
    open_flights = {flight.name: flight for flight in begun if flight.name in open_names}
    past = [flight for flight in begun if flight.name not in open_names and not flight.must_cancel]
    flown = set(past)
    for flight in in_order:
        if flight.tail and not aircraft[flight.tail].first_airport:
            aircraft[flight.tail].first_airport = flight.origin
        if flight in flown:
            _record_past(flight, rows[flight.row], aircraft, start)
    for plane in aircraft.values():
        plane.past.sort(key=lambda flight: given(rows[flight.row]["actual_departure"], flight.departure))
        plane.airport = plane.past[-1].destination if plane.past else plane.first_airport
        last = latest_planned.get(plane.tail)
        plane.end_airport = plane.end_airport or (last.planned_destination if last else plane.first_airport)
    return open_flights, past


def _place_in_rotation(flight: Flight) -> tuple[int, str, int]:
    """A recovery leg comes straight after the flight that it completes, which may be a recovery leg itself."""
    first = flight
    steps = 0
    while first.recovers:
        first = first.recovers
        steps += 1
    return first.departure, first.name, steps


def _open_further(
    open_names: set[str],
    flights: list[Flight],
    rows: list[Row],
    aircraft: Mapping[str, Aircraft],
    start: int,
    crews_previous: Mapping[str, Sequence[str]],
) -> bool:
    """Adds the flights that cannot have left, and says whether there were any."""
    known = len(open_names)
    airports = {tail: plane.first_airport for tail, plane in aircraft.items()}
    off_course: set[str] = set()  # tails that lost a flight, or were diverted
    for flight in flights:
        row = rows[flight.row]
        tail = flight.tail or ""
        airports[tail] = airports.get(tail) or flight.origin
        previous = flight.planned_previous
        stranded = tail in off_course and flight.origin != airports[tail] and not flight.must_cancel
        waits = stranded or (previous is not None and previous.name in open_names)
        waits = waits or not open_names.isdisjoint(crews_previous.get(flight.name, ()))
        has_left = given(_reported_as_left(row, start), not waits and flight.departure + flight.held < start)
        if flight.name in open_names or not has_left:
            open_names.add(flight.name)
        elif not flight.must_cancel:
            airports[row["actual_tail"] or tail] = row["actual_destination"] or flight.destination
            if row["actual_destination"]:
                off_course.add(row["actual_tail"] or tail)
        elif tail:
            off_course.add(tail)
    return len(open_names) > known


def _reported_as_left(row: Row, start: int) -> bool | None:
    if row["actual_departure"] is not None:
        return row["actual_departure"] < start
    return None if row["status"] in (None, "cancelled") else row["status"] != "scheduled"


def _record_past(flight: Flight, row: Row, aircraft: dict[str, Aircraft], start: int) -> None:
    flight.left = given(row["actual_departure"], min(flight.departure + flight.held, start - 1))
    flight.landed = given(row["actual_arrival"], flight.left + flight.block)
    flight.flown_by = row["actual_tail"] or flight.tail
    if row["actual_destination"]:
        flight.bound_for = flight.destination
        flight.destination = row["actual_destination"]
    if flight.flown_by:
        plane = aircraft[flight.flown_by]
        plane.first_airport = plane.first_airport or flight.origin
        plane.past.append(flight)
