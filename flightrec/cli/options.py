"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from flightrec.scenario.limits import LONGEST_DELAY


class PlanFormat(StrEnum):
    csv = "csv"
    parquet = "parquet"
    xlsx = "xlsx"


class FerryRoutes(StrEnum):
    off = "off"
    listed = "listed"
    flown = "flown"


Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder that receives the result.")]
Plan = Annotated[Path, typer.Argument(metavar="PLAN", help="The plan: CSV, Parquet or a workbook.")]
TimeLimit = Annotated[float, typer.Option(metavar="S", help="Stop after this many seconds, with the best plan so far.")]
Gap = Annotated[float, typer.Option(metavar="G", help="Stop once the cost is within this share of the optimum.")]
Threads = Annotated[int | None, typer.Option(metavar="N", min=1, help="Threads to use. [default: one a core]")]
MaxIterations = Annotated[
    int | None, typer.Option(metavar="N", min=0, help="Stop after this many rounds of pricing, or of the joint search.")
]
Seed = Annotated[int, typer.Option(metavar="N", min=0, help="For the random choices with passengers or crews.")]
PassengerPlan = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The passenger plan. [default: passenger_plan.csv beside the plan]")
]
CrewPlan = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The crew plan. [default: crew_plan.csv beside the plan]")
]
Turns = Annotated[Path | None, typer.Option(metavar="FILE", help="The turns.csv that was written with the plan.")]
Format = Annotated[PlanFormat, typer.Option("--format", help="Write the plan in this format too, beside plan.csv.")]
Report = Annotated[bool, typer.Option("--report/--no-report", help="Write report.html and the handout.")]
MaxSwaps = Annotated[int | None, typer.Option(metavar="N", min=0, help="The most flights that change tail.")]
MaxDelay = Annotated[
    int | None,
    typer.Option(
        metavar="MINUTES", min=0, max=LONGEST_DELAY, help="The longest delay of a flight with none of its own."
    ),
]
Ferries = Annotated[
    FerryRoutes | None, typer.Option(help="Where ferries may fly: on the routes in `ferries`, or on flown ones too.")
]
Cost = Annotated[list[str] | None, typer.Option(metavar="NAME VALUE", help="Set a cost: cancel 8000. Repeatable.")]
Turn = Annotated[
    str | None, typer.Option(metavar="predicted|MINUTES|MODEL", help="Replaces the setting and the turns table.")
]
Confidence = Annotated[
    int | None, typer.Option(metavar="50|80|90", help="Plan with the predicted turn that is met this often.")
]
Robust = Annotated[
    bool | None,
    typer.Option("--robust/--no-robust", help="Price each connection's risk of slipping.", show_default=False),
]
Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="The start of recovery. What has left by then stays as it is.")
]
End = Annotated[str | None, typer.Option(metavar="TIME", help="The end of recovery. Later flights are left alone.")]
