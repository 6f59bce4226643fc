"""What becomes of the crews under a valid plan, in counts."""

from flightrec.plan.crews.checker import count_charges
from flightrec.plan.crews.rosters import Rosters

TIGHT_MINUTES = 30


def count_crews(rosters: Rosters) -> dict[str, int]:
    """A duty is `tight` if one of its legs lands within half an hour of its limit."""
    charges = [count_charges(roster) for roster in rosters.values()]
    left = (duty.minutes_left for roster in rosters.values() for duty in roster.duties if duty.has_open_leg)
    return {
        "listed": len(rosters),
        "flying": sum(bool(roster.open_legs) for roster in rosters.values()),
        "crew_changes": sum(each["crew_change"] for each in charges),
        "deadheads": sum(each["deadhead"] for each in charges),
        "reserves_called": sum(each["reserve"] for each in charges),
        "out_of_position": sum(each["crew_position"] for each in charges),
        "tight_duties": sum(minutes is not None and minutes <= TIGHT_MINUTES for minutes in left),
    }
