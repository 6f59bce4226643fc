"""`flightrec solve`."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flightrec.cli.interrupts import guarding_the_plan
from flightrec.cli.options import Format, Gap, MaxIterations, Out, PlanFormat, Report, Seed, Threads, TimeLimit
from flightrec.cli.printing import print_lines, summary_lines
from flightrec.cli.progress import prepare_kernels, status_line
from flightrec.cli.scenario_options import takes_scenario

if TYPE_CHECKING:
    from flightrec.api.result import Result
    from flightrec.scenario.scenario import Scenario


@takes_scenario
def solve(
    scenario: "Scenario",
    out: Out,
    time_limit: TimeLimit = 60,
    gap: Gap = 1e-4,
    threads: Threads = None,
    max_iterations: MaxIterations = None,
    seed: Seed = 0,
    plan_format: Format = PlanFormat.csv,
    report: Report = True,
    mps: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the master problem as MPS too.")] = None,
) -> None:
    """Find the cheapest plan for a scenario."""
    import flightrec
    from flightrec.report.reading_text import gist

    if mps:
        from flightrec.api.master_file import require_only_aircraft

        require_only_aircraft(scenario)
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads, "max_iterations": max_iterations}
    result = solve_and_write(scenario, out, plan_format, report, gist(scenario), seed=seed, **limits)
    if mps:
        flightrec.write_master(result, mps)


def pages_in(out: Path) -> str:
    """The end of a sentence that says where a result is."""
    return f"; open {out / 'report.html'} to see it, and handout.html or handout.xlsx beside it to hand it out"


def solve_and_write(
    scenario: "Scenario",
    out: Path,
    plan_format: PlanFormat = PlanFormat.csv,
    report: bool = True,
    remarks: Sequence[str] = (),
    **limits: Any,
) -> "Result":
    """Also prints the summary and `remarks`. An `out` that cannot be used is refused before any time is spent."""
    from flightrec.api.output import try_folder, write_result

    try_folder(out)
    from flightrec.api.recover import recover

    prepare_kernels(passengers=bool(scenario._day.passengers), crews=bool(scenario._day.crews))
    with guarding_the_plan() as should_stop:
        with status_line("Preparing turn times and the first plan") as show:

            def watch(progress: Any) -> bool:
                if show:
                    show(progress)
                return should_stop()

            began = time.perf_counter()
            result = recover(scenario, callback=watch, **limits)
            seconds = time.perf_counter() - began
        write_result(result, out, format=plan_format.value, report=report, with_scenario=True)
        page = pages_in(out) if report else ""
        crews = f", with its crews in {out / 'crew_plan.csv'}" if scenario._day.crews else ""
        where = f"The plan is {out / 'plan.csv'}{crews}{page}."
        print_lines([*summary_lines(result.summary(), seconds), *remarks, where])
    return result
