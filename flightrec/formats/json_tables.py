"""Tables in JSON and JSON Lines. An object inside a record gives columns such as departure.scheduled."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.formats.files import decode
from flightrec.formats.grids import check_size, empty_sheet, find_header
from flightrec.formats.settings_files import checked_settings
from flightrec.formats.sources import Source
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.sheet import Sheet, text_column
from flightrec.scenario.parsing.values import key

_SPACE = re.compile(r"\s*")
_DEEPEST = 5
_SETTINGS = ("timezone", "date", "start", "end", "costs", "passengers", "crew", "turn", "maxdelay", "maxswaps")


class JsonFile:
    """Each table has the name that it stands under, and an object called "settings" counts as one."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self.file = source.name
        values, lines = self._parse(decode(source.content(), self.file, encoding)[0].lstrip("\ufeff"))
        document = values[0] if len(values) == 1 else values
        self._lines = lines if len(values) > 1 else None
        found = dict(_find_tables(document, "", 0))
        self._tables = found if any(found.values()) else {"": document if isinstance(document, list) else [document]}
        top = document if "" not in self._tables else {}
        self._tables |= {name: [top[name]] for name in top if key(name) == "settings" and isinstance(top[name], dict)}
        self.names = list(self._tables)
        strays = (name for name in top if key(name) in _SETTINGS and name not in self._tables)
        fix = 'settings go in an object called "settings"'
        self.warnings = tuple(f'{self.file}: "{name}" is not read, since {fix}' for name in strays)

    def label(self, name: str) -> str:
        return self.file if len(self.names) == 1 else f"{self.file}, {name}"

    def merit(self, name: str, keys: Collection[str]) -> tuple[int, int]:
        headers = [
            [header for header, _ in _flatten(row, "", 0)] for row in self._tables[name][:20] if isinstance(row, dict)
        ]
        return find_header(headers, keys)[1]

    def settings(self, name: str, path: Path) -> dict[str, Any]:
        objects = (each for each in self._tables[name] if isinstance(each, dict))
        return checked_settings({setting: value for each in objects for setting, value in each.items()}, path)

    def sheet(self, name: str, keys: Collection[str]) -> Sheet:
        """A record's row is its line in JSON Lines, and otherwise its number from 1."""
        records = self._tables[name]
        label = self.label(name)
        rows: Sequence[int] = self._lines or range(1, len(records) + 1)
        if strays := [row for row, record in zip(rows, records, strict=True) if not isinstance(record, dict)]:
            fix = 'Each record is an object, such as {"flight": "ZZ1", ...}'
            raise InputError(Fault("is not a record", label, row, fix=fix) for row in strays[:10])
        flat = [dict(_flatten(record, "", 0)) for record in records]
        headers = list(dict.fromkeys(header for record in flat for header in record))
        check_size(label, len(flat), len(headers))
        if not headers:
            return empty_sheet(label)
        columns = [text_column(record.get(header) for record in flat) for header in headers]
        return Sheet(label, pa.Table.from_arrays(columns, names=headers), rows, None)

    def _parse(self, text: str) -> tuple[list[Any], list[int]]:
        decoder = json.JSONDecoder(object_pairs_hook=_object, parse_constant=lambda _: None)
        values = []
        lines = []
        line = 1
        place = 0
        try:
            while (start := _SPACE.match(text, place).end()) < len(text):  # type: ignore[union-attr]
                line += text.count("\n", place, start)
                value, place = decoder.raw_decode(text, start)
                values.append(value)
                lines.append(line)
                line += text.count("\n", start, place)
        except json.JSONDecodeError as error:
            fix = f"Look at line {error.lineno}, character {error.colno}"
            raise InputError(Fault(f"is not valid JSON: {error.msg}", self.file, fix=fix)) from None
        except (ValueError, RecursionError) as error:
            raise InputError(Fault(f"cannot be read as JSON: {error}", self.file)) from None
        return values, lines


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = {_encodable(name): value for name, value in pairs}
    if len(members) < len(pairs):
        names = [name for name, _ in pairs]
        raise ValueError(f'an object has "{max(names, key=names.count)[:80]}" twice')
    return members


def _encodable(name: str) -> str:
    return name if name.isascii() else name.encode(errors="replace").decode()


def _find_tables(value: Any, name: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    if (records := _as_records(value)) is not None and (records or depth <= 1):
        yield name, records
    elif isinstance(value, dict) and depth < _DEEPEST:
        for member, inner in value.items():
            yield from _find_tables(inner, f"{name}.{member}" if name else member, depth + 1)


def _as_records(value: Any) -> list[Any] | None:
    """From a list of records, from rows under a header, and from the ways in which pandas writes columns."""
    if isinstance(value, dict) and isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        value = [value["columns"], *value["data"]]
    if isinstance(value, list):
        if value and all(isinstance(row, list) and len(row) == len(value[0]) for row in value):
            return [dict(zip(map(str, value[0]), row, strict=True)) for row in value[1:]]
        return value if not value or any(isinstance(record, dict) for record in value) else None
    if not isinstance(value, dict) or len(value) < 2:
        return None
    parts = [dict(enumerate(part)) if isinstance(part, list) else part for part in value.values()]
    if not all(isinstance(part, dict) and part and part.keys() == parts[0].keys() for part in parts):
        return None
    if any(isinstance(cell, dict | list) for part in parts for cell in part.values()):
        return None
    if all(str(label).isdecimal() for label in parts[0]):
        return [{name: part[label] for name, part in zip(value, parts, strict=True)} for label in parts[0]]
    return parts if all(map(str.isdecimal, value)) else None


def _flatten(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST:
            yield from _flatten(value, f"{prefix}{name}.", depth + 1)
        elif isinstance(value, list | dict):
            items = [str(item) for item in value if not isinstance(item, list | dict)]
            yield prefix + name, (", " if any(" " in item for item in items) else " ").join(items)
        else:
            yield prefix + name, value
