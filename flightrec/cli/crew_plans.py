"""Which crew plan goes with the plan that a command is given."""

from pathlib import Path
from typing import TYPE_CHECKING

from flightrec.cli.passenger_plans import find_side_plan, side_plan_place

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


def choose_crew_plan(scenario: "Scenario", plan: Path, named: Path | None) -> tuple[Path | None, list[str]]:
    """The file, if any, and a line that says so."""
    if scenario._day.crews is None:
        return named, []
    found = named or find_side_plan(plan, "crew_plan")
    if found is None:
        return None, ["No crew plan is beside the plan, so each crew keeps those of its planned legs that fly."]
    return found, [f"The crews are as in {side_plan_place(plan, found, 'crew_plan')}."]
