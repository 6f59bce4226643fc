"""Which legs have left by a later moment, going by the plan in force and by what is known to have happened."""

from collections import defaultdict
from collections.abc import Mapping
from operator import attrgetter
from typing import NamedTuple

from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, flight_leg, past_leg
from flightrec.scenario.day import FOREVER, Day


class Actual(NamedTuple):
    departure: int | None
    arrival: int | None
    tail: str | None
    destination: str | None


_UNREPORTED = Actual(None, None, None, None)


class _Step(NamedTuple):
    planned_departure: int
    leg: Leg  # as it went, or would go
    reported: bool = False
    differs: bool = False
    was_past: bool = False


def legs_that_left(
    day: Day, decisions: Decisions, moment: int, actuals: Mapping[str, Actual], not_before: Mapping[str, int]
) -> dict[str, list[Leg]]:
    """By tail. `not_before` has the new delays, and FOREVER for new cancellations.

    A leg is taken to have left as planned, unless the news means that its aircraft could not have been there.
    """
    steps = defaultdict(list)
    for tail, aircraft in day.aircraft.items():
        for place, leg in enumerate([*map(past_leg, aircraft.past), *decisions.routes[tail]]):
            is_namesake = not leg.flight and leg.name in day.flights  # a ferry may be called anything
            actual = _UNREPORTED if is_namesake else actuals.get(leg.name, _UNREPORTED)
            went = _as_it_went(leg, actual, not_before.get(leg.name, -FOREVER))
            reported = actual.departure is not None or went.destination != leg.destination
            step = _Step(leg.departure, went, reported, went != leg, place < len(aircraft.past))
            steps[actual.tail or tail].append(step)
    for flight in decisions.cancelled:
        actual = actuals.get(flight.name, _UNREPORTED)
        if actual.departure is not None and (flier := actual.tail or flight.tail):
            went = _as_it_went(flight_leg(flight, actual.departure), actual, -FOREVER)
            steps[flier].append(_Step(actual.departure, went, reported=True, differs=True))
    return {
        tail: _follow(aircraft.airport, sorted(steps[tail], key=attrgetter("planned_departure")), moment)
        for tail, aircraft in day.aircraft.items()
    }


def _as_it_went(leg: Leg, actual: Actual, not_before: int) -> Leg:
    departure = max(leg.departure, not_before) if actual.departure is None else actual.departure
    arrival = departure + leg.arrival - leg.departure if actual.arrival is None else actual.arrival
    return leg._replace(departure=departure, arrival=arrival, destination=actual.destination or leg.destination)


def _follow(airport: str, steps: list[_Step], moment: int) -> list[Leg]:
    left: list[Leg] = []
    landed = -FOREVER
    disturbed = False
    stuck = False
    for _, leg, reported, differs, was_past in steps:
        ready = not stuck and airport == leg.origin and landed <= leg.departure
        # Real past rotations often do not chain, which is no reason to doubt them.
        stuck = leg.departure >= moment or not (reported or ready or (was_past and not disturbed))
        disturbed = disturbed or differs
        if not stuck:
            left.append(leg)
            airport = leg.destination
            landed = leg.arrival
    return left
