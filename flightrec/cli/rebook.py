"""`flightrec rebook`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from flightrec.cli.crew_plans import choose_crew_plan
from flightrec.cli.interrupts import guarding_the_plan
from flightrec.cli.options import CrewPlan, Format, Gap, Plan, PlanFormat, Report, Threads, TimeLimit, Turns
from flightrec.cli.printing import print_lines, summary_lines
from flightrec.cli.progress import prepare_kernels, status_line
from flightrec.cli.scenario_options import takes_scenario
from flightrec.cli.solve import pages_in

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


@takes_scenario
def rebook(
    scenario: "Scenario",
    plan: Plan,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder that receives the result. [default: only print]")
    ] = None,
    turns: Turns = None,
    crew_plan: CrewPlan = None,
    time_limit: TimeLimit = 60,
    gap: Gap = 1e-4,
    threads: Threads = None,
    plan_format: Format = PlanFormat.csv,
    report: Report = True,
) -> None:
    """Rebook the passengers of a flight plan that is already decided."""
    from flightrec.api.output import try_folder, write_result
    from flightrec.api.rebook import rebook as rebook_passengers
    from flightrec.api.rebook import require_passengers

    require_passengers(scenario)
    if out:
        try_folder(out)
    crew_plan, crews_source = choose_crew_plan(scenario, plan, crew_plan)
    prepare_kernels(only_rebooking=True)
    with guarding_the_plan() as should_stop:
        with status_line("Rebooking"):
            result = rebook_passengers(
                scenario, plan, turns=turns, crew_plan=crew_plan, time_limit=time_limit, gap=gap, threads=threads
            )
        should_stop()  # from here on, Ctrl-C cannot lose the result
        where = "Nothing is written. Add --out DIR for passenger_plan.csv and the report."
        if out:
            write_result(result, out, format=plan_format.value, report=report, with_scenario=True)
            page = pages_in(out) if report else ""
            where = f"The passenger plan is {out / 'passenger_plan.csv'}{page}."
        print_lines([*summary_lines(result.summary(), result.seconds["total"]), *crews_source, where])
