"""`flightrec inspect`."""

from typing import TYPE_CHECKING

import typer

from flightrec.cli.scenario_options import takes_request
from flightrec.scenario.errors import InputError

if TYPE_CHECKING:
    from flightrec.scenario.conversion import Request


@takes_request
def inspect(request: "Request") -> None:
    """Show how a scenario's files are read, without solving."""
    from flightrec.api.inspection import inspect_request
    from flightrec.report.reading_text import describe_reading

    found = inspect_request(request)
    typer.echo(describe_reading(found._accounts, found.scenario, found.warnings))
    if found.faults:
        raise InputError(found.faults)
