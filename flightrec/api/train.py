"""Training a turn model on an airline's history."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, Literal

from flightrec.api.histories import HistorySource
from flightrec.formats.bulk_tables import given_or_beside
from flightrec.formats.side_tables import read_weather
from flightrec.scenario.converting.options import READING_SETTINGS
from flightrec.scenario.errors import Fault
from flightrec.turns.chaining import PROTOCOLS
from flightrec.turns.model import TurnModel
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
    """Learn turn times from flights with actual times, or from BTS on-time records.

    `types`, `weather` and `airports` are each a file or a table. Where `history` is a folder, None takes its own table
    of that kind, if it has one.

    Args:
        history: A file, a folder or a table.
        types: The `type` or `model` of each `tail`.
        weather: As in a scenario. Every numeric column becomes a feature.
        airports: Time zones, as in a scenario.
        protocol: "pressed" learns from turns of 10 to 120 minutes whose aircraft came in at most 15 minutes before the
            scheduled departure, or later. "paper" learns the mean of all turns of 30 to 75 minutes.
        test_from: Turns from this date on are kept out of training, and score the model. None takes the last quarter of
            the dates.
        timezone: The clock of times with no offset: "UTC", a zone's name, or "local" for each airport's own.
        date_order: How to read a date such as 03/04/26. None leaves it to the other dates to show.
        columns: The header that holds each of our columns, where it is not recognised.
        credit: The source of the data, to be named in the model file.
        threads: The most threads to use. None is one for each core.
        **reading_settings: The other settings that say how a scenario's files are read: `date`, `repeated_hour`,
            `decimal`, `encoding`, `ignore_columns`, `clocks` and `carrier`.

    Returns:
        The model. Print it for its scores.

    Raises:
        InputError: An option or a table is at fault, or LightGBM cannot be loaded. Also if the history has no tails,
            has turns of one length only, or gives fewer than 300 turns on 3 dates to learn from and 100 to test on.
        TypeError: A keyword is none of these.
    """
    if unknown := reading_settings.keys() - set(READING_SETTINGS):
        raise TypeError(f"train() got an unexpected keyword argument {min(unknown)!r}")
    faults: list[Fault] = []
    if protocol not in PROTOCOLS:
        faults.append(Fault('is not "pressed" or "paper"', "protocol", value=protocol))
    if threads is not None and threads < 1:
        faults.append(Fault("is less than 1", "threads", value=threads))
    try:
        first_test = None if test_from is None else datetime.fromisoformat(str(test_from)).date()
    except ValueError:
        faults.append(Fault("is not a date", "test_from", value=test_from, fix="Write it like 2026-03-02"))
    settings = {"date_order": date_order, "columns": columns, **reading_settings}
    source = HistorySource(history, timezone, settings, faults, airports=airports)
    met = read_weather(given_or_beside(weather, history, "weather"), source.reading)
    return train_model(
        source.read(types),
        met,
        source.reading.zones,
        protocol=protocol,
        test_from=first_test,
        credit=credit,
        threads=threads or 0,
    )
