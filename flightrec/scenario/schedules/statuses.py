"""One status for each flight, from a status column and from columns that mark cancellations and diversions."""

import re
from collections.abc import Mapping

import numpy as np

from flightrec.geography.airports import zone_name
from flightrec.scenario.converting.columns import Columns
from flightrec.scenario.converting.convert import clean_airport
from flightrec.scenario.parsing.compound import airport_in
from flightrec.scenario.parsing.values import BadValue, key, parse_flag, some, suggest

_NO_STATUS = {"unknown", "noinfo", "nodata"}
_DIVERTED_TO = re.compile(r"divert[a-z]*(?:\s+to\s+|\s*[-:>→]\s*|\s+)(\S.*)", re.IGNORECASE)


def diverted_to(status: str) -> str | None:
    """The place that a status such as "Diverted to EDI" names."""
    found = _DIVERTED_TO.fullmatch(status)
    return found[1] if found else None


def settle_statuses(columns: Columns, spellings: Mapping[str, str]) -> None:
    """Also fills in `actual_destination`, where a diversion is told with an airport's code."""
    cells = columns.cells
    if "actual_destination" in cells and "diverted" not in cells and not _has_our_header(columns):
        cells["diverted"] = cells.pop("actual_destination")
    if "status" in cells:
        told = cells["status"].mapped(diverted_to)
        cells["status"] = cells["status"].mapped(lambda text: _known_part(text, spellings))
        if "diverted" not in cells and any(told.texts):
            cells["diverted"] = told
        _drop_if_foreign(columns, spellings)
    for column in ("diverted", "cancellation_code", "cancelled"):
        if column in cells:
            _overrule(columns, column)
    if "diverted" in cells or "actual_destination" in cells:
        _settle_diversions(columns, spellings)


def _settle_diversions(columns: Columns, spellings: Mapping[str, str]) -> None:
    """`actual_destination` is left only where it is another than the scheduled one, and that flight has left."""
    cells = columns.cells
    source = cells.get("actual_destination") or cells["diverted"]
    served = {_code(text) for column in ("origin", "destination") for text in set(columns.texts(column))}
    is_ours = _has_our_header(columns)
    landings = []
    statuses = []
    for own, told, planned, status in zip(
        *map(columns.texts, ("actual_destination", "diverted", "destination", "status")), strict=True
    ):
        code = _code(own or (told if told and parse_flag(told) is None else None))
        landed = code if (own and is_ours) or code in served or zone_name(code) else None
        is_diverted = landed not in (None, "", _code(planned)) and spellings.get(key(status or "")) != "cancelled"
        landings.append(landed if is_diverted else None)
        statuses.append("diverted" if is_diverted else status)
    cells["actual_destination"] = source.refilled(landings)
    if any(landings):
        cells["status"] = cells.get("status", source).refilled(statuses)


def _has_our_header(columns: Columns) -> bool:
    """Under any other, a cell may hold a city's name, which is no new airport."""
    return "actual_destination" in columns.cells and columns.cells["actual_destination"].header == "actual_destination"


def _code(text: str | None) -> str:
    return clean_airport(airport_in(text)[:100]) if text else ""


def _known_part(text: str, spellings: Mapping[str, str]) -> str | None:
    """Of the likes of "En Route / On Time" and "Cancelled (weather)"."""
    if key(text) in spellings:
        return text
    if key(text) in _NO_STATUS:
        return None
    first = re.split(r"\s*[/(,;:]|\s+[-–]\s|\s+(?:to|by|due)\b", text)[0]
    return first if key(first) in spellings else "diverted" if _DIVERTED_TO.fullmatch(text) else text


def _drop_if_foreign(columns: Columns, spellings: Mapping[str, str]) -> None:
    """A column of mostly unknown codes is some other system's status. Near misses are typing errors, and are faults."""
    status = columns.cells["status"]
    unknown = [bool(text) and key(text or "") not in spellings for text in status.texts]
    codes = [text for text, is_unknown in zip(status.texts, unknown, strict=True) if text and is_unknown]
    mostly = np.array(unknown, bool)[status.places].sum() * 2 > status.filled().sum()
    if mostly and len(set(codes)) > 1 and not any(suggest(code, spellings.values()) for code in codes[:20]):
        ours = ", ".join(dict.fromkeys(spellings.values()))
        # Whatever the rest mean, these cannot be mistaken.
        plain = status.mapped(lambda text: text if spellings.get(key(text)) in ("cancelled", "diverted") else None)
        if any(plain.texts):
            columns.cells["status"] = plain
            extent = "is used only for cancellations and diversions"
            columns.account.remark_on("status", "only for cancellations and diversions")
        else:
            extent = "is not used"
            columns.drop("status", "another system's codes")
        columns.account.warn(f'column "{status.header}" {extent}, since it holds {some(codes, 4)} rather than {ours}')


def _overrule(columns: Columns, column: str) -> None:
    cells = columns.cells
    if column == "diverted":
        planned = columns.texts("destination")
        marks = list(map(_is_diverted, cells[column].rows(), planned))
    else:
        marks = cells[column].by_row(cells[column].parse(_is_marked if column == "cancelled" else _has_code))
    if any(marks):
        statuses = columns.texts("status")
        new = "diverted" if column == "diverted" else "cancelled"
        rows = (new if is_marked else status for is_marked, status in zip(marks, statuses, strict=True))
        cells["status"] = cells.get("status", cells[column]).refilled(rows)


def _is_marked(text: str) -> bool:
    flag = parse_flag(text)
    if flag is None:
        raise BadValue("is neither yes nor no", "Write 1 or 0")
    return flag


def _has_code(text: str) -> bool:
    return parse_flag(text) is not False and key(text) not in ("na", "none", "")


def _is_diverted(text: str | None, destination: str | None) -> bool:
    if text is None or (flag := parse_flag(text)) is not None:
        return bool(text and flag)
    return _code(text) != _code(destination)
