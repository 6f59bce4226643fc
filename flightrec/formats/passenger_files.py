"""Which file holds a table for passengers or crews. One called `seats` or `crew` may hold something else."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flightrec.formats.scenario_files import Found
from flightrec.scenario.converting.layouts import LAYOUTS
from flightrec.scenario.converting.options import flat_columns
from flightrec.scenario.errors import InputError
from flightrec.scenario.headers.matching import find_headers
from flightrec.scenario.parsing.reading import Reading
from flightrec.scenario.parsing.sheet import Sheet

_MAY_BE_BLANK = {"itineraries": ("passengers",), "pairings": ("crew",)}  # but must be there


def fitting_files(
    table: str, found: Sequence[Found], read: Callable[[Found], Sheet], settings: Mapping[str, Any]
) -> tuple[list[Found], list[str]]:
    """Those to read, and a warning for each other one. Under an alias, a file must have the table's columns."""
    if own := [each for each in found if not each.has_alias]:
        return own, [f"{each.label} is not read, since {own[0].label} is" for each in found if each.has_alias]
    fitting = []
    warnings = []
    for each in found:
        try:
            sheet = read(each)
        except InputError as error:
            warnings.append(f"{each.label} is not read as {table}: {error.faults[0].problem}")
            continue
        if absent := absent_columns(sheet, table, settings):
            warnings.append(f"{each.label} is not read as {table}, since it has no column {' or '.join(absent)}")
        else:
            fitting.append(each.holding(sheet))
    return fitting, warnings


def absent_columns(sheet: Sheet, table: str, settings: Mapping[str, Any]) -> list[str]:
    layout = LAYOUTS[table]
    mapping = Reading(columns=flat_columns(settings.get("columns"))).mapping(table, layout.columns)
    chosen = find_headers(sheet, layout.columns, mapping, (), is_schedule=False, names=layout.names).chosen
    if "itinerary" in chosen and chosen["itinerary"].key == "id" and "itinerary" not in mapping:
        del chosen["itinerary"]  # a list of head counts may number its rows too
    needed = [*layout.required, *_MAY_BE_BLANK.get(table, ())]
    return [column for column in needed if column not in chosen]
