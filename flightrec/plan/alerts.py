"""What a controller must hear about a valid plan."""

from flightrec.plan.decisions import Decisions
from flightrec.scenario.day import Day


def plan_warnings(day: Day, decisions: Decisions) -> list[str]:
    return []
