"""Training a turn model on an airline's history."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from flightrec.formats.datasets.tail_types import read_tail_types
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.reading import Reading
from flightrec.turns.chaining import PROTOCOLS
from flightrec.turns.history import read_history
from flightrec.turns.model import TurnModel
from flightrec.turns.tables import clock_name, read_weather, read_zones
from flightrec.turns.training import train_model


def train(
    history: Any,
    *,
    types: Any = None,
    weather: Any = None,
    airports: Any = None,
    protocol: Literal["pressed", "paper"] = "pressed",
    test_from: date | str | None = None,
    timezone: str = "UTC",
    date_order: Literal["dmy", "mdy"] | None = None,
    columns: Mapping[str, str] | None = None,
    credit: str | None = None,
    threads: int | None = None,
) -> TurnModel:
    """Learn turn times from flights with actual times, or from BTS on-time records. Print the model for its scores.

    `history` is a file, a folder or a table. `types` (by tail), `weather` and `airports` (time zones) are files or
    tables; in a folder they default to its own tables of those kinds. Turns from `test_from` on, by default the last
    quarter of the dates, are kept out of training and score the model. `timezone`, `date_order` and `columns` are as
    in a scenario, and `credit` names the source of the data in the model file.
    """
    faults = []
    if protocol not in PROTOCOLS:
        faults.append(Fault('is not "pressed" or "paper"', "protocol", value=protocol))
    if date_order not in (None, "dmy", "mdy"):
        faults.append(Fault('is not "dmy" or "mdy"', "date_order", value=date_order))
    if threads is not None and threads < 1:
        faults.append(Fault("is less than 1", "threads", value=threads))
    try:
        first_test = None if test_from is None else datetime.fromisoformat(str(test_from)).date()
    except ValueError:
        faults.append(Fault("is not a date", "test_from", value=test_from, fix="Write it like 2026-03-02"))
    if faults:
        raise InputError(faults)

    zones = read_zones(_given_or_beside(airports, history, "airports"))
    reading = Reading(timezone=clock_name(timezone), date_order=date_order, zones=zones)
    types = _given_or_beside(types, history, "aircraft", "plane-data")
    type_of_tail = {} if types is None else read_tail_types(types)
    met = read_weather(_given_or_beside(weather, history, "weather"), reading)
    legs = read_history(history, replace(reading, columns=columns or {}), type_of_tail)
    return train_model(legs, met, zones, protocol=protocol, test_from=first_test, credit=credit, threads=threads or 0)


def _given_or_beside(given: Any, history: Any, *names: str) -> Any:
    if given is not None or not isinstance(history, str | PathLike):
        return given
    files = (Path(history, name + suffix) for name in names for suffix in (".csv", ".parquet"))
    return next((file for file in files if file.is_file()), None)
