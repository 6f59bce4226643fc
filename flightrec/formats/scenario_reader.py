"""Reading a scenario from a folder, a workbook, an archive or a flights table alone."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

from flightrec.formats.crew_files import fitting_crew_files
from flightrec.formats.datasets import bts_columns
from flightrec.formats.passenger_files import fitting_files
from flightrec.formats.scenario_files import Found, found_file, list_contents
from flightrec.formats.settings_files import SECTIONS, read_toml
from flightrec.formats.sources import Sought, too_large
from flightrec.formats.tables import joined
from flightrec.scenario.assemble import assemble
from flightrec.scenario.conversion import Request
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.options import flat_columns, parse_encoding
from flightrec.scenario.converting.weather_reports import OBSERVATION_KEYS
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.matching import known_keys
from flightrec.scenario.limits import MOST_FILE_BYTES
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import BadValue, some
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import ADDED_TABLES, CREW_TABLES
from flightrec.scenario.settings import Settings

AS_SOLVED = "as-solved"  # the folder of a result that holds its scenario


def read_scenario(path: str | PathLike[str], **tables_and_settings: Any) -> Scenario:
    """Read a scenario from files.

    Args:
        path: A folder of tables, its `scenario.toml` or a zip archive of it; a workbook with a sheet for each table, or
            a JSON document with a list for each; or a flights table alone.
        **tables_and_settings: The keywords of `Scenario`. They overrule the files.

    Returns:
        The checked scenario. What is odd but solvable is in its `warnings`.

    Raises:
        InputError: A file cannot be read, a keyword is unknown, or a table or a setting is at fault.
    """
    return scenario_of(open_request(Path(path), tables_and_settings))


def scenario_of(request: Request) -> Scenario:
    return Scenario._of(assemble(request, {}, Settings()))


def open_request(
    path: Path, overrides: Mapping[str, Any], added: Sequence[tuple[str, Sheet]] = (), settings_file: Path | None = None
) -> Request:
    """The files' tables and settings, unconverted. `added` holds further rows, by the name of their table."""
    request = Request({})
    if path.suffix.lower() == ".toml" and path.is_file():
        settings_file = settings_file or path
        path = path.parent
    given = _sought("flights", overrides)
    contents = list_contents(path, given.keys, given.encoding)
    request.warnings += contents.warnings
    request.extras = () if "flights" in overrides else contents.extras
    for file, settings in contents.settings:
        request.is_stored = "format" in settings
        _lay_over(request, settings, file)
    if settings_file:
        _lay_over(request, read_toml(settings_file), settings_file.name)
    _lay_over(request, overrides, None)
    # The flights come last, since on-time records need the zones of the airports. Pairings decide about crews.
    for role, found in sorted(contents.tables.items(), key=lambda item: (item[0] == "flights", item[0] != "pairings")):
        table = "disruptions" if role == "closures" else role
        if table in overrides:
            continue
        read = partial(_read, sought=_sought(table, request.given)._replace(name=role), request=request)
        if table in ADDED_TABLES:
            found, unread = _fitting(table, found, read, request)
            request.warnings += unread
            request.found.add(table)
        if not found:
            continue
        with _noting_faults(request, table):
            if len(found) > 1:
                labels = some(each.label for each in found)
                raise InputError(Fault(f"has more than one {role} table: {labels}", str(path), fix="Keep one"))
            sheet = read(found[0])
            if role == "closures":
                request.added.append((table, replace(sheet, defaults={"kind": "closure"})))
            else:
                request.given[table] = sheet
    if "flights" not in contents.tables and "flights" not in overrides:
        request.given["flights"] = _flights_of_a_bts_folder(path, request)
    request.added += added
    return request


def is_read_as(table: str, file: Path, pairings: Any = None) -> bool:
    """Whether a file that is named for one of the `ADDED_TABLES` would be read as that, beside these pairings."""
    request = Request({"pairings": pairings})
    read = partial(_read, sought=_sought(table, {}), request=request)
    return bool(_fitting(table, [found_file(file.name, file, table)], read, request)[0])


def _fitting(
    table: str, found: list[Found], read: Callable[[Found], Sheet], request: Request
) -> tuple[list[Found], list[str]]:
    if table not in CREW_TABLES:
        return fitting_files(table, found, read, request.given)
    has_pairings = request.given.get("pairings") is not None or "pairings" in request.unreadable
    return fitting_crew_files(table, found, read, request.given, has_pairings or bool(request.options().crew_column()))


def _sought(table: str, settings: Mapping[str, Any]) -> Sought:
    mapping = flat_columns(settings.get("columns"))
    keys = known_keys(LAYOUTS[table].columns, mapping, LAYOUTS[table].names)
    encoding = None
    with suppress(BadValue):  # reported with the other settings
        encoding = parse_encoding(str(settings.get("encoding")))
    if table == "flights":
        return Sought(keys | bts_columns.KEYS, encoding=encoding, needed=bts_columns.needed_columns(mapping))
    return Sought(keys | (OBSERVATION_KEYS if table == "weather" else set()), encoding=encoding)


def _read(found: Found, sought: Sought, request: Request) -> Sheet:
    path = found.path if found.path and found.path.is_file() else None
    is_too_large = path is not None and path.stat().st_size > MOST_FILE_BYTES
    parts = found.read(sought)
    try:
        first = next(parts)
    except InputError:
        if is_too_large:
            raise too_large(found.label) from None
        raise
    if sought.name == "flights" and bts_columns.is_download(first.table.column_names):
        from flightrec.formats.datasets.bts_day import flights_to_solve

        return flights_to_solve(path or [chain([first], parts)], found.label, request)
    if is_too_large:
        raise too_large(found.label)
    return joined(chain([first], parts))


def _flights_of_a_bts_folder(path: Path, request: Request) -> Sheet:
    from flightrec.formats.datasets.bts_day import flights_to_solve, holds_records

    if path.is_dir() and not (path / AS_SOLVED).is_dir() and holds_records(path):
        request.warnings.clear()  # of the records' own files, as unread
        return flights_to_solve(path, path.name, request)
    fix = "Call its file or sheet flights, as in flights.csv"
    if (path / AS_SOLVED).is_dir():
        fix = f"It holds a result, whose scenario is {path / AS_SOLVED}"
    raise InputError([*request.faults, Fault("has no flights table", str(path), fix=fix)])


def _lay_over(request: Request, settings: Mapping[str, Any], file: str | None) -> None:
    for name, value in settings.items():
        if name == "format" and file:
            continue
        earlier = request.given.get(name)
        merges = name in SECTIONS and isinstance(earlier, Mapping) and isinstance(value, Mapping)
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
