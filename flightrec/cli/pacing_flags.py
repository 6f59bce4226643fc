"""The flags that give people notice, and space the movements on a runway."""

from typing import Annotated, Any

import typer

from flightrec.cli.reading_flags import option


def pacing_overrides(
    *,
    notice: Annotated[
        str | None, option("MINUTES", "Reinstate, bring forward or reassign nothing that leaves so soon.")
    ] = None,
    reopening_rate: Annotated[
        str | None, option("RATE", "Movements an hour, evenly spread, once a closure or a limit ends.")
    ] = None,
    even_spread: Annotated[
        bool | None,
        typer.Option("--even-spread/--no-even-spread", help="Spread a limit over its period.", show_default=False),
    ] = None,
) -> dict[str, Any]:
    """Those that were given, under their names as settings."""
    given = {"notice": notice, "reopening_rate": reopening_rate, "even_spread": even_spread}
    return {name: value for name, value in given.items() if value is not None}
