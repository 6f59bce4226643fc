"""Which file, worksheet or part of a JSON document holds which table of a scenario."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from flightrec.formats.atomic import refuse_incomplete
from flightrec.formats.extra_columns import EXTRAS_FILE, read_extras
from flightrec.formats.settings_files import parse_toml
from flightrec.formats.sources import (
    PLAIN_SUFFIXES,
    TABLE_SUFFIXES,
    Sought,
    Source,
    file_source,
    format_of,
    member_name,
    stem_of,
    unpack,
)
from flightrec.formats.tables import Book, open_book, read_parts
from flightrec.scenario.converting.extras import ExtraColumn
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.aliases import COLUMNS, TABLES, column_names
from flightrec.scenario.limits import MOST_SETTINGS_BYTES
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import key, suggest
from flightrec.scenario.schema import ADDED_TABLES, CREW_TABLES, SCHEMAS


class Found(NamedTuple):
    label: str
    read: Callable[[Sought], Iterator[Sheet]]
    path: Path | None = None  # where it is a file of its own
    has_alias: bool = False  # its name is not its table's

    def holding(self, sheet: Sheet) -> "Found":
        """So that it need not be read again."""
        return self._replace(read=lambda _: iter([sheet]))


@dataclass
class Contents:
    tables: dict[str, list[Found]] = field(default_factory=lambda: defaultdict(list))  # by role
    settings: list[tuple[str, dict[str, Any]]] = field(default_factory=list)  # with where they were written
    warnings: list[str] = field(default_factory=list)
    extras: list[ExtraColumn] = field(default_factory=list)


def list_contents(path: Path, flight_keys: Collection[str], encoding: str | None) -> Contents:
    """`flight_keys` find the flights among worksheets that are not named for a table."""
    if path.is_dir():
        refuse_incomplete(path)
        files = {file.name: file for file in list_folder(path)}
        return _of_files(files, path)
    source = file_source(path)
    members = unpack(source)
    if len(members) != 1:
        contents = _of_files({member_name(member): member for member in members}, path.parent)
        if "flights" in contents.tables:
            return contents
    elif (kind := format_of(members[0])) in ("workbook", "json"):
        return _of_book(open_book(members[0], kind, encoding), path, flight_keys)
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
    # Under an alias, a table for passengers or crews may turn out to be none, so it keeps no other from being read.
    content = {name: key(stem_of(name)) if role in ADDED_TABLES else role for name, role in named.items()}
    plain = {content[name] for name in named if name.lower().endswith(PLAIN_SUFFIXES)}
    return {
        name: role
        for name, role in named.items()
        if role != "settings" and (name.lower().endswith(PLAIN_SUFFIXES) or content[name] not in plain)
    }


def _of_files(files: Mapping[str, Path | Source], folder: Path) -> Contents:
    contents = Contents()
    roles = table_roles(files)
    for name, file in files.items():
        if name in roles:
            contents.tables[roles[name]].append(found_file(name, file, roles[name]))
        elif name.lower() == "scenario.toml":
            contents.settings.append((name, parse_toml(_source(file).content(MOST_SETTINGS_BYTES), folder / name)))
        elif name == EXTRAS_FILE:
            if (extras := read_extras(_source(file))) is None:
                contents.warnings.append(f'{name} is not read, since it is no table whose first header is "flight"')
            contents.extras = extras or []
        elif name.lower().endswith(".toml"):
            contents.warnings.append(f"{name} is not read: settings go in scenario.toml")
        elif TABLES.get(key(stem_of(name))) in roles.values() and name.lower().endswith(TABLE_SUFFIXES):
            contents.warnings.append(f"{name} is not read, since another file holds that table")
        elif name.lower().endswith(PLAIN_SUFFIXES) and not name.lower().endswith(".txt"):
            contents.warnings.append(_unread(name, stem_of(name)))
    return contents


def found_file(name: str, file: Path | Source, role: str) -> Found:
    path = file if isinstance(file, Path) else None
    return Found(name, partial(_read_file, file), path, has_alias=key(stem_of(name)) != key(role))


def _source(file: Path | Source) -> Source:
    return file_source(file) if isinstance(file, Path) else file


def _read_file(file: Path | Source, sought: Sought) -> Iterator[Sheet]:
    return read_parts(_source(file), sought)


def _of_book(book: Book, path: Path, flight_keys: Collection[str]) -> Contents:
    """Where no table is called flights, the one that looks most like them is."""
    contents = Contents(warnings=list(book.warnings))
    merits = {name: book.merit(name, flight_keys) for name in book.names}
    roles = {name: TABLES.get(key(name)) for name in book.names if merits[name] != (0, 0) or len(merits) == 1}
    if roles and "flights" not in roles.values():
        unclaimed = [name for name, role in roles.items() if _may_be_flights(book, name, role)]
        roles[max(unclaimed or roles, key=merits.__getitem__)] = "flights"
    for name, role in roles.items():
        label = book.label(name)
        if role is None:
            contents.warnings.append(_unread(label, name))
        elif role == "settings":
            contents.settings.append((label, book.settings(name, path)))
        else:
            contents.tables[role].append(
                Found(label, partial(_read_from_book, book, name), has_alias=key(name) != key(role))
            )
    return contents


def _may_be_flights(book: Book, name: str, role: str | None) -> bool:
    """A sheet called Pax may list the passenger flights."""
    if role not in ADDED_TABLES or key(name) == key(role):
        return role is None
    if role in CREW_TABLES:
        return book.merit(name, {*COLUMNS["departure"], *COLUMNS["arrival"]})[0] > 1
    return not book.merit(name, set(column_names("itineraries")["itinerary"]) - {"id"})[0]


def _read_from_book(book: Book, name: str, sought: Sought) -> Iterator[Sheet]:
    yield book.sheet(name, sought.keys)


def _unread(label: str, name: str) -> str:
    return f"{label} is not read, since no table has that name. {suggest(name, SCHEMAS) or ''}".rstrip(". ")
