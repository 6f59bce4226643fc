"""Gives a command the SCENARIO argument and every flag that shapes the scenario."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flightrec.cli.assumption_flags import assumption_overrides
from flightrec.cli.disruption_flags import disruption_rows
from flightrec.cli.options import Confidence, End, MaxSwaps, Robust, Start, Turn
from flightrec.cli.pacing_flags import pacing_overrides
from flightrec.cli.printing import print_warnings
from flightrec.cli.reading_flags import flags_into, option, takes_reading_flags

if TYPE_CHECKING:
    from flightrec.scenario.conversion import Request
    from flightrec.scenario.scenario import Scenario


@flags_into("pacing", pacing_overrides)
@flags_into("assumptions", assumption_overrides)
def setting_overrides(
    *,
    assumptions: dict[str, Any],
    pacing: dict[str, Any],
    max_swaps: MaxSwaps = None,
    turn: Turn = None,
    confidence: Confidence = None,
    robust: Robust = None,
    start: Start = None,
    end: End = None,
    crew_column: Annotated[str | None, option("HEADER", "Plan for the crews in this column of the flights.")] = None,
) -> dict[str, Any]:
    given = {"max_swaps": max_swaps, "turn": turn, "confidence": confidence, "start": start or None, "end": end or None}
    given |= {"robust": robust, "crew_column": crew_column}
    overrides = assumptions | pacing | {name: value for name, value in given.items() if value is not None}
    return overrides if turn is None else overrides | {"turns": None}


takes_overrides = flags_into("overrides", setting_overrides)


@takes_reading_flags
@flags_into("disruptions", disruption_rows)
@takes_overrides
def request_of_flags(
    path: Annotated[
        Path, typer.Argument(metavar="SCENARIO", help="A folder of tables, a workbook, or a flights table alone.")
    ],
    overrides: dict[str, Any],
    disruptions: list[Any],
    reading: dict[str, Any],
    settings: Annotated[Path | None, option("FILE", "A scenario.toml to lay over the scenario's own.")] = None,
) -> "Request":
    from flightrec.formats.scenario_reader import open_request

    return open_request(path, reading | overrides, disruptions, settings)


takes_request = flags_into("request", request_of_flags)


@takes_request
def _scenario_of_flags(request: "Request") -> "Scenario":
    from flightrec.formats.scenario_reader import scenario_of

    scenario = scenario_of(request)
    print_warnings(scenario.warnings)
    is_fixed = isinstance(scenario.settings.turn, int) and not scenario.settings.robust
    if "confidence" in request.given.keys() - request.files and is_fixed:
        print_warnings(["--confidence changes no plan, since the turn is fixed. Add --turn predicted"])
    return scenario


# Register such a command with `cls=ScenarioCommand`.
takes_scenario = flags_into("scenario", _scenario_of_flags)
