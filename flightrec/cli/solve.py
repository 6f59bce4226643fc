"""`flightrec solve`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flightrec.cli.options import Format, Gap, MaxIterations, Out, PlanFormat, Report, Threads, TimeLimit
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
    plan_format: Format = PlanFormat.csv,
    report: Report = True,
    mps: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the master problem as MPS too.")] = None,
) -> None:
    """Find the cheapest plan for a scenario."""
    import flightrec

    limits = {"time_limit": time_limit, "gap": gap, "threads": threads, "max_iterations": max_iterations}
    result, seconds = run_solver(scenario, out, **limits)
    deliver(result, seconds, out, plan_format=plan_format, report=report)
    if mps:
        flightrec.write_master(result, mps)


def run_solver(scenario: "Scenario", out: Path, **limits: Any) -> tuple["Result", float]:
    """The result, and the seconds that it took. An `out` that cannot be used is refused before any time is spent."""
    from flightrec.api.output import try_folder

    try_folder(out)
    from flightrec.api.recover import recover

    prepare_kernels()
    with status_line("Preparing turn times and the first plan") as show:
        began = time.perf_counter()
        return recover(scenario, callback=show, **limits), time.perf_counter() - began


def deliver(result: "Result", seconds: float, out: Path, *, plan_format: PlanFormat, report: bool) -> None:
    from flightrec.api.output import write_result

    write_result(result, out, format=plan_format.value, report=report, with_scenario=True)
    page = f"; open {out / 'report.html'} to see it" if report else ""
    print_lines([*summary_lines(result.summary(), seconds), f"The plan is {out / 'plan.csv'}{page}."])
