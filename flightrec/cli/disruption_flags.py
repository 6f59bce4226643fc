"""The SCENARIO argument, and the flags that add disruptions to it or say how to read it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario

_VALUES = {"--close": ("AIRPORT", "FROM", "UNTIL"), "--delay": ("FLIGHT", "MINUTES")}
_GLUE = "\0"  # no argument can hold one


class ScenarioCommand(TyperCommand):
    """Typer cannot repeat an option that takes several values, so they are glued into one before it parses them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        glued, rest = [], list(args)
        while rest and rest[0] != "--":
            flag, equals, first = rest[0].partition("=")
            if flag not in _VALUES:
                glued.append(rest.pop(0))
                continue
            rest[:1] = [first] if equals else []
            count = len(_VALUES[flag])
            values, rest = rest[:count], rest[count:]
            if len(values) < count or any(value.startswith("--") for value in values):
                raise typer.BadParameter(f"write {flag} {' '.join(_VALUES[flag])}", ctx, param_hint=flag)
            glued += [flag, _GLUE.join(values)]
        return super().parse_args(ctx, glued + rest)


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def load_scenario(
    path: Annotated[
        Path, typer.Argument(metavar="SCENARIO", help="A folder of tables, a workbook, or a flights table alone.")
    ],
    *,
    close: Annotated[
        list[str] | None, _option("AIRPORT FROM UNTIL", "Close an airport: ORD 14:00 16:30. Repeatable.")
    ] = None,
    ground: Annotated[list[str] | None, _option("TAIL", "Ground an aircraft from the start on. Repeatable.")] = None,
    delay: Annotated[list[str] | None, _option("FLIGHT MINUTES", "Hold a flight. Repeatable.")] = None,
    cancel: Annotated[list[str] | None, _option("FLIGHT", "Cancel a flight. Repeatable.")] = None,
    start: Annotated[
        str | None, _option("TIME", "The start of recovery. What has left by then stays as it is.")
    ] = None,
    end: Annotated[str | None, _option("TIME", "The end of recovery. Later flights are left alone.")] = None,
    timezone: Annotated[
        str | None, _option("ZONE", "The clock of times with no offset: UTC, America/Chicago, or local.")
    ] = None,
    date: Annotated[str | None, _option("DAY", "The day of times that have none.")] = None,
    date_order: Annotated[str | None, _option("dmy|mdy|ymd", "How to read a date such as 03/04/26.")] = None,
    repeated_hour: Annotated[str | None, _option("first|second", "Which is meant when the clocks go back.")] = None,
    decimal: Annotated[str | None, _option("MARK", "How to read a number such as 1,234.")] = None,
    encoding: Annotated[str | None, _option("NAME", "The code page of files that are not Unicode.")] = None,
    column: Annotated[
        list[str] | None, _option("OURS=YOURS", 'Name a column\'s header: departure="Off blocks". Repeatable.')
    ] = None,
    settings: Annotated[Path | None, _option("FILE", "A scenario.toml to lay over the scenario's own.")] = None,
    **overrides: Any,
) -> "Scenario":
    """`overrides` are further tables and settings, as `read_scenario` takes them."""
    from flightrec.formats.scenario_reader import read_with
    from flightrec.scenario.parsing.sheet import unnumbered

    flags = {
        "--close": [_row("closure", values, "target", "start", "end") for values in close or ()],
        "--ground": [_row("outage", tail, "target") for tail in ground or ()],
        "--delay": [_row("delay", values, "target", "value") for values in delay or ()],
        "--cancel": [_row("cancel", flight, "target") for flight in cancel or ()],
    }
    added = [("disruptions", unnumbered(rows, flag)) for flag, rows in flags.items() if rows]
    given = {
        "start": start,
        "end": end,
        "timezone": timezone,
        "date": date,
        "date_order": date_order,
        "repeated_hour": repeated_hour,
        "decimal": decimal,
        "encoding": encoding,
        "columns": dict(map(_mapped, column)) if column else None,
    }
    return read_with(path, {name: value for name, value in given.items() if value} | overrides, added, settings)


def _row(kind: str, values: str, *columns: str) -> dict[str, str]:
    return {"kind": kind, **dict(zip(columns, values.split(_GLUE), strict=True))}


def _mapped(text: str) -> tuple[str, str]:
    ours, equals, header = text.partition("=")
    if not (equals and header.strip()):
        raise typer.BadParameter('write it like departure="Off blocks"', param_hint="--column")
    return ours.strip(), header
