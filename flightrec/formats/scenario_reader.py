"""Reading a scenario from a folder, a workbook or a flights table alone."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from flightrec.formats.atomic import refuse_incomplete
from flightrec.formats.files import read_bytes
from flightrec.formats.grids import find_header, grid_sheet
from flightrec.formats.settings_files import read_toml, sheet_settings
from flightrec.formats.tables import parse_sheet
from flightrec.formats.workbooks import Workbook, is_workbook
from flightrec.scenario.assemble import Request, assemble
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.aliases import TABLES
from flightrec.scenario.parsing.headers import known_keys
from flightrec.scenario.parsing.options import flat_columns, parse_encoding
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import BadValue, key, some, suggest
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS
from flightrec.scenario.settings import Settings

AS_SOLVED = "as-solved"  # the folder of a result that holds its scenario
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".parquet", ".xlsx", ".xlsm", ".xls")


class _Source(NamedTuple):
    """A file or a worksheet."""

    label: str
    read: Callable[[Collection[str], str | None], Sheet]  # from the keys of its headers, and an encoding


def read_scenario(path: str | PathLike[str], **tables_and_settings: Any) -> Scenario:
    """Reads a folder of tables, a workbook with a sheet for each, or a flights table alone.

    Keywords are those of `Scenario`, and overrule the files. Bad input raises InputError.
    """
    return read_with(Path(path), tables_and_settings)


def read_with(
    path: Path, overrides: Mapping[str, Any], added: Sequence[tuple[str, Sheet]] = (), settings_file: Path | None = None
) -> Scenario:
    """`added` holds further rows, by the name of their table."""
    request = Request({})
    if path.suffix.lower() == ".toml" and path.is_file():
        path, settings_file = path.parent, settings_file or path
    sources = _open_folder(path, request) if path.is_dir() else _open_file(path, request, overrides)
    if settings_file:
        _lay_over(request, read_toml(settings_file), settings_file.name)
    _lay_over(request, overrides, None)
    mapping, encoding = flat_columns(request.given.get("columns")), None
    with suppress(BadValue):  # reported with the other settings
        encoding = parse_encoding(str(request.given.get("encoding")))
    for role, found in sources.items():
        table = "disruptions" if role == "closures" else role
        if table in overrides:
            continue
        with _noting_faults(request, table):
            if len(found) > 1:
                labels = some(source.label for source in found)
                raise InputError(Fault(f"has more than one {role} table: {labels}", str(path), fix="Keep one"))
            sheet = found[0].read(known_keys(SCHEMAS[table].names, mapping), encoding)
            if role == "closures":
                request.added.append((table, replace(sheet, defaults={"kind": "closure"})))
            else:
                request.given[table] = sheet
    if "flights" not in sources and "flights" not in overrides:
        fix = "Call its file or sheet flights, as in flights.csv"
        if (path / AS_SOLVED).is_dir():
            fix = f"It holds a result, whose scenario is {path / AS_SOLVED}"
        raise InputError([*request.faults, Fault("has no flights table", str(path), fix=fix)])
    request.added += added
    return Scenario._of(assemble(request, {}, Settings()))


def table_files(folder: Path) -> Iterator[Path]:
    """Lock files of open workbooks, and hidden files, are none."""
    try:
        files = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from error
    return (file for file in files if file.suffix.lower() in TABLE_SUFFIXES and not file.name.startswith((".", "~$")))


def _open_folder(folder: Path, request: Request) -> dict[str, list[_Source]]:
    refuse_incomplete(folder)
    sources = defaultdict(list)
    for file in table_files(folder):
        role = TABLES.get(key(file.stem), "settings")
        if role != "settings":
            sources[role].append(_Source(file.name, partial(_read_file, file, role)))
        elif file.suffix.lower() != ".txt":
            request.warnings.append(_unread(file.name, file.stem))
    for file in sorted(folder.glob("*.[tT][oO][mM][lL]")):
        if file.stem.lower() != "scenario":
            request.warnings.append(f"{file.name} is not read: settings go in scenario.toml")
        else:
            _lay_over(request, read_toml(file), file.name)
    return sources


def _read_file(file: Path, role: str, keys: Collection[str], encoding: str | None) -> Sheet:
    return parse_sheet(read_bytes(file), file.name, keys, role, encoding)


def _open_file(path: Path, request: Request, overrides: Mapping[str, Any]) -> dict[str, list[_Source]]:
    content = read_bytes(path)
    if not is_workbook(content):
        return {"flights": [_Source(path.name, lambda keys, code: parse_sheet(content, path.name, keys, None, code))]}
    book = Workbook(content, path.name)
    request.warnings += book.warnings
    grids = {name: rows for name in book.names if (rows := book.rows(name))}
    roles = {name: TABLES[key(name)] for name in grids if key(name) in TABLES}
    unnamed = [name for name in grids if name not in roles]
    if "flights" not in roles.values() and grids:
        keys = known_keys(SCHEMAS["flights"].names, flat_columns(overrides.get("columns")))
        roles[max(unnamed or grids, key=lambda name: find_header(grids[name], keys)[1])] = "flights"
    sources = defaultdict(list)
    for name, rows in grids.items():
        label = book.label(name)
        if name not in roles:
            request.warnings.append(_unread(label, name))
        elif roles[name] == "settings":
            _lay_over(request, sheet_settings(rows, path), label)
        else:
            sources[roles[name]].append(_Source(label, partial(_read_grid, label, rows)))
    return sources


def _read_grid(label: str, rows: list[list[Any]], keys: Collection[str], _encoding: str | None) -> Sheet:
    return grid_sheet(label, rows, keys)


def _unread(label: str, name: str) -> str:
    return f"{label} is not read, since no table has that name. {suggest(name, SCHEMAS) or ''}".rstrip(". ")


def _lay_over(request: Request, settings: Mapping[str, Any], file: str | None) -> None:
    for name, value in settings.items():
        earlier = request.given.get(name)
        merges = name in ("costs", "columns") and isinstance(earlier, Mapping) and isinstance(value, Mapping)
        request.given[name] = {**request.given[name], **value} if merges else value
        if file:
            request.files[name] = file
        elif not merges:
            request.files.pop(name, None)


@contextmanager
def _noting_faults(request: Request, table: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        request.faults += error.faults
        request.unreadable.add(table)
