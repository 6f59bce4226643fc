"""`flightrec import`: public data as ordinary scenarios."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flightrec.cli.reading_flags import takes_reading_flags
from flightrec.scenario.errors import Fault, InputError, printable

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario

importers = typer.Typer(help="Turn public data into a scenario.", no_args_is_help=True, rich_markup_mode=None)

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write the scenario to.")]


@importers.command()
@takes_reading_flags
def bts(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="On-time records: a file or a folder.")],
    out: Out,
    reading: dict[str, Any],
    types: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Each tail's type. Default: plane-data.csv in or beside SOURCE."),
    ] = None,
    airports: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Zones that are not known. Default: airports.csv in or beside SOURCE."),
    ] = None,
) -> None:
    """Cut a carrier's day from US BTS on-time records."""
    from flightrec.formats.datasets.bts_day import import_request
    from flightrec.formats.scenario_reader import scenario_of
    from flightrec.formats.tables import open_sheet

    zones = {"airports": open_sheet(airports, "airports", ("airport", "timezone"))} if airports else {}
    request, note = import_request(source, reading | zones, types)
    _write(scenario_of(request), note, source, out)


@importers.command()
def roadef(
    context: typer.Context,
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="The folder of one instance.")],
    out: Out,
    max_delay: Annotated[
        int, typer.Option(metavar="MINUTES", help="The longest delay allowed. With --passengers the default is 2880.")
    ] = 360,
    passengers: Annotated[
        bool, typer.Option("--passengers", help="Take the passengers too, and all of the challenge's costs.")
    ] = False,
) -> None:
    """Take an instance of the ROADEF 2009 challenge: its aircraft side, or all of it."""
    from flightrec.formats.datasets.roadef import NOTE, PASSENGER_NOTE, read_roadef

    given_by = context.get_parameter_source("max_delay")
    is_given = given_by is not None and given_by.name != "DEFAULT"
    scenario = read_roadef(source, max_delay=max_delay if is_given else None, passengers=passengers)
    _write(scenario, PASSENGER_NOTE if passengers else NOTE, source, out)


@importers.command()
def sabre(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="The folder of one scenario's XML files.")], out: Out
) -> None:
    """Take a scenario of Sabre's 2016 recovery contest."""
    from flightrec.formats.datasets.sabre import NOTE, read_sabre

    _write(read_sabre(source), NOTE, source, out)


def _write(scenario: "Scenario", note: str, source: Path, out: Path) -> None:
    from flightrec.formats.scenario_writer import write_scenario

    if out.resolve() == (source if source.is_dir() else source.parent).resolve():
        problem = "holds the source, whose files could be overwritten"
        raise InputError(Fault(problem, str(out), fix="Choose another folder for --out"))
    write_scenario(scenario, out, comment=note)
    for warning in scenario.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    counts = f"{scenario.flights.num_rows:,} flights, {len(scenario._day.aircraft):,} aircraft"
    lines = [*note.splitlines(), f"Wrote {counts} and {scenario.disruptions.num_rows:,} disruptions to {out}."]
    typer.echo("\n".join(map(printable, lines)))
