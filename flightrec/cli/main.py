"""The `flightrec` command. Each command imports the library inside its function, so that start-up is quick."""

import io
import sys
from typing import Annotated

import typer

from flightrec.cli.assumption_flags import BatchCommand
from flightrec.cli.batch import batch
from flightrec.cli.check import check
from flightrec.cli.demo import demo
from flightrec.cli.disruption_flags import ScenarioCommand
from flightrec.cli.explain import explain
from flightrec.cli.exporting import exporters
from flightrec.cli.failures import PlainFailures
from flightrec.cli.importing import importers
from flightrec.cli.inspection import inspect
from flightrec.cli.rebook import rebook
from flightrec.cli.replan import replan
from flightrec.cli.simulate import simulate
from flightrec.cli.solve import solve
from flightrec.cli.tradeoff import tradeoff
from flightrec.cli.train import train

# No Rich markup: it is slow to import, and help and errors would read users' text as markup.
app = typer.Typer(
    cls=PlainFailures, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"flightrec {version('flightrec')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Recover an airline's schedule from disruptions, at the least cost."""


# Commands, in the order in which the help lists them.
app.command()(demo)
app.command(cls=ScenarioCommand)(solve)
app.command(cls=ScenarioCommand)(inspect)
app.command(cls=ScenarioCommand)(check)
app.command(cls=ScenarioCommand)(simulate)
app.command(cls=ScenarioCommand)(rebook)
app.command(cls=ScenarioCommand)(replan)
app.command(cls=ScenarioCommand)(tradeoff)
app.command(cls=ScenarioCommand)(explain)
app.command(cls=BatchCommand)(batch)
app.command()(train)
app.add_typer(importers, name="import")
app.add_typer(exporters, name="export")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show is no reason to fail
    app(prog_name="flightrec")
