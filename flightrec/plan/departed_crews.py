"""Which legs have left by a later moment, where a leg also needs its crew to have been there."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.departed import Actual, legs_that_left
from flightrec.plan.legs import Leg
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.duties import CrewLeg, Roster


class Boarded(NamedTuple):
    left: dict[str, list[Leg]]  # by tail
    went: dict[str, tuple[int, int]]  # the departure and arrival of each leg that has left
    missed: set[tuple[str, str]]  # a crew, and a flight on which it was to deadhead and that left without it

    def times(self, crew: str, leg: str) -> tuple[int, int] | None:
        """None unless the leg has left with that crew."""
        return None if (crew, leg) in self.missed else self.went.get(leg)


def legs_that_left_with_crews(
    day: Day,
    decisions: Decisions,
    rosters: Rosters,
    moment: int,
    actuals: Mapping[str, Actual],
    not_before: Mapping[str, int],
) -> Boarded:
    """As `legs_that_left`. A leg that waits for its crew holds up its aircraft, and that may hold up other crews."""
    reported = {name for name, actual in actuals.items() if actual.departure is not None}
    while True:
        left = legs_that_left(day, decisions, moment, actuals, not_before)
        went = {flight.name: (flight.left, flight.landed) for flight in day.past if not flight.flown_by}
        went |= {leg.name: (leg.departure, leg.arrival) for legs in left.values() for leg in legs}
        landings = {leg.name: leg.destination for legs in left.values() for leg in legs}
        absent = [
            (name, leg) for name, roster in rosters.items() for leg in _out_of_reach(roster, went, landings, reported)
        ]
        held = {leg.name: FOREVER for _, leg in absent if leg.operates and not_before.get(leg.name) != FOREVER}
        if not held:
            return Boarded(left, went, {(name, leg.name) for name, leg in absent if not leg.operates})
        not_before = {**not_before, **held}


def _out_of_reach(
    roster: Roster, went: Mapping[str, tuple[int, int]], landings: Mapping[str, str], reported: set[str]
) -> Iterator[CrewLeg]:
    """Its legs that seem to have left, though the news means that it had not landed there by then."""
    ready = -FOREVER
    for leg in (step.leg for duty in roster.duties for step in duty.steps if step.stage != "later"):
        if leg.name not in went:
            ready = FOREVER
        elif went[leg.name][0] < ready and not (leg.operates and leg.name in reported):
            ready = FOREVER
            yield leg
        elif landings.get(leg.name, leg.destination) != leg.destination:
            ready = FOREVER
        else:
            landed = went[leg.name][1]
            ready = landed if landed > leg.arrival else -FOREVER
