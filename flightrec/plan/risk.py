"""The delay that a connection is expected to pass on, by the rule in docs/robust.md and the checker's own reckoning."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from flightrec.plan.legs import Leg, past_leg
from flightrec.plan.turn_times import TurnTimes, own_turn
from flightrec.scenario.day import Aircraft, Day, Flight
from flightrec.turns.spreads import turn_spreads


def route_risks(day: Day, turns: TurnTimes, aircraft: Aircraft, legs: Sequence[Leg]) -> Iterator[tuple[Flight, int]]:
    """Each flight that follows another leg, with its risk in minutes."""
    for inbound, leg in pairwise([*map(past_leg, aircraft.past[-1:]), *legs]):
        if leg.flight:
            yield leg.flight, _risk(day, turns, aircraft.type, inbound, leg.flight, leg.departure)


def _risk(day: Day, turns: TurnTimes, aircraft_type: str, inbound: Leg, flight: Flight, departure: int) -> int:
    spreads = turn_spreads(day)
    if (flight.name, aircraft_type) not in spreads.row_of:  # which breaks the `type` rule
        return 0
    turn = _turn(day, turns, aircraft_type, flight)
    outcomes = spreads.minutes[spreads.row_of[flight.name, aircraft_type]].tolist()

    def longer_than(minutes: int) -> int:
        return len(outcomes) - bisect_right(outcomes, minutes - turn)

    ground = max(0, departure - inbound.arrival)
    longest = turn + outcomes[-1]
    if ground >= longest:
        return 0
    longer = list(map(longer_than, range(ground, longest)))
    delayed = (longer[spare:] for spare in _spares(day, turns, aircraft_type, flight, len(longer)))
    total = sum([min(len(outcomes), flights) for flights in map(sum, zip_longest(*delayed, fillvalue=0))])
    if closures := _closures_after(day, flight, departure):
        closes, reopens = min(closures, key=lambda closure: (closure[0], -closure[1]))
        total += min(reopens - closes, flight.max_delay) * longer_than(closes - 1 - inbound.arrival)
    return (2 * total + len(outcomes)) // (2 * len(outcomes))


def _turn(day: Day, turns: TurnTimes, aircraft_type: str, flight: Flight) -> int:
    if (turn := own_turn(flight)) is not None:
        return turn
    return turns.usual(flight.name, flight.origin, aircraft_type, max(flight.departure, day.start)) or 0


def _spares(day: Day, turns: TurnTimes, aircraft_type: str, flight: Flight, most: int) -> Iterator[int]:
    """For the flight and each that is planned after it: the minutes of a slip that are absorbed on the way there."""
    spare = 0
    while spare < most:
        yield spare
        after = day.planned_next.get(flight.name)
        if not after or after.origin != flight.destination or after.must_cancel:
            return
        if aircraft_type not in day.fliers[after.type]:
            return
        spare += max(0, after.departure - flight.departure - flight.block - _turn(day, turns, aircraft_type, after))
        flight = after


def _closures_after(day: Day, flight: Flight, departure: int) -> list[tuple[int, int]]:
    """As the minutes in which the flight may not leave."""
    return [
        (start - later, end - later)
        for airport, later in ((flight.origin, 0), (flight.destination, flight.block))
        for start, end in day.closures.get(airport, ())
        if departure + later < start < end
    ]
