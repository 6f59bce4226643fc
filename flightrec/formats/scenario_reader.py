"""Reading a scenario from files."""

import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from flightrec.formats.tables import read_sheet
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS


def read_scenario(path: str | PathLike[str], **tables_and_settings: Any) -> Scenario:
    """Reads a folder of tables, a workbook or a flights table. Keywords overrule the files, as in `Scenario.replace`."""
    folder = Path(path)
    files = {file.stem: file for file in folder.iterdir() if file.stem in SCHEMAS}
    settings = tomllib.loads((folder / "scenario.toml").read_text()) if (folder / "scenario.toml").exists() else {}
    settings.pop("format", None)
    scenario = Scenario(**{name: read_sheet(file) for name, file in files.items()}, **settings)
    return scenario.replace(**tables_and_settings) if tables_and_settings else scenario
