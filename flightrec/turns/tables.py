"""The small tables that prediction takes, from a file or from memory."""

from typing import Any

import pyarrow as pa

from flightrec.formats.local_clocks import minutes_of
from flightrec.formats.tables import open_sheet
from flightrec.scenario.converting.convert import convert_sheet
from flightrec.scenario.converting.options import parse_zone
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.values import BadValue
from flightrec.scenario.schema import SCHEMAS
from flightrec.turns.aircraft_types import fold_type


def zones_of(airports: pa.Table) -> dict[str, str]:
    listed = zip(airports["airport"].to_pylist(), airports["timezone"].to_pylist(), strict=True)
    return {airport: zone for airport, zone in listed if zone}


def clock_name(timezone: str) -> str:
    try:
        return "local" if str(timezone).lower() == "local" else parse_zone(str(timezone))
    except BadValue as error:
        raise InputError(Fault(error.problem, "timezone", value=timezone, fix=error.fix)) from None


def read_departures(source: Any, reading: Reading) -> pa.Table:
    """A flights table in the columns that the features are made from."""
    names = ("origin", "destination", "departure", "arrival", "type", "carrier")
    schema = pa.schema([SCHEMAS["flights"].field(name) for name in names])
    sheet = open_sheet(source, "flights", names)
    flights = convert_sheet(sheet, schema, ("origin", "departure"), reading=reading, name="flights").table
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
