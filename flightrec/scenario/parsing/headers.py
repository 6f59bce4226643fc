"""Which header holds which of our columns."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.aliases import COLUMNS
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import key, plain, suggest, tidy

_REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$|[\s_-](?:utc|gmt|z|zulu|lt|local|local time|iata|icao|min|minutes)$")
_CLOCKS = {"utc": "UTC", "gmt": "UTC", "z": "UTC", "zulu": "UTC", "lt": "local", "local": "local", "localtime": "local"}
_AIRPORT_INSTEAD = {"departure": "origin", "dep": "origin", "arrival": "destination", "arr": "destination"}
_WITH_REMARK = 1000  # ranks below every plain header


class Header(NamedTuple):
    place: int
    text: str
    timezone: str | None  # where the header says which clock, as "STD (UTC)" does


def known_keys(columns: Collection[str], mapping: Mapping[str, str]) -> set[str]:
    """The keys of every header that could hold one of `columns`."""
    return {name for column in columns for name in COLUMNS.get(column, [key(column)])} | set(map(key, mapping.values()))


def header_keys(text: str) -> tuple[str, str]:
    """The key of a header, and that of the header without a trailing remark such as a unit."""
    return key(text), key(_REMARK.sub("", plain(text[:200]).casefold().strip()))


def find_headers(
    sheet: Sheet, columns: Sequence[str], mapping: Mapping[str, str], faults: list[Fault], warnings: list[str]
) -> dict[str, Header]:
    """`mapping` gives the user's own header for some of `columns`."""
    texts = [tidy(text) or "" for text in sheet.table.column_names]
    keys = [header_keys(text) for text in texts]
    ranked: list[tuple[int, int, int]] = []
    for index, (whole, bare) in enumerate(keys):
        instead = _AIRPORT_INSTEAD.get(bare) if "origin" in columns and _holds_codes(sheet, index) else None
        for place, column in enumerate(columns):
            names = COLUMNS.get(column, [key(column)])
            if column in mapping and whole == key(mapping[column]):
                ranked.append((-1, place, index))
            elif instead:
                ranked += [(_WITH_REMARK, place, index)] if column == instead else []
            elif whole in names or bare in names:
                rank = names.index(whole) if whole in names else _WITH_REMARK + names.index(bare)
                # A name that two columns share goes to the first of them that still lacks a header.
                ranked.append((2 * _WITH_REMARK if bare in ("ac", "aircraft") else rank, place, index))
    found: dict[str, Header] = {}
    taken: set[int] = set()
    for _, place, index in sorted(ranked):
        column = columns[place]
        if index not in taken and column not in found:
            whole, bare = keys[index]
            found[column] = Header(index, texts[index], _CLOCKS.get(whole.removeprefix(bare)))
            taken.add(index)
        elif index not in taken and keys[index][0] == keys[found[column].place][0]:
            taken.add(index)
            if not sheet.table.column(index).equals(sheet.table.column(found[column].place)):
                faults.append(Fault("appears twice", sheet.file, sheet.header_row, texts[index], fix="Remove one"))
    absent = [column for column in columns if column not in found and column not in ("id", "date", "arrival_date")]
    for index, text in enumerate(texts):
        if index not in taken and (hint := suggest(text, absent, cutoff=0.82)):
            warnings.append(f'{sheet.file}: column "{text}" is not used. {hint}')
    return found


def _holds_codes(sheet: Sheet, index: int) -> bool:
    """Whether a column such as "Dep" holds airports rather than times."""
    column = sheet.table.column(index)
    if "string" not in str(column.type):
        return False
    cells = [cell.strip() for cell in column[:20].to_pylist() if isinstance(cell, str) and cell.strip()]
    return sum(cell.isalpha() for cell in cells) * 2 > len(cells)
