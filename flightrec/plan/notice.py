"""The changes that people must be told of in time. This is the checker's copy of the rule for aircraft."""

from flightrec.plan.legs import Leg
from flightrec.scenario.day import Day

REINSTATED = "reinstated"


def change_needing_notice(day: Day, tail: str, leg: Leg) -> str | None:
    """In words, what the leg changes in the plan in force. A delay needs no notice."""
    if leg.flight is None:
        ferry = (tail, leg.origin, leg.destination)
        is_ordered = any(told[:3] == ferry and told.departure <= leg.departure for told in day.announced_ferries)
        return None if is_ordered else "a new ferry"
    told = day.in_force(leg.flight)
    if told.departure is None:
        return REINSTATED
    if told.tail not in (None, tail):
        return "on another tail"
    return "brought forward" if leg.flight.name in day.announced and leg.departure < told.departure else None
