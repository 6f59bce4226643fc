"""The small tables that go with a history or with on-time records, from a file or from memory."""

from dataclasses import replace
from typing import Any

import pyarrow as pa

from flightrec.formats.tables import open_sheet
from flightrec.scenario.converting.airports import convert_airports, zones_in
from flightrec.scenario.converting.convert import empty_table
from flightrec.scenario.converting.weather_reports import OBSERVATION_KEYS, convert_weather
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.schema import SCHEMAS


def read_zones(source: Any, encoding: str | None = None) -> dict[str, str]:
    """From an `airports` table."""
    if source is None:
        return {}
    faults: list[Fault] = []
    sheet = open_sheet(source, "airports", SCHEMAS["airports"].names, encoding)
    airports = convert_airports(sheet, Reading(), faults, has_passengers=False)
    if faults or airports is None:
        raise InputError(faults)
    return zones_in(airports)


def read_weather(source: Any, reading: Reading) -> pa.Table:
    if source is None:
        return empty_table(SCHEMAS["weather"])
    faults: list[Fault] = []
    sheet = open_sheet(source, "weather", [*SCHEMAS["weather"].names, *OBSERVATION_KEYS], reading.encoding)
    own_columns = {name: header for name, header in reading.columns.items() if name.startswith("weather.")}
    weather = convert_weather(sheet, replace(reading, columns=own_columns), faults)
    if faults or weather is None:
        raise InputError(faults)
    return weather.table
