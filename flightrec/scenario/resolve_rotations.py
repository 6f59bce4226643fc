"""Which flights are past and which are open, and so where each aircraft starts and should end."""

from collections.abc import Iterable

from flightrec.scenario.day import Aircraft, Flight
from flightrec.scenario.resolve_rows import Row, given


def split(
    flights: Iterable[Flight], rows: list[Row], aircraft: dict[str, Aircraft], start: int, end: int
) -> tuple[dict[str, Flight], list[Flight]]:
    """The open and the past flights. Fills in the flights' and the aircraft's state on the way."""
    open_flights: dict[str, Flight] = {}
    past: list[Flight] = []
    latest_planned: dict[str, Flight] = {}
    lost_a_flight: set[str] = set()
    for flight in sorted(flights, key=lambda flight: (flight.departure, flight.name)):
        row = rows[flight.row]
        plane = aircraft.get(flight.tail or "")
        if plane and not plane.airport:
            plane.airport = plane.first_airport = flight.origin
        has_left = _reported_as_left(row, start)
        if flight.departure >= end and not has_left:
            continue
        waits = False
        if plane:
            previous = flight.planned_previous = latest_planned.get(plane.tail)
            latest_planned[plane.tail] = flight
            stranded = plane.tail in lost_a_flight and flight.origin != plane.airport and not flight.must_cancel
            waits = stranded or (previous is not None and previous.name in open_flights)
        if not given(has_left, not waits and flight.departure + flight.held < start):
            open_flights[flight.name] = flight
        elif flight.must_cancel:
            lost_a_flight.add(flight.tail or "")
        else:
            _record_past(flight, row, aircraft, start)
            past.append(flight)
    for plane in aircraft.values():
        plane.past.sort(key=lambda flight: given(rows[flight.row]["actual_departure"], flight.departure))
        plane.airport = plane.past[-1].destination if plane.past else plane.first_airport
        last = latest_planned.get(plane.tail)
        plane.end_airport = plane.end_airport or (last.destination if last else plane.first_airport)
    return open_flights, past


def _reported_as_left(row: Row, start: int) -> bool | None:
    if row["actual_departure"] is not None:
        return row["actual_departure"] < start
    return None if row["status"] in (None, "cancelled") else row["status"] != "scheduled"


def _record_past(flight: Flight, row: Row, aircraft: dict[str, Aircraft], start: int) -> None:
    flight.left = given(row["actual_departure"], min(flight.departure + flight.held, start - 1))
    flight.landed = given(row["actual_arrival"], flight.left + flight.block)
    flight.flown_by = row["actual_tail"] or flight.tail
    if flight.flown_by:
        plane = aircraft[flight.flown_by]
        plane.first_airport = plane.first_airport or flight.origin
        plane.airport = flight.destination
        plane.past.append(flight)
