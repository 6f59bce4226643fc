"""Writing a scenario as a folder that reads back equal."""

from dataclasses import asdict
from os import PathLike

import pyarrow as pa

from flightrec.formats.atomic import atomic_folder
from flightrec.formats.csv_output import write_csv
from flightrec.scenario.errors import printable
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS


def write_scenario(scenario: Scenario, folder: str | PathLike[str], *, comment: str = "") -> None:
    """Writes a CSV file for each table that has rows, and `scenario.toml` headed by `comment`."""
    with atomic_folder(folder, stale=[f"{name}.csv" for name in SCHEMAS]) as staging:
        for name in SCHEMAS:
            table = getattr(scenario, name)
            if table.num_rows:
                write_csv(_without_blank_columns(name, table), staging / f"{name}.csv")
        (staging / "scenario.toml").write_text(_settings_text(scenario, comment), encoding="utf-8")


def _without_blank_columns(name: str, table: pa.Table) -> pa.Table:
    blank = [column for column in SCHEMAS[name].names if table[column].null_count == table.num_rows]
    return table.drop_columns([column for column in blank if (name, column) != ("flights", "tail")])


def _settings_text(scenario: Scenario, comment: str) -> str:
    import tomli_w

    settings = {name: value for name, value in asdict(scenario.settings).items() if value is not None}
    heading = "".join(f"# {printable(line)}\n" for line in comment.splitlines())
    return heading + tomli_w.dumps({"format": 1, **settings})
