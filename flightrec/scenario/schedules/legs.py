"""A flights table as legs with settled times and statuses. A scenario's flights and a history both start here."""

import re
from typing import NamedTuple

import numpy as np

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.columns import Columns, Layout, read_columns
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import fold
from flightrec.scenario.schedules.clocks import convert_on_best_clocks
from flightrec.scenario.schedules.context import take_context
from flightrec.scenario.schedules.reports import split_reports
from flightrec.scenario.schedules.splitting import join_date_parts, split_aircraft, split_route
from flightrec.scenario.schedules.statuses import settle_statuses
from flightrec.scenario.schedules.timetables import spell_out_timetable

_DESIGNATOR = re.compile(r"([A-Z]{3}|[A-Z][A-Z\d]|\d[A-Z])[ -]?\d", re.IGNORECASE)


class Legs(NamedTuple):
    clean: Clean
    columns: Columns  # row for row, with the helpers' cells
    clock: str | None  # that the file itself showed all its times to be on


def recognise(
    sheet: Sheet,
    reading: Reading,
    faults: list[Fault],
    layout: Layout = LAYOUTS["flights"],
    *,
    keeps_tails: bool = False,
) -> Columns:
    """Its columns, with the cells that hold two things taken apart. `keeps_tails` where others know them as written."""
    columns = read_columns(sheet, layout, reading, faults)
    split_route(columns)
    if not keeps_tails:
        split_aircraft(columns)
    split_reports(columns)
    join_date_parts(columns)
    return columns


def read_legs(columns: Columns, reading: Reading, faults: list[Fault], layout: Layout = LAYOUTS["flights"]) -> Legs:
    if reading.carrier:
        _keep_carrier(columns, reading.carrier)
    reading, clock = take_context(columns, reading)
    settle_statuses(columns, layout.choices["status"])
    spell_out_timetable(columns, reading)
    conversion, found_clock = convert_on_best_clocks(columns, layout, reading, clock)
    return Legs(conversion.accept(columns, faults), columns, found_clock)


def carrier_of(number: str | None) -> str | None:
    """The designator before a flight's number."""
    found = _DESIGNATOR.match(number or "")
    return found[1].upper() if found else None


def carriers_in(columns: Columns) -> Cells | None:
    cells = columns.cells
    return cells.get("carrier") or (cells["flight"].mapped(carrier_of) if "flight" in cells else None)


def _keep_carrier(columns: Columns, wanted: str) -> None:
    if cells := carriers_in(columns):
        others = np.array([fold(text or "") != fold(wanted) for text in cells.texts], bool)
        columns.pass_over(others[cells.places], f"of another carrier than {wanted}")
