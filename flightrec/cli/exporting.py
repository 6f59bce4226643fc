"""`flightrec export`: results in other formats."""

from pathlib import Path
from typing import Annotated

import typer

from flightrec.cli.printing import print_warnings
from flightrec.scenario.errors import printable

exporters = typer.Typer(help="Write a result in a public format.", no_args_is_help=True, rich_markup_mode=None)


@exporters.command()
def roadef(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The folder that `solve` or `rebook` wrote.")],
    source: Annotated[
        Path, typer.Option("--source", metavar="SOURCE", help="The folder of the instance that was imported.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the two solution files to.")],
) -> None:
    """Write a plan as a solution of the ROADEF 2009 challenge."""
    from flightrec.api.export_roadef import export_roadef

    cost = export_roadef(result, source, out)
    if (result / "crew_plan.csv").is_file():
        print_warnings(["the challenge knows no crews, so crew_plan.csv is neither checked nor exported"])
    typer.echo(printable(f"Wrote sol_rotations.csv and sol_itineraries.csv to {out}. The plan costs {cost:,.2f}."))
