"""Gives a command the SCENARIO argument and every flag that shapes the scenario."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from flightrec.cli.disruption_flags import load_scenario
from flightrec.cli.options import Confidence, MaxSwaps, Turn
from flightrec.cli.printing import print_warnings


def setting_overrides(
    *, max_swaps: MaxSwaps = None, turn: Turn = None, confidence: Confidence = None
) -> dict[str, Any]:
    given = {"max_swaps": max_swaps, "turn": turn, "confidence": confidence}
    overrides = {name: value for name, value in given.items() if value is not None}
    return overrides if turn is None else overrides | {"turns": None}


def takes_scenario(command: Callable[..., None]) -> Callable[..., None]:
    """The command's first parameter receives the loaded scenario. Register it with `cls=ScenarioCommand`."""
    path, *flags, _ = inspect.signature(load_scenario).parameters.values()
    settings = list(inspect.signature(setting_overrides).parameters.values())
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        overrides = setting_overrides(**{parameter.name: arguments.pop(parameter.name) for parameter in settings})
        scenario = load_scenario(**{p.name: arguments.pop(p.name) for p in (path, *flags)}, **overrides)
        print_warnings(scenario.warnings)
        if "confidence" in overrides and isinstance(scenario.settings.turn, int):
            print_warnings(["--confidence changes nothing, since the turn is fixed. Add --turn predicted"])
        command(scenario, **arguments)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (path, *own, *settings, *flags)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
