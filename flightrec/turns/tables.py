"""The small tables that training and prediction take, from a file or from memory."""

from os import PathLike
from typing import Any

import pyarrow as pa

from flightrec.formats.local_clocks import minutes_of
from flightrec.formats.tables import read_sheet
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.convert import convert_sheet, empty_table
from flightrec.scenario.parsing.layouts import weather_layout
from flightrec.scenario.parsing.options import parse_zone
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet, as_sheet
from flightrec.scenario.parsing.values import BadValue
from flightrec.scenario.schema import SCHEMAS
from flightrec.turns.aircraft_types import fold_type


def zones_of(airports: pa.Table) -> dict[str, str]:
    return dict(zip(airports["airport"].to_pylist(), airports["timezone"].to_pylist(), strict=True))


def clock_name(timezone: str) -> str:
    try:
        return "local" if timezone.lower() == "local" else parse_zone(timezone)
    except BadValue as error:
        raise InputError(Fault(error.problem, "timezone", value=timezone, fix=error.fix)) from None


def read_zones(source: Any) -> dict[str, str]:
    if source is None:
        return {}
    airports = convert_sheet(_sheet(source, "airports"), SCHEMAS["airports"], ("airport", "timezone"))
    zones, faults = {}, []
    for index, (airport, text) in enumerate(zones_of(airports.table).items()):
        try:
            zones[airport] = parse_zone(text)
        except BadValue as error:
            faults.append(airports.fault(index, "timezone", error.problem, text, error.fix))
    if faults:
        raise InputError(faults)
    return zones


def read_weather(source: Any, reading: Reading) -> pa.Table:
    if source is None:
        return empty_table(SCHEMAS["weather"])
    sheet = _sheet(source, "weather")
    layout = weather_layout(sheet, {})
    return convert_sheet(sheet, layout.schema, layout.required, reading=reading).table


def read_departures(source: Any, reading: Reading) -> pa.Table:
    """A flights table in the columns that the features are made from."""
    names = ("origin", "destination", "departure", "arrival", "type", "carrier")
    schema = pa.schema([SCHEMAS["flights"].field(name) for name in names])
    flights = convert_sheet(_sheet(source, "flights"), schema, ("origin", "departure"), reading=reading).table
    pairs = zip(flights["carrier"].to_pylist(), flights["type"].to_pylist(), strict=True)
    block = minutes_of(flights["arrival"]) - minutes_of(flights["departure"])
    columns = {
        "airport": flights["origin"],
        "destination": flights["destination"],
        "carrier": pa.array([carrier or fold_type(kind).carrier for carrier, kind in pairs], pa.string()),
        "type": flights["type"],
        "time": flights["departure"],
        "block": block,
    }
    return pa.table(columns)


def _sheet(source: Any, name: str) -> Sheet:
    if isinstance(source, str | PathLike):
        return read_sheet(source, SCHEMAS[name].names, name=name)
    return as_sheet(source, name)
