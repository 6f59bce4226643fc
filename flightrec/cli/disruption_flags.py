"""The flags that add disruptions to a scenario."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from flightrec.cli.reading_flags import option

if TYPE_CHECKING:
    from flightrec.scenario.parsing.sheet import Sheet

_VALUES = {
    "--close": ("AIRPORT", "FROM", "UNTIL"),
    "--ground": ("TAIL",),
    "--sick": ("CREW",),
    "--limit": ("AIRPORT", "RATE"),
    "--delay": ("FLIGHT", "MINUTES"),
    "--reopen": ("AIRPORT", "TIME"),
    "--release": ("TAIL", "TIME"),
    "--cost": ("NAME", "VALUE"),
}
_MAY_HAVE_TIMES = ("--ground", "--sick", "--limit")
_TIME_OF_DAY = re.compile(r"\d:\d\d")  # a bare number may be the flight that `explain` is asked about
_COUNTED = {"departures": "departure_limit", "arrivals": "arrival_limit", "movements": "movement_limit"}
_GLUE = "\0"  # no argument can hold one

Repeated = list[str] | None
Close = Annotated[Repeated, option("AIRPORT FROM UNTIL", "Close an airport: ORD 14:00 16:30. Repeatable.")]
Ground = Annotated[
    Repeated, option("TAIL [FROM [UNTIL]]", "Ground an aircraft, by default for good: N1 now 16:30. Repeatable.")
]
Limit = Annotated[
    Repeated,
    option("AIRPORT RATE [FROM [UNTIL]]", "Movements an hour: ORD 60, or arrivals=30, or departures=30. Repeatable."),
]
Delay = Annotated[Repeated, option("FLIGHT MINUTES", "Hold a flight. Repeatable.")]
Cancel = Annotated[Repeated, option("FLIGHT", "Cancel a flight. Repeatable.")]
Sick = Annotated[Repeated, option("CREW [FROM [UNTIL]]", "Take a crew off, by default for good. Repeatable.")]


class ScenarioCommand(TyperCommand):
    """Typer cannot repeat an option that takes several values, so they are glued into one before it parses them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        known = _VALUES.keys() & {flag for parameter in self.params for flag in parameter.opts}
        glued = []
        rest = list(args)
        while rest and rest[0] != "--":
            flag, equals, first = rest[0].partition("=")
            if flag not in known:
                glued.append(rest.pop(0))
                continue
            rest[:1] = [first] if equals else []
            count = len(_VALUES[flag])
            values = rest[:count]
            rest = rest[count:]
            if len(values) < count or any(value.startswith("--") for value in values):
                raise typer.BadParameter(f"write {flag} {' '.join(_VALUES[flag])}", ctx, param_hint=flag)
            while flag in _MAY_HAVE_TIMES and len(values) < count + 2 and rest and _is_time(rest[0]):
                values.append(rest.pop(0))
            glued += [flag, _GLUE.join(values)]
        return super().parse_args(ctx, glued + rest)


def _is_time(argument: str) -> bool:
    looks_like_one = argument.lower() == "now" or (argument[:1].isdigit() and _TIME_OF_DAY.search(argument))
    return bool(looks_like_one) and not Path(argument).exists()


def split_values(glued: str) -> list[str]:
    return glued.split(_GLUE)


def disruption_rows(
    *,
    close: Close = None,
    ground: Ground = None,
    limit: Limit = None,
    delay: Delay = None,
    cancel: Cancel = None,
    sick: Sick = None,
) -> list[tuple[str, "Sheet"]]:
    """Rows to add to a scenario, by the name of their table."""
    from flightrec.scenario.parsing.sheet import unnumbered

    flags = {
        "--close": [_row("closure", values, "target", "start", "end") for values in close or ()],
        "--ground": [_row("outage", values, "target", "start", "end") for values in ground or ()],
        "--limit": [_limit_row(values) for values in limit or ()],
        "--delay": [_row("delay", values, "target", "value") for values in delay or ()],
        "--cancel": [_row("cancel", flight, "target") for flight in cancel or ()],
        "--sick": [_row("crew_outage", values, "target", "start", "end") for values in sick or ()],
    }
    return [("disruptions", unnumbered(rows, flag)) for flag, rows in flags.items() if rows]


def _row(kind: str, values: str, *columns: str) -> dict[str, str]:
    return {"kind": kind, **dict(zip(columns, split_values(values), strict=False))}


def _limit_row(values: str) -> dict[str, str]:
    row = _row("movement_limit", values, "target", "value", "start", "end")
    counted, equals, rate = row["value"].rpartition("=")
    if equals and counted.lower() not in _COUNTED:
        raise typer.BadParameter("write the RATE as 60, arrivals=30 or departures=30", param_hint="--limit")
    return row | {"kind": _COUNTED[counted.lower()], "value": rate} if equals else row
