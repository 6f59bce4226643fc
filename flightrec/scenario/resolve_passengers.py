"""From the passengers' tables to their records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, pairwise
from typing import Any

import pyarrow as pa

from flightrec.scenario.arrays import list_values
from flightrec.scenario.bookings import (
    BookedLeg,
    Booking,
    CompensationStep,
    Downgrade,
    GroundService,
    Passengers,
    Timetable,
)
from flightrec.scenario.day import FOREVER, Aircraft, Flight
from flightrec.scenario.diversions import Diversions
from flightrec.scenario.resolve_cabins import cabin_order, seat_aircraft, seatings
from flightrec.scenario.resolve_rows import Row, given, rows
from flightrec.scenario.settings import Settings


def resolve_passengers(
    tables: Mapping[str, pa.Table],
    settings: Settings,
    flights: Mapping[str, Flight],
    aircraft: Mapping[str, Aircraft],
    start: int,
) -> Passengers:
    """The flights must be split into past and open already."""
    seating = seatings(rows(tables["cabins"]))
    cabins: list[str | None] = [*cabin_order(seating)] or [None]
    seat_aircraft(aircraft.values(), seating, cabins)
    cabin_number = {cabin: number for number, cabin in enumerate(cabins) if cabin}
    ground = {row.pop("service"): GroundService(**row) for row in rows(tables["ground_transport"])}
    timetable = timetable_of(flights, ground)
    diversions = Diversions(flights, timetable)
    as_sold = diversions.as_sold()

    def book(name: str, legs: list[Row]) -> Booking:
        booked = tuple(BookedLeg(leg["flight"], cabin_number.get(leg["cabin"], len(cabins) - 1)) for leg in legs)
        terms = _said_once(legs)
        booking = _booking(name, booked, terms, as_sold, settings)
        if diversions:
            booking.legs = diversions.rerouted(booking, booked, is_as_sold=terms.get("due") is None)
        return booking

    bookings = {
        name: book(name, legs) for name, legs in legs_by_itinerary(rows(tables["itineraries"]), timetable).items()
    }
    # A diverted flight's go first, since they are also those of the leg that takes them on.
    for counted in (diversions.flights, flights.values()) if diversions else (flights.values(),):
        for name, flight, size in list(_head_counts(counted, bookings)):
            bookings[name] = book(name, [{"flight": flight, "cabin": None, "passengers": size}])
    passengers = Passengers(
        bookings={name: booking for name, booking in bookings.items() if booking.size},
        cabins=cabins,
        ground=ground,
        connections={r["airport"]: r["connection"] for r in rows(tables["airports"]) if r["connection"] is not None},
        compensation=sorted(
            CompensationStep(row["trip_minutes"] or 0, row["delay"], row["cost"])
            for row in rows(tables["compensation"])
        ),
        downgrades=[
            Downgrade(cabin_number.get(row["booked"]), cabin_number.get(row["cabin"]), row["haul"], row["cost"])
            for row in rows(tables["downgrades"])
        ],
        booked_seats={name: [0] * len(cabins) for name in timetable},
    )
    gone = {name: (flight.left, flight.landed) for name, flight in flights.items() if flight.landed}
    gone |= {
        name: (service.departure, service.arrival) for name, service in ground.items() if service.departure < start
    }
    for booking in passengers.bookings.values():
        ready = booking.earliest if booking.earliest > timetable[booking.legs[0].flight].departure else -FOREVER
        for place, (name, cabin) in enumerate(booking.legs):
            passengers.booked_seats[name][cabin] += booking.size
            if booking.legs_left == place and name in gone and ready <= gone[name][0]:
                booking.legs_left += 1
                ready = gone[name][1] + passengers.connections.get(
                    timetable[name].destination, settings.passengers.connection
                )
    for name, total in zip(*(list_values(tables["flights"][c]) for c in ("flight", "flight_seats")), strict=True):
        if total is not None:
            seats = passengers.booked_seats[name]
            seats[-1] = max(0, total - sum(seats[:-1]))
    return passengers


def timetable_of(flights: Mapping[str, Flight], ground: Mapping[str, GroundService]) -> Timetable:
    flown = {n: GroundService(f.origin, f.destination, f.departure, f.departure + f.block) for n, f in flights.items()}
    return {**flown, **ground}


def legs_by_itinerary(listed: list[Row], timetable: Timetable) -> dict[str, list[Row]]:
    """In order of schedule. A booking with a `due` time was changed to suit late flights, so it stays as listed."""
    found = defaultdict(list)
    for row in listed:
        found[row["itinerary"]].append(row)
    for legs in found.values():
        if len(legs) > 1 and all(leg["due"] is None for leg in legs):
            legs.sort(key=lambda leg: timetable[leg["flight"]].departure)
    return found


def _said_once(legs: list[Row]) -> Mapping[str, Any]:
    """What holds for the whole booking may stand on any of its rows."""
    if len(legs) == 1:
        return legs[0]
    return {column: value for leg in reversed(legs) for column, value in leg.items() if value is not None}


def _booking(
    name: str, legs: tuple[BookedLeg, ...], terms: Mapping[str, Any], timetable: Timetable, settings: Settings
) -> Booking:
    planned = [timetable[leg.flight] for leg in legs]
    destination = terms.get("destination") or planned[-1].destination
    via = terms.get("via")
    if via is None and destination == planned[0].origin and len(planned) > 1:
        _, via = max((after.departure - before.arrival, before.destination) for before, after in pairwise(planned))
    return Booking(
        name=name,
        size=terms["passengers"],
        legs=legs,
        origin=planned[0].origin,
        destination=destination,
        via=via,
        earliest=given(terms.get("not_before"), planned[0].departure),
        due=given(terms.get("due"), planned[-1].arrival),
        minutes=given(terms.get("trip_minutes"), sum(leg.arrival - leg.departure for leg in planned)),
        cabin=min(leg.cabin for leg in legs),
        delay_cost=given(terms.get("delay_cost"), settings.costs.trip_delay),
        cancel_cost=given(terms.get("cancel_cost"), settings.costs.stranded),
        max_delay=given(terms.get("max_delay"), settings.passengers.max_delay),
    )


def _head_counts(flights: Iterable[Flight], bookings: Mapping[str, Booking]) -> Iterator[tuple[str, str, int]]:
    """A name, a flight and a size for the passengers that no itinerary accounts for."""
    booked: defaultdict[str, int] = defaultdict(int)
    for booking in bookings.values():
        for leg in booking.legs:
            booked[leg.flight] += booking.size
    taken = set(bookings)
    for flight in flights:
        if flight.passengers > booked[flight.name] and flight.origin != flight.planned_destination:
            names = (flight.name + (f" ({number})" if number > 1 else "") for number in count(1))
            taken.add(name := next(name for name in names if name not in taken))
            yield name, flight.name, flight.passengers - booked[flight.name]
