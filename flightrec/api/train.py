"""Training a turn model on an airline's history."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any, Literal

from flightrec.formats.bulk_tables import given_or_beside
from flightrec.formats.datasets.tail_types import read_tail_types
from flightrec.formats.side_tables import read_weather, read_zones
from flightrec.scenario.converting.options import READING_SETTINGS, Options
from flightrec.scenario.errors import Fault, InputError
from flightrec.turns.chaining import PROTOCOLS
from flightrec.turns.history import read_history
from flightrec.turns.model import TurnModel
from flightrec.turns.tables import clock_name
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
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    columns: Mapping[str, str] | None = None,
    credit: str | None = None,
    threads: int | None = None,
    **reading_settings: Any,
) -> TurnModel:
    """Learn turn times from flights with actual times, or from BTS on-time records. Print the model for its scores.

    `history` is a file, a folder or a table. `types` (by tail), `weather` and `airports` (time zones) are files or
    tables; in a folder they default to its own tables of those kinds. Turns from `test_from` on, by default the last
    quarter of the dates, are kept out of training and score the model. `credit` names the source of the data in the
    model file. `timezone`, `date_order`, `columns` and further keywords, such as `ignore_columns` or `carrier`, are
    the settings that say how a scenario's files are read.
    """
    if unknown := reading_settings.keys() - set(READING_SETTINGS):
        raise TypeError(f"train() got an unexpected keyword argument {min(unknown)!r}")
    faults: list[Fault] = []
    options = Options({"date_order": date_order, "columns": columns, **reading_settings}, {}, faults)
    reading = options.reading(clock_name(timezone))
    if protocol not in PROTOCOLS:
        faults.append(Fault('is not "pressed" or "paper"', "protocol", value=protocol))
    if threads is not None and threads < 1:
        faults.append(Fault("is less than 1", "threads", value=threads))
    try:
        first_test = None if test_from is None else datetime.fromisoformat(str(test_from)).date()
    except ValueError:
        faults.append(Fault("is not a date", "test_from", value=test_from, fix="Write it like 2026-03-02"))
    if faults:
        raise InputError(faults)

    reading = replace(reading, zones=read_zones(given_or_beside(airports, history, "airports"), reading.encoding))
    types = given_or_beside(types, history, "aircraft", "plane-data")
    type_of_tail = {} if types is None else read_tail_types(types)
    met = read_weather(given_or_beside(weather, history, "weather"), reading)
    legs = read_history(history, reading, type_of_tail)
    options.check_headers(replace(reading, columns={}))
    if faults:
        raise InputError(faults)
    return train_model(
        legs, met, reading.zones, protocol=protocol, test_from=first_test, credit=credit, threads=threads or 0
    )
