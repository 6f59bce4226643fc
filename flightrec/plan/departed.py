"""Which legs have left by a later moment, going by the plan in force and by what is known to have happened."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from flightrec.plan.decisions import Decisions
from flightrec.plan.route import Leg, past_leg
from flightrec.scenario.day import FOREVER, Day


class Actual(NamedTuple):
    departure: int | None
    arrival: int | None
    tail: str | None


class _Step(NamedTuple):
    leg: Leg
    certain: bool  # its departure was reported
    news: bool  # it does not go as the plan had it
    was_past: bool


def legs_that_left(
    day: Day, decisions: Decisions, moment: int, actuals: Mapping[str, Actual], not_before: Mapping[str, int]
) -> dict[str, list[Leg]]:
    """By tail. `not_before` has the new delays, and FOREVER for new cancellations.

    A leg is taken to have left as planned, unless the news means that its aircraft could not have been there.
    """
    steps = defaultdict(list)
    for tail, aircraft in day.aircraft.items():
        planned = [(past_leg(flight), True) for flight in aircraft.past] + [
            (leg, False) for leg in decisions.routes[tail]
        ]
        for leg, was_past in planned:
            actual = actuals.get(leg.name, Actual(None, None, None))
            known = _as_it_went(leg, actual, not_before.get(leg.name, -FOREVER) if leg.flight else -FOREVER)
            step = _Step(known, actual.departure is not None, known != leg, was_past)
            steps[actual.tail or tail].append((leg.departure, step))
    for flight in decisions.cancelled:
        if (actual := actuals.get(flight.name, Actual(None, None, None))).departure is not None:
            leg = Leg(flight.name, flight.origin, flight.destination, 0, flight.block, flight)
            steps[actual.tail or flight.tail].append(
                (actual.departure, _Step(_as_it_went(leg, actual, 0), True, True, False))
            )
    return {
        tail: _follow(aircraft.airport, [step for _, step in sorted(steps[tail], key=lambda pair: pair[0])], moment)
        for tail, aircraft in day.aircraft.items()
    }


def _as_it_went(leg: Leg, actual: Actual, not_before: int) -> Leg:
    departure = max(leg.departure, not_before) if actual.departure is None else actual.departure
    arrival = departure + leg.arrival - leg.departure if actual.arrival is None else actual.arrival
    return leg._replace(departure=departure, arrival=arrival)


def _follow(airport: str, steps: list[_Step], moment: int) -> list[Leg]:
    left: list[Leg] = []
    disturbed = stuck = False
    for leg, certain, news, was_past in steps:
        ready = not stuck and (left[-1].destination if left else airport) == leg.origin
        ready = ready and (not left or left[-1].arrival <= leg.departure)
        # Real past rotations often do not chain, which is no reason to doubt them.
        if leg.departure < moment and (certain or ready or (was_past and not disturbed)):
            left.append(leg)
            stuck = False
        else:
            stuck = True
        disturbed = disturbed or news
    return left
