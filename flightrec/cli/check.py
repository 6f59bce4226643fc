"""`flightrec check`."""

from typing import TYPE_CHECKING

import typer

from flightrec.cli.failures import BROKEN_RULE
from flightrec.cli.options import Plan, Turns
from flightrec.cli.printing import costs_by_kind, print_lines, print_warnings
from flightrec.cli.scenario_options import takes_scenario
from flightrec.scenario.errors import counted

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


@takes_scenario
def check(scenario: "Scenario", plan: Plan, turns: Turns = None) -> None:
    """Say which rules a plan breaks, and what it costs."""
    from flightrec.api.check import turns_for
    from flightrec.formats.plan_reading import read_plan
    from flightrec.plan.checker import check_plan
    from flightrec.plan.decisions import read_decisions
    from flightrec.plan.figures import list_missed_maintenance, stale_delays

    day = scenario._day
    table = read_plan(plan, day)
    verdict = check_plan(day, table, turns_for(scenario, turns))
    print_warnings(stale_delays(day, table))
    if not verdict.valid:
        heading = f"The plan is not valid: {counted(len(verdict.violations), 'violation')}."
        print_lines([heading, *(f"  {violation}" for violation in verdict.violations)])
        raise typer.Exit(BROKEN_RULE)
    missed = list_missed_maintenance(day, read_decisions(day, table))
    loudly = (f"MISSED MAINTENANCE: {due['tail']} at {due['airport']}" for due in missed)
    print_lines([f"The plan is valid. It costs {costs_by_kind(verdict.costs)}.", *loudly])
