"""Which file, worksheet or part of a JSON document holds which table of a scenario."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from flightrec.formats.atomic import refuse_incomplete
from flightrec.formats.grids import find_header, grid_sheet
from flightrec.formats.json_tables import JsonFile
from flightrec.formats.settings_files import checked_settings, parse_toml, sheet_settings
from flightrec.formats.sources import (
    PLAIN_SUFFIXES,
    TABLE_SUFFIXES,
    Sought,
    Source,
    file_source,
    member_name,
    stem_of,
    unpack,
)
from flightrec.formats.tables import format_of, json_merit, read_parts
from flightrec.formats.workbooks import Workbook
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_SETTINGS_BYTES
from flightrec.scenario.parsing.aliases import TABLES
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import key, suggest
from flightrec.scenario.schema import SCHEMAS


class Found(NamedTuple):
    label: str
    read: Callable[[Sought], Iterator[Sheet]]
    path: Path | None = None  # where it is a file of its own


@dataclass
class Contents:
    tables: dict[str, list[Found]] = field(default_factory=lambda: defaultdict(list))  # by role
    settings: list[tuple[str, dict[str, Any]]] = field(default_factory=list)  # with where they were written
    warnings: list[str] = field(default_factory=list)


def list_contents(path: Path, flight_keys: Collection[str], encoding: str | None) -> Contents:
    """`flight_keys` find the flights among worksheets that are not named for a table."""
    if path.is_dir():
        refuse_incomplete(path)
        files = [file for file in list_folder(path) if file.suffix.lower() in (*TABLE_SUFFIXES, ".toml")]
        return _of_files({file.name: (file_source, file) for file in files}, path)
    source = file_source(path)
    members = unpack(source)
    if len(members) != 1:
        contents = _of_files({member_name(member): (lambda each: each, member) for member in members}, path.parent)
        if "flights" in contents.tables:
            return contents
    elif (kind := format_of(members[0])) == "workbook":
        return _of_workbook(Workbook(members[0].content(), path.name), path, flight_keys)
    elif kind == "json":
        return _of_json(JsonFile(members[0], encoding), path, flight_keys)
    only = members[0] if len(members) == 1 else source
    return Contents({"flights": [Found(path.name, partial(read_parts, only), path)]})


def list_folder(folder: Path) -> list[Path]:
    """Lock files of open workbooks, and hidden files, are left out."""
    try:
        return [file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from error


def table_roles(names: Iterable[str]) -> dict[str, str]:
    """The table that each of these files would be read as. A plain file counts before a packed copy or a JSON one."""
    named = {
        name: TABLES.get(key(stem_of(name)), "settings") for name in names if name.lower().endswith(TABLE_SUFFIXES)
    }
    if "flights" not in named.values():
        named |= {name: "flights" for name in named if ".ssim" in name.lower()}
    plain = {role for name, role in named.items() if name.lower().endswith(PLAIN_SUFFIXES)}
    return {
        name: role
        for name, role in named.items()
        if role != "settings" and (name.lower().endswith(PLAIN_SUFFIXES) or role not in plain)
    }


def _of_files(files: dict[str, tuple[Callable[[Any], Source], Any]], folder: Path) -> Contents:
    contents, roles = Contents(), table_roles(files)
    for name, (opener, file) in files.items():
        if name in roles:
            read = partial(_read_file, partial(opener, file))
            contents.tables[roles[name]].append(Found(name, read, file if isinstance(file, Path) else None))
        elif name.lower() == "scenario.toml":
            contents.settings.append((name, parse_toml(opener(file).content(MOST_SETTINGS_BYTES), folder / name)))
        elif name.lower().endswith(".toml"):
            contents.warnings.append(f"{name} is not read: settings go in scenario.toml")
        elif TABLES.get(key(stem_of(name))) in roles.values() and name.lower().endswith(TABLE_SUFFIXES):
            contents.warnings.append(f"{name} is not read, since another file holds that table")
        elif name.lower().endswith(PLAIN_SUFFIXES) and not name.lower().endswith(".txt"):
            contents.warnings.append(_unread(name, stem_of(name)))
    return contents


def _read_file(source: Callable[[], Source], sought: Sought) -> Iterator[Sheet]:
    return read_parts(source(), sought)


def _of_workbook(book: Workbook, path: Path, flight_keys: Collection[str]) -> Contents:
    contents = Contents(warnings=list(book.warnings))
    grids = {name: rows for name in book.names if (rows := book.rows(name))}
    for name, role in _roles(grids, lambda name: find_header(grids[name], flight_keys)[1]).items():
        label = book.label(name)
        if role is None:
            contents.warnings.append(_unread(label, name))
        elif role == "settings":
            contents.settings.append((label, sheet_settings(grids[name], path)))
        else:
            contents.tables[role].append(Found(label, partial(_read_grid, label, grids[name])))
    return contents


def _read_grid(label: str, rows: list[list[Any]], sought: Sought) -> Iterator[Sheet]:
    yield grid_sheet(label, rows, sought.keys)


def _of_json(document: JsonFile, path: Path, flight_keys: Collection[str]) -> Contents:
    contents = Contents()
    for name, role in _roles(document.tables, lambda name: json_merit(document, name, flight_keys)).items():
        if role in (None, "settings"):
            contents.warnings += [_unread(document.label(name), name)] if document.tables[name] else []
        elif role:
            contents.tables[role].append(Found(document.label(name), partial(_read_json, document, name)))
    for name, value in document.others.items() if "" not in document.tables else ():
        if TABLES.get(key(name)) == "settings" and isinstance(value, dict):
            contents.settings.append((path.name, checked_settings(value, path)))
        elif key(name) in ("timezone", "date", "start", "end", "costs", "turn", "maxdelay", "maxswaps"):
            contents.warnings.append(f'{path.name}: "{name}" is not read: settings go in an object called "settings"')
    return contents


def _read_json(document: JsonFile, name: str, _: Sought) -> Iterator[Sheet]:
    yield document.sheet(name)


def _roles(names: Collection[str], merit: Callable[[str], tuple[int, int]]) -> dict[str, str | None]:
    """Where none is called flights, the one that looks most like them is."""
    roles = {name: TABLES.get(key(name)) for name in names}
    if names and "flights" not in roles.values():
        roles[max([name for name in names if roles[name] is None] or names, key=merit)] = "flights"
    return roles


def _unread(label: str, name: str) -> str:
    return f"{label} is not read, since no table has that name. {suggest(name, SCHEMAS) or ''}".rstrip(". ")
