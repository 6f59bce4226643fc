"""Cells that hold two of our columns, and columns that together hold one."""

import re
from dataclasses import replace

from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing import compound
from flightrec.scenario.parsing.cells import Cells
from flightrec.scenario.parsing.columns import Columns
from flightrec.scenario.parsing.stamps import is_time_alone
from flightrec.scenario.parsing.values import BadValue, parse_whole

_STATUSES = {"actual_departure": "departed", "actual_arrival": "landed"}
_DATE_PARTS = ("year", "month", "day")
_REPORTED_TIMES = ("actual_departure", "actual_arrival", "estimated_departure", "estimated_arrival")


def split_cells(columns: Columns) -> None:
    _split_route(columns)
    _split_aircraft(columns)
    _split_reports(columns)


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


def _split_route(columns: Columns) -> None:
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


def _split_aircraft(columns: Columns) -> None:
    cells = columns.cells
    for column in ("tail", "type"):
        whole = cells.get(column)
        if whole is None or not any((text and text[-1] in ")]") or " / " in (text or "") for text in whole.texts):
            continue
        pairs = [compound.split_aircraft(text) if text else None for text in whole.texts]
        if column == "type":  # Airbus A320 (A20N) names no aircraft
            pairs = [pair if pair and compound.is_registration(pair[0]) else None for pair in pairs]
        if not any(pairs):
            continue
        # With no aircraft assigned yet, such a cell holds the type alone.
        alone = [
            text and (None, text) if column == "type" or compound.is_aircraft_type(text or "") else (text, None)
            for text in whole.texts
        ]
        for part, name in enumerate(("tail", "type")):
            if name == column or name not in cells:
                texts = [(pair or single or (None, None))[part] for pair, single in zip(pairs, alone, strict=True)]
                cells[name] = replace(whole, texts=texts)
        columns.account.remark_on(column, "tail and type together")
        return


def _split_reports(columns: Columns) -> None:
    """Words before a time say what it is, whichever column it stands in: "Estimated 10:50" under ATD is no fact."""
    cells = columns.cells
    has_left = [bool(text and text[0].isdecimal()) for text in _rows(cells.get("actual_departure"), len(columns))]
    for source in ("status", *_REPORTED_TIMES):
        if source not in cells or not any(text and compound.split_report(text)[1] for text in cells[source].texts):
            continue
        whole = cells[source]
        reports = whole.by_row(compound.split_report(text) if text else (None, None) for text in whole.texts)
        meanings = [
            time and _meaning(words, source, left) for (words, time), left in zip(reports, has_left, strict=True)
        ]
        kept = [
            _STATUSES.get(meaning, "departed" if left else None) if time else words
            for (words, time), meaning, left in zip(reports, meanings, has_left, strict=True)
        ]
        cells[source] = whole.refilled(
            text if source == "status" or not meaning else None for text, meaning in zip(kept, meanings, strict=True)
        )
        for target in set(filter(None, meanings)):
            times = [time if meaning == target else None for (_, time), meaning in zip(reports, meanings, strict=True)]
            known = _rows(cells.get(target), len(columns))
            cells[target] = cells.get(target, whole).refilled(a or b for a, b in zip(known, times, strict=True))
        columns.account.remark_on(source, "with the times in its reports")


def _meaning(words: str, source: str, has_left: bool) -> str:
    words = words.casefold()
    if words.startswith(("landed", "arrived")):
        return "actual_arrival"
    if words.startswith(("departed", "airborne")):
        return "actual_departure"
    if "dep" in words or "arr" in words:
        return "estimated_departure" if "dep" in words else "estimated_arrival"
    is_arrival = has_left if source == "status" else "arrival" in source
    return "estimated_arrival" if is_arrival else "estimated_departure"


def _rows(cells: Cells | None, length: int) -> list[str | None]:
    return cells.rows() if cells else [None] * length
