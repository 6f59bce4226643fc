"""Which file holds a crews' table. A folder may have had a list of its staff long before it had any pairings."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flightrec.formats.passenger_files import absent_columns, fitting_files
from flightrec.formats.scenario_files import Found
from flightrec.scenario.errors import InputError
from flightrec.scenario.parsing.sheet import Sheet
from flightrec.scenario.schema import SCHEMAS


def fitting_crew_files(
    table: str, found: Sequence[Found], read: Callable[[Found], Sheet], settings: Mapping[str, Any], has_crews: bool
) -> tuple[list[Found], list[str]]:
    """Those to read, and a warning for each other one."""
    if table == "pairings":
        return _fitting_pairings(found, read, settings)
    if has_crews:
        return fitting_files(table, found, read, settings)
    # What we wrote ourselves must read back.
    ours = [each for each in found if not each.has_alias and _has_only_our_headers(table, each, read)][:1]
    fix = "Crews need a `pairings` table of crew and flight, or --crew-column"
    return ours, [f"{each.label} is not read, since there are no pairings. {fix}" for each in found if each not in ours]


def _fitting_pairings(
    found: Sequence[Found], read: Callable[[Found], Sheet], settings: Mapping[str, Any]
) -> tuple[list[Found], list[str]]:
    """Under its own name, a table with either of the two columns is meant as one, and its faults are errors."""
    fitting, warnings = fitting_files("pairings", found, read, settings)
    if len(fitting) != 1:
        return fitting, warnings
    try:
        sheet = read(fitting[0])
    except InputError:
        return fitting, warnings  # reported when it is read again
    if sheet.table.num_columns and len(absent_columns(sheet, "pairings", settings)) == 2:
        fix = 'If it is one, name them with --column crew="HEADER" and --column pairings.flight="HEADER"'
        return [], [
            *warnings,
            f"{fitting[0].label} is not read as pairings, since it has no column crew or flight. {fix}",
        ]
    return [fitting[0].holding(sheet)], warnings


def _has_only_our_headers(table: str, found: Found, read: Callable[[Found], Sheet]) -> bool:
    try:
        return set(read(found).table.column_names) <= set(SCHEMAS[table].names)
    except InputError:
        return False
