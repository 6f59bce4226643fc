"""`flightrec train`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from flightrec.cli.reading_flags import flags_into, reading_settings
from flightrec.scenario.errors import Fault, InputError, printable


def _table(text: str) -> Any:
    return typer.Option(metavar="FILE", help=text)


@flags_into("reading", reading_settings, timezone="UTC")
def train(
    history: Annotated[
        Path, typer.Argument(metavar="HISTORY", help="A file or folder of flights with actual times, or BTS records.")
    ],
    out: Annotated[Path, typer.Option(metavar="MODEL", help="The model file to write.")],
    types: Annotated[Path | None, _table("Each tail's type. Default: the folder's aircraft or plane-data.")] = None,
    weather: Annotated[Path | None, _table("The weather. Default: the folder's weather table.")] = None,
    airports: Annotated[Path | None, _table("Time zones of airports that are not known.")] = None,
    protocol: Annotated[
        str, typer.Option(metavar="pressed|paper", help="Turns after a late arrival, or all of 30 to 75 minutes.")
    ] = "pressed",
    test_from: Annotated[
        str | None, typer.Option(metavar="DATE", help="The first date to test on. Default: the last quarter of them.")
    ] = None,
    credit: Annotated[str | None, typer.Option(metavar="TEXT", help="The data's source, kept in the model.")] = None,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Default: every core.")] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Learn turn times from an airline's history, and score them."""
    from flightrec.api.train import train as train_on

    if out.is_dir() or (out.exists() and history.exists() and out.samefile(history)):
        raise InputError(
            Fault("is a folder or the history itself", "--out", value=out, fix="Name a file for the model")
        )
    if sys.stderr.isatty():
        typer.echo("Training. A long history takes a few minutes.", err=True)
    choices: dict[str, Any] = {"protocol": protocol, **reading}  # checked there
    model = train_on(
        history,
        types=types,
        weather=weather,
        airports=airports,
        test_from=test_from,
        credit=credit,
        threads=threads,
        **choices,
    )
    model.save(out)
    typer.echo(f"{model}\n")
    typer.echo(printable(f"Wrote {out}. Plan with it: flightrec solve SCENARIO --turn {out} --out plan"))
