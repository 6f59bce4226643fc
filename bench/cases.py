"""The scenarios to measure. Each is loaded in the process that solves it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import flightrec
from flightrec.turns.lookup import resolve_turns

NETWORKS = ("hub", "point-to-point")


class Case(NamedTuple):
    name: str
    load: Callable[[], flightrec.Scenario]


def generated(flights: int, network: str = "hub", label: str = "", **options: Any) -> Case:
    name = f"{label or network}-{flights}" + (f"-seed{options['seed']}" if "seed" in options else "")
    return Case(name, partial(flightrec.generate_scenario, flights, network=network, **options))  # type: ignore[arg-type]


def stored(path: Path) -> Case:
    return Case(path.name, partial(flightrec.read_scenario, path))


def in_folder(folder: Path) -> list[Case]:
    """Every scenario folder and workbook in it, the smallest first."""

    def size(path: Path) -> int:
        return sum(file.stat().st_size for file in (path.glob("flights.*") if path.is_dir() else [path]))

    paths = [path for path in folder.glob("*") if path.suffix == ".xlsx" or (path.is_dir() and size(path))]
    return [stored(path) for path in sorted(paths, key=size)]


def with_known_turns(scenario: flightrec.Scenario) -> flightrec.Scenario:
    """Predictions become a table, so that every method has the same turns and none is timed predicting them."""
    if isinstance(scenario.settings.turn, int):
        return scenario
    turns = resolve_turns(scenario).table
    return scenario.replace(turns=turns, turn=max(turns["minutes"].to_pylist(), default=0))
