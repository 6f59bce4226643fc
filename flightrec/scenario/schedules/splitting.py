"""Cells that hold two of our columns, and columns that together hold one."""

import re
from dataclasses import replace

from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing import compound
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.stamps import is_time_alone
from flightrec.scenario.parsing.values import BadValue, parse_whole

_DATE_PARTS = ("year", "month", "day")


def join_date_parts(columns: Columns) -> None:
    cells = columns.cells
    if "date" in cells or not all(part in cells for part in _DATE_PARTS):
        if "date" not in cells and "day" in cells and len(set(cells["day"].texts) - {None}) > 1:
            _refuse_bare_days(cells["day"], cells.get("departure"))
        for part in _DATE_PARTS:
            columns.drop(part, "the date is taken from elsewhere")
        return
    dates = [
        None if None in parts else _date(*parts)
        for parts in zip(*(cells[part].rows() for part in _DATE_PARTS), strict=True)
    ]
    header = ", ".join(cells[part].header for part in _DATE_PARTS)
    cells["date"] = replace(cells["day"].refilled(dates), header=header)


def _refuse_bare_days(days: Cells, departures: Cells | None) -> None:
    """`date` would put them all on one day."""
    if departures and any(map(is_time_alone, filter(None, departures.texts))):
        fix = f'Write whole dates in it, or add year and month columns; or else use --ignore-column "{days.header}"'
        problem = "tells days apart, but not of which month and year"
        raise InputError(Fault(problem, days.sheet.file, days.sheet.header_row, days.header, fix=fix))


def _date(*parts: str | None) -> str:
    year, month, day = map(_digits, parts)
    return f"{'20' * (len(year) == 2)}{year}-{month}-{day}"


def _digits(text: str | None) -> str:
    """A spreadsheet may have written 2026 as 2,026 or 2026.0. A month's name stays."""
    try:
        return str(parse_whole(re.sub(r"(?<=^\d)[,.](?=\d{3}$)", "", text or "")))
    except BadValue:
        return text or ""


def split_route(columns: Columns) -> None:
    cells = columns.cells
    if "route" not in cells:
        return
    if "origin" in cells and "destination" in cells:
        columns.drop("route", "the airports have columns of their own")
        return
    pairs = cells["route"].parse(_airports)
    for end, column in enumerate(("origin", "destination")):
        # A route that is reported as bad stands for itself, so as not to be reported as blank too.
        texts = [pair[end] if pair else text for pair, text in zip(pairs, cells["route"].texts, strict=True)]
        cells.setdefault(column, replace(cells["route"], texts=texts))


def _airports(text: str) -> tuple[str, str]:
    if pair := compound.split_route(text):
        return pair
    raise BadValue("is not one origin and one destination", "Write it like ORD-DEN, a leg to a row")


def split_aircraft(columns: Columns) -> None:
    cells = columns.cells
    for column in ("tail", "type"):
        whole = cells.get(column)
        if whole is None or not any(text and compound.may_hold_two(text) for text in whole.texts):
            continue
        pairs = [_tail_and_type(text, column) if text else (None, None) for text in whole.texts]
        if any(tail and kind for tail, kind in pairs):
            for part, name in enumerate(("tail", "type")):
                if name == column or name not in cells:
                    cells[name] = replace(whole, texts=[pair[part] for pair in pairs])
            columns.account.remark_on(column, "tail and type together")
            return


def _tail_and_type(text: str, column: str) -> tuple[str | None, str | None]:
    pair = compound.split_aircraft(text)
    if pair and (column == "tail" or compound.is_registration(pair[0])):  # Airbus A320 (A20N) names no aircraft
        return pair
    # With no aircraft assigned yet, such a cell holds the type alone.
    return (None, text) if column == "type" or compound.is_aircraft_type(text) else (text, None)
