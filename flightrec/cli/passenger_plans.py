"""Which passenger plan goes with the plan that a command is given."""

from pathlib import Path
from typing import TYPE_CHECKING

from flightrec.cli.progress import prepare_kernels

if TYPE_CHECKING:
    from flightrec.scenario.scenario import Scenario


def choose_passenger_plan(scenario: "Scenario", plan: Path, named: Path | None) -> tuple[Path | None, list[str]]:
    """The file, if any, and a line that says so."""
    if scenario._day.passengers is None:
        return named, []
    found = named or find_side_plan(plan, "passenger_plan")
    if found is None:
        prepare_kernels(only_rebooking=True)
        return None, ["No passenger plan is beside the plan, so the passengers are rebooked at the least cost."]
    return found, [f"The passengers are as in {side_plan_place(plan, found, 'passenger_plan')}."]


def side_plan_place(plan: Path, found: Path, name: str) -> str:
    return f"the sheet {name} of {found}" if found == plan else str(found)


def find_side_plan(plan: Path, name: str) -> Path | None:
    """A workbook's own sheet comes before the CSV file beside it."""
    from flightrec.formats.sources import file_source, format_of
    from flightrec.formats.tables import open_book

    source = file_source(plan)
    if format_of(source) == "workbook" and name in open_book(source, "workbook", None).names:
        return plan
    beside = plan.with_name(f"{name}.csv")
    return beside if beside.is_file() else None
