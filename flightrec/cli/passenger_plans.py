"""Which passenger plan goes with the plan that a command is given."""

from pathlib import Path
from typing import TYPE_CHECKING

from flightrec.cli.progress import prepare_kernels

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


def choose_passenger_plan(scenario: "Scenario", plan: Path, named: Path | None) -> tuple[Path | None, list[str]]:
    """The file, if any, and a line that says so. A workbook's own sheet comes before the CSV file beside it."""
    if scenario._day.passengers is None:
        return named, []
    found = named or (plan if _has_passenger_sheet(plan) else None)
    if found is None and (beside := plan.with_name("passenger_plan.csv")).is_file():
        found = beside
    if found is None:
        prepare_kernels(only_rebooking=True)
        return None, ["No passenger plan is beside the plan, so the passengers are rebooked at the least cost."]
    return found, [f"The passengers are as in {'the sheet passenger_plan of ' if found == plan else ''}{found}."]


def _has_passenger_sheet(plan: Path) -> bool:
    from flightrec.formats.sources import file_source, format_of
    from flightrec.formats.tables import open_book

    source = file_source(plan)
    return format_of(source) == "workbook" and "passenger_plan" in open_book(source, "workbook", None).names
