"""`flightrec check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flightrec.cli.crew_plans import choose_crew_plan
from flightrec.cli.failures import BROKEN_RULE
from flightrec.cli.options import CrewPlan, PassengerPlan, Plan, Turns
from flightrec.cli.passenger_plans import choose_passenger_plan
from flightrec.cli.printing import costs_by_kind, print_lines, print_warnings
from flightrec.cli.scenario_options import takes_scenario
from flightrec.cli.solve import pages_in
from flightrec.scenario.errors import counted

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario

_ONLY_PASSENGERS = (
    "The flights alone are valid. If they were edited, `flightrec rebook` makes a passenger plan that fits."
)


@takes_scenario
def check(
    scenario: "Scenario",
    context: typer.Context,
    plan: Plan,
    turns: Turns = None,
    passengers: PassengerPlan = None,
    crew_plan: CrewPlan = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the plan's report, actions and handout here. [default: only print]"),
    ] = None,
) -> None:
    """Say which rules a plan breaks, and what it costs."""
    from flightrec.api.check import judge, turns_for
    from flightrec.api.crewing import AS_PLANNED, crew_plan_for
    from flightrec.formats.plan_reading import read_plan
    from flightrec.plan.checker import check_plan
    from flightrec.plan.decisions import read_decisions
    from flightrec.plan.figures import list_missed_maintenance, stale_delays

    day = scenario._day
    table = read_plan(plan, day)
    turn_table = turns_for(scenario, turns)
    passenger_plan, source = choose_passenger_plan(scenario, plan, passengers)
    crew_plan, crews_source = choose_crew_plan(scenario, plan, crew_plan)
    crewed = crew_plan_for(day, table, crew_plan)
    if out:
        from flightrec.api.output_check import try_folder_beside, write_checked

        scenario_files = context.params["path"], context.params["settings"]
        try_folder_beside(out, [*scenario_files, plan, turns, passenger_plan, crew_plan])
    judged = judge(day, table, turn_table, passenger_plan, crewed)
    verdict = judged.verdict
    warnings = [*stale_delays(day, table), *judged.doubts]
    print_warnings(warnings)
    if out:
        write_checked(scenario, judged, out, [*warnings, *([AS_PLANNED] if day.crews and not crew_plan else [])])
    if not verdict.valid:
        heading = f"The plan is not valid: {counted(len(verdict.violations), 'violation')}."
        print_lines([heading, *(f"  {violation}" for violation in verdict.violations), *crews_source])
        if passenger_plan:
            print_lines(source)
            if check_plan(day, table, turn_table, crew_plan=crewed).valid:
                print_lines([_ONLY_PASSENGERS])
        if out:
            print_lines([f"Open {out / 'report.html'} to see where it breaks. It gets no actions and no handout."])
        raise typer.Exit(BROKEN_RULE)
    missed = list_missed_maintenance(day, read_decisions(day, table))
    loudly = (f"MISSED MAINTENANCE: {due['tail']} at {due['airport']}" for due in missed)
    print_lines([f"The plan is valid. It costs {costs_by_kind(verdict.costs)}.", *crews_source, *source, *loudly])
    if out:
        print_lines([f"Its actions are in {out / 'actions.csv'}{pages_in(out)}."])
