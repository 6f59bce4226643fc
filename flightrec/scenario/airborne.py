"""Flights that have left and will not land as planned: those bound into a closure, and those that were diverted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from flightrec.scenario.clocks import clock_text, until
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.parsing.values import some
from flightrec.scenario.resolve_airports import first_open

IN_THE_AIR = "IN THE AIR:"
UNCONFIRMED = "UNCONFIRMED:"
DIVERTED = "DIVERTED:"
ALERTS = (IN_THE_AIR, UNCONFIRMED, DIVERTED)  # how the warnings begin
_REPORT = "For one that holds or diverts, give its actual_arrival and actual_destination"
_MOST_NAMED = 30


class ClosedLanding(NamedTuple):
    flight: Flight
    reopens: int


def closed_landings(day: Day) -> list[ClosedLanding]:
    """The flights in the air at the start that would land while the airport is closed, the first to land first."""
    airborne = [flight for flight in day.past if flight.landed >= day.start and flight.destination in day.closures]
    landings = (
        ClosedLanding(flight, first_open(day.closures[flight.destination], flight.landed)) for flight in airborne
    )
    return sorted((each for each in landings if each.reopens > each.flight.landed), key=lambda each: each.flight.landed)


def doubtful_landings(day: Day, unreported: Iterable[Flight]) -> Iterator[str]:
    """Of past flights whose landing is only assumed: those that were due in a closure, before the start."""
    due = (flight for flight in unreported if flight.landed < day.start and flight.destination in day.closures)
    closed = [flight for flight in due if first_open(day.closures[flight.destination], flight.landed) > flight.landed]
    if closed:
        landings = (f"{f.name} at {f.destination} at {clock_text(day, f.destination, f.landed)}" for f in closed)
        names = some(landings, _MOST_NAMED)
        yield f"{UNCONFIRMED} the plan assumes these landings, at closed airports: {names}. {_REPORT}"


def aircraft_alerts(day: Day) -> Iterator[str]:
    flights = day.circumstances.flights
    closed = (flight for flight in day.past if flight.destination in day.closures)
    unreported = [
        flight
        for flight in closed
        if not flights["actual_arrival"][flight.row].is_valid and flights["status"][flight.row].as_py() != "landed"
    ]
    by_closure = defaultdict(list)
    for flight, reopens in closed_landings(day):
        by_closure[flight.destination, reopens].append(flight)
    for (airport, reopens), flights in by_closure.items():
        names = some((f"{flight.name} at {clock_text(day, airport, flight.landed)}" for flight in flights), _MOST_NAMED)
        yield (
            f"{IN_THE_AIR} {names} would land at {airport}, which is closed {until(day, airport, reopens)}. "
            f"The plan assumes that each lands there as due. {_REPORT}"
        )
    yield from doubtful_landings(day, unreported)
    for leg in day.open.values():
        if (diverted := leg.recovers) and diverted.bound_for:
            lands = "lands" if diverted.landed >= day.start else "landed"
            where = f"at {diverted.destination} at {clock_text(day, diverted.destination, diverted.landed)}"
            yield (
                f"{DIVERTED} {diverted.name} {lands} {where}. {leg.name} may take {leg.tail} on to {leg.destination}, "
                f"with a block time of {leg.block} minutes"
            )
