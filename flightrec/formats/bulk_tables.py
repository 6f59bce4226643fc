"""Tables of millions of rows, in one file or a folder."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.formats.sources import TABLE_SUFFIXES, Sought, file_source, stem_of, unpack
from flightrec.formats.tables import read_parts
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.parsing.values import key


def read_bulk(source: Path, sought: Sought) -> Iterator[Iterator[Sheet]]:
    """The parts of each table. Folders named like `year=2008` supply columns that a file lacks."""
    for path in _data_files(source):
        members = unpack(file_source(path))
        for member in (each for each in members if len(members) == 1 or each.name.lower().endswith(TABLE_SUFFIXES)):
            yield (_with_folder_columns(sheet, path, sought) for sheet in read_parts(member, sought))


def _with_folder_columns(sheet: Sheet, path: Path, sought: Sought) -> Sheet:
    table = sheet.table
    own = set(map(key, sheet.table.column_names))
    for name, value in dict(part.split("=", 1) for part in path.resolve().parent.parts if "=" in part).items():
        if table.num_columns and key(name) in sought.keys and key(name) not in own:
            table = table.append_column(name, pa.repeat(value, table.num_rows))
    return replace(sheet, table=table)


def given_or_beside(given: Any, source: Any, *names: str, or_parent: bool = False) -> Any:
    """The table that was given, or else the file of one of these names in the folder `source`."""
    if given is not None or not isinstance(source, str | PathLike):
        return given
    folders = [Path(source), *([Path(source).parent] if or_parent else [])]
    files = [path for folder in folders if folder.is_dir() for path in sorted(folder.iterdir()) if _is_table(path)]
    return next((path for name in names for path in files if stem_of(path.name) == name), None)


def _is_table(path: Path) -> bool:
    return path.name.lower().endswith(TABLE_SUFFIXES) and not path.name.lower().endswith(".txt") and path.is_file()


def _data_files(source: Path) -> list[Path]:
    if not source.exists():
        raise InputError(Fault("does not exist", str(source)))
    if not source.is_dir():
        return [source]
    files = [
        path
        for path in sorted(source.rglob("*"))
        if _is_table(path) and not any(part.startswith((".", "_", "~$")) for part in path.relative_to(source).parts)
    ]
    if not files:
        raise InputError(Fault("holds no table, such as a CSV or a Parquet file", str(source)))
    return files
