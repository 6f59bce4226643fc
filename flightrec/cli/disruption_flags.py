"""The flags that add disruptions to a scenario."""

from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from flightrec.cli.reading_flags import option

if TYPE_CHECKING:
    from flightrec.scenario.parsing.sheet import Sheet

_VALUES = {"--close": ("AIRPORT", "FROM", "UNTIL"), "--delay": ("FLIGHT", "MINUTES"), "--cost": ("NAME", "VALUE")}
_GLUE = "\0"  # no argument can hold one


class ScenarioCommand(TyperCommand):
    """Typer cannot repeat an option that takes several values, so they are glued into one before it parses them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        glued = []
        rest = list(args)
        while rest and rest[0] != "--":
            flag, equals, first = rest[0].partition("=")
            if flag not in _VALUES:
                glued.append(rest.pop(0))
                continue
            rest[:1] = [first] if equals else []
            count = len(_VALUES[flag])
            values = rest[:count]
            rest = rest[count:]
            if len(values) < count or any(value.startswith("--") for value in values):
                raise typer.BadParameter(f"write {flag} {' '.join(_VALUES[flag])}", ctx, param_hint=flag)
            glued += [flag, _GLUE.join(values)]
        return super().parse_args(ctx, glued + rest)


def split_values(glued: str) -> list[str]:
    return glued.split(_GLUE)


def disruption_rows(
    *,
    close: Annotated[
        list[str] | None, option("AIRPORT FROM UNTIL", "Close an airport: ORD 14:00 16:30. Repeatable.")
    ] = None,
    ground: Annotated[list[str] | None, option("TAIL", "Ground an aircraft from the start on. Repeatable.")] = None,
    delay: Annotated[list[str] | None, option("FLIGHT MINUTES", "Hold a flight. Repeatable.")] = None,
    cancel: Annotated[list[str] | None, option("FLIGHT", "Cancel a flight. Repeatable.")] = None,
    sick: Annotated[list[str] | None, option("CREW", "Take a crew off from the start on. Repeatable.")] = None,
) -> list[tuple[str, "Sheet"]]:
    """Rows to add to a scenario, by the name of their table."""
    from flightrec.scenario.parsing.sheet import unnumbered

    flags = {
        "--close": [_row("closure", values, "target", "start", "end") for values in close or ()],
        "--ground": [_row("outage", tail, "target") for tail in ground or ()],
        "--delay": [_row("delay", values, "target", "value") for values in delay or ()],
        "--cancel": [_row("cancel", flight, "target") for flight in cancel or ()],
        "--sick": [_row("crew_outage", crew, "target") for crew in sick or ()],
    }
    return [("disruptions", unnumbered(rows, flag)) for flag, rows in flags.items() if rows]


def _row(kind: str, values: str, *columns: str) -> dict[str, str]:
    return {"kind": kind, **dict(zip(columns, split_values(values), strict=True))}
