"""`flightrec tradeoff`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from flightrec.cli.options import Gap, Out, Report, Threads
from flightrec.cli.printing import aligned, money, print_lines
from flightrec.cli.progress import prepare_kernels, status_line
from flightrec.cli.scenario_options import takes_scenario

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


class Against(StrEnum):
    on_time = "on_time"
    swaps = "swaps"


@takes_scenario
def tradeoff(
    scenario: "Scenario",
    out: Out,
    against: Annotated[Against, typer.Option(help="What to weigh the cost against.")] = Against.on_time,
    max_points: Annotated[int, typer.Option(metavar="N", min=1, help="The most plans to find.")] = 20,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for all the plans together.")] = 60,
    gap: Gap = 1e-4,
    threads: Threads = None,
    report: Report = True,
) -> None:
    """Trade cost against punctuality, or against swaps."""
    from flightrec.api.output import try_folder
    from flightrec.api.output_tradeoff import write_tradeoff
    from flightrec.api.tradeoff import tradeoff as find_plans

    try_folder(out)
    prepare_kernels(passengers=bool(scenario._day.passengers), crews=bool(scenario._day.crews))
    with status_line("Finding the plans"):
        results = find_plans(
            scenario, against=against.value, max_points=max_points, time_limit=time_limit, gap=gap, threads=threads
        )
        points = write_tradeoff(results, out, against=against.value, report=report)
    rows = [
        (p["plan"], money(p["cost"]), f"{p['on_time_rate']:.1%}", str(p["swaps"]), str(p["cancelled"]), p["status"])
        for p in points
    ]
    print_lines(aligned([("Plan", "Cost", "On time", "Swaps", "Cancelled", "Status"), *rows]))
    print_lines(f"MISSED MAINTENANCE in {p['plan']}" for p in points if p["missed_maintenance"])
    print_lines([f"The table is {out / 'tradeoff.csv'} and the plot {out / 'tradeoff.svg'}. Each plan has a folder."])
