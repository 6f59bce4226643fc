"""Writing a scenario as a folder that reads back equal."""

from os import PathLike
from pathlib import Path

import pyarrow as pa

from flightrec.formats.atomic import atomic_folder
from flightrec.formats.csv_output import write_csv
from flightrec.formats.extra_columns import EXTRAS_FILE, write_extras
from flightrec.formats.scenario_files import list_folder, table_roles
from flightrec.formats.scenario_reader import is_read_as
from flightrec.formats.settings_files import FORMAT
from flightrec.scenario.additions import stated_settings
from flightrec.scenario.errors import Fault, InputError, printable
from flightrec.scenario.parsing.values import some
from flightrec.scenario.scenario import Scenario, extras_of, require_scenario
from flightrec.scenario.schema import ADDED_TABLES, CREW_TABLES, SCHEMAS

_ALWAYS_WRITTEN = (("flights", "tail"), ("itineraries", "passengers"), ("pairings", "crew"))


def write_scenario(scenario: Scenario, folder: str | PathLike[str], *, comment: str = "") -> None:
    """Write a CSV file for each table that has rows, and `scenario.toml`. They read back as an equal scenario.

    Columns that came with the flights and are not used go in `extra_columns.csv`.

    Args:
        scenario: The scenario to write.
        folder: Where to write. It is made if need be, and an earlier scenario's CSV files in it are replaced or
            removed.
        comment: Text to head `scenario.toml`.

    Raises:
        InputError: The folder cannot be written, or holds tables under other names, which would be read along with
            these.
        TypeError: `scenario` is not a `Scenario`.
    """
    require_scenario(scenario)
    _refuse_rivals(Path(folder), scenario)
    with atomic_folder(folder, stale=_stale_files(Path(folder), scenario), seal="flights.csv") as staging:
        for name in SCHEMAS:
            table = getattr(scenario, name)
            if table.num_rows:
                write_csv(_without_blank_columns(name, table), staging / f"{name}.csv")
        if extras := extras_of(scenario):
            write_extras(extras, scenario.flights["flight"].to_pylist(), staging)
        (staging / "scenario.toml").write_text(_settings_text(scenario, comment), encoding="utf-8")


def _stale_files(folder: Path, scenario: Scenario) -> list[str]:
    """A list of staff that is called crews.csv, and is not read, is not ours to delete."""
    files = {name: folder / f"{name}.csv" for name in CREW_TABLES}
    others = [name for name, file in files.items() if file.is_file() and not _is_read(name, file, scenario)]
    return [EXTRAS_FILE, *(f"{name}.csv" for name in SCHEMAS if name not in others)]


def _is_read(table: str, file: Path, scenario: Scenario) -> bool:
    return is_read_as(table, file, scenario.pairings if scenario.pairings.num_rows else None)


def _refuse_rivals(folder: Path, scenario: Scenario) -> None:
    """Tables under other names would be read along with the new ones, and are not ours to delete."""
    ours = [f"{name}.csv" for name in SCHEMAS if getattr(scenario, name).num_rows]
    files = [file.name for file in list_folder(folder)] if folder.is_dir() else []
    rivals = [
        name
        for name, role in table_roles([*files, *ours]).items()
        if name.removesuffix(".csv") not in SCHEMAS
        and (role not in ADDED_TABLES or _is_read(role, folder / name, scenario))
    ]
    if rivals:
        problem = f"already holds {some(rivals)}, which would be read as part of the scenario"
        raise InputError(Fault(problem, str(folder), fix="Choose another folder"))


def _without_blank_columns(name: str, table: pa.Table) -> pa.Table:
    blank = [column for column in SCHEMAS[name].names if table[column].null_count == table.num_rows]
    return table.drop_columns([column for column in blank if (name, column) not in _ALWAYS_WRITTEN])


def _settings_text(scenario: Scenario, comment: str) -> str:
    import tomli_w

    settings = {name: value for name, value in stated_settings(scenario.settings).items() if value is not None}
    heading = "".join(f"# {printable(line)}\n" for line in comment.splitlines())
    return heading + tomli_w.dumps({"format": FORMAT, **settings})
