"""Flights that have left and will not land as planned: those bound into a closure, and those that were diverted."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from flightrec.scenario.clocks import clock_text, until
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.parsing.values import some
from flightrec.scenario.resolve_airports import first_open

IN_THE_AIR = "IN THE AIR:"
DIVERTED = "DIVERTED:"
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


def aircraft_alerts(day: Day) -> Iterator[str]:
    by_closure = defaultdict(list)
    for flight, reopens in closed_landings(day):
        by_closure[flight.destination, reopens].append(flight)
    for (airport, reopens), flights in by_closure.items():
        names = some((f"{flight.name} at {clock_text(day, airport, flight.landed)}" for flight in flights), _MOST_NAMED)
        yield (
            f"{IN_THE_AIR} {names} would land at {airport}, which is closed {until(day, airport, reopens)}. "
            "The plan assumes that each lands there as due. For one that holds or diverts, give its actual_arrival "
            "and actual_destination"
        )
    for leg in day.open.values():
        if (diverted := leg.recovers) and diverted.bound_for:
            lands = "lands" if diverted.landed >= day.start else "landed"
            where = f"at {diverted.destination} at {clock_text(day, diverted.destination, diverted.landed)}"
            yield (
                f"{DIVERTED} {diverted.name} {lands} {where}. {leg.name} may take {leg.tail} on to {leg.destination}, "
                f"with a block time of {leg.block} minutes"
            )
