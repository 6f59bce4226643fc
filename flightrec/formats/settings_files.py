"""Settings from `scenario.toml` or from a workbook's sheet."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from flightrec.formats.files import decode, read_bytes
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.limits import MOST_SETTINGS_BYTES
from flightrec.scenario.parsing.cells import uncomputed
from flightrec.scenario.parsing.sheet import UNCOMPUTED, filled_texts
from flightrec.scenario.parsing.values import BadValue, key, parse_number
from flightrec.scenario.schema import SCHEMAS

FORMAT = 1
SECTIONS = ("costs", "passengers", "crew", "columns", "clocks")  # the settings that hold named entries


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_bytes(path, MOST_SETTINGS_BYTES), path)


def parse_toml(content: bytes, path: Path) -> dict[str, Any]:
    text, _ = decode(content, path.name)
    try:
        settings = tomllib.loads(re.sub(r"\r\n?", "\n", text).replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        fix = 'Text needs straight quotes, and so does a time without seconds: start = "2026-03-02 14:00"'
        raise InputError(Fault(f"is not valid TOML: {error}", path.name, line and int(line[1]), fix=fix)) from error
    return checked_settings(settings, path)


def sheet_settings(rows: Sequence[Sequence[Any]], path: Path) -> dict[str, Any]:
    """A name and a value in each row, such as `costs.delay` and 5."""
    settings: dict[str, Any] = {}
    seen = set()
    for number, row in enumerate(rows, 1):
        cells = filled_texts(row)
        if len(cells) < 2 or key(cells[1]) == "value":
            continue
        if cells[1][0] == UNCOMPUTED:
            error = uncomputed(cells[1][1:])
            raise InputError(Fault(error.problem, f"{path.name}, settings", number, fix=error.fix))
        name = "_".join(cells[0].lower().split())
        section, _, entry = name.partition(".")
        if name in seen or name in SECTIONS:
            problem = "is set twice" if name in seen else f"needs a name after it, as in {name}.NAME"
            raise InputError(Fault(problem, f"{path.name}, settings", number, value=cells[0]))
        seen.add(name)
        if section in SECTIONS:
            settings.setdefault(section, {})[entry] = cells[1]
        else:
            settings[name] = cells[1]
    return checked_settings(settings, path)


def checked_settings(settings: dict[str, Any], path: Path) -> dict[str, Any]:
    version = str(settings.get("format", FORMAT))
    if version != str(FORMAT):
        is_newer = version.isdecimal() and version.strip("0")
        fix = "A newer flightrec wrote it: upgrade" if is_newer else None
        raise InputError(
            Fault(f"format = {version[:20]} is not {FORMAT}, which this version reads", path.name, fix=fix)
        )
    if tables := [name for name in settings if name in SCHEMAS]:
        fix = "Did you mean `turn`?" if tables[0] == "turns" else "A table is a file or a sheet of its own"
        raise InputError(Fault(f"{tables[0]} is not a setting", path.name, fix=fix))
    turn = settings.get("turn")
    if isinstance(turn, str) and turn.strip().lower() not in ("predicted", "") and not turn.startswith("~"):
        try:
            parse_number(turn)
        except BadValue:
            settings["turn"] = str(path.parent / turn)
    return settings
