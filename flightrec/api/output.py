"""Writing a result's files, all or none."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from flightrec.api.solved import Solved
from flightrec.api.summary import FORMAT, summarise, unproven
from flightrec.api.summary_limits import FORCED
from flightrec.formats.atomic import atomic_folder, tidy_up
from flightrec.formats.csv_output import write_csv
from flightrec.formats.extra_columns import EXTRAS_FILE
from flightrec.formats.plan_writing import with_clock_times, write_parquet, write_workbook
from flightrec.formats.scenario_reader import AS_SOLVED
from flightrec.formats.scenario_writer import write_scenario
from flightrec.plan.assumptions import describe_assumptions
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.schema import SCHEMAS

PLAN_FORMATS = ("csv", "parquet", "xlsx")
FILES = (
    *(f"{name}.csv" for name in ("plan", "turns", "actions", "at_risk", "fragile", "changes", "shadow_prices")),
    *("passenger_plan.csv", "passenger_plan.parquet", "crew_plan.csv", "crew_plan.parquet"),
    *("plan.parquet", "plan.xlsx", "report.html", "handout.xlsx", "handout.html", "violations.csv", "summary.json"),
    *(f"{AS_SOLVED}/{name}.csv" for name in SCHEMAS),
    f"{AS_SOLVED}/{EXTRAS_FILE}",
    f"{AS_SOLVED}/scenario.toml",
)


def write_result(
    result: Solved, folder: str | PathLike[str], *, format: str, report: bool, with_scenario: bool = False
) -> None:
    """`with_scenario` keeps the scenario too, for when it exists nowhere else: it was changed by flags, or derived."""
    refuse_scenario_folder(Path(folder))
    with atomic_folder(folder, stale=earlier_files(Path(folder)), seal="summary.json") as staging:
        if with_scenario:
            write_scenario(result.scenario, staging / AS_SOLVED, comment="The scenario that this plan was made for.")
        if report:
            _write_handout(result, staging)
        write_files(result, staging, format=format, report=report)


def write_files(result: Solved, folder: Path, *, format: str, report: bool) -> None:
    """Writes in place, into a folder that holds no earlier result."""
    if format not in PLAN_FORMATS:
        raise InputError(Fault("is not a plan format", value=format, fix=f"Use one of {', '.join(PLAN_FORMATS)}"))
    day = result.scenario._day
    tables = {"plan": result.plan, "actions": result.actions, "at_risk": result.at_risk}
    if result.fragile is not None:
        tables["fragile"] = result.fragile
    if result.scenario.announced.num_rows:
        tables["changes"] = result.changes
    if result.shadow_prices.num_rows:
        tables["shadow_prices"] = result.shadow_prices
    if day.passengers:
        tables["passenger_plan"] = result.passenger_plan
    if day.crews:
        tables["crew_plan"] = result.crew_plan
    tables = {name: with_clock_times(table, day) for name, table in tables.items()}
    for name, table in (tables | {"turns": result.turns}).items():
        write_csv(table, folder / f"{name}.csv")
    if format == "parquet":
        write_parquet(result.plan, folder / "plan.parquet")
        if day.passengers:
            write_parquet(result.passenger_plan, folder / "passenger_plan.parquet")
        if day.crews:
            write_parquet(result.crew_plan, folder / "crew_plan.parquet")
    elif format == "xlsx":
        write_workbook(tables, folder / "plan.xlsx")
    summary = summarise(result)
    if report:
        (folder / "report.html").write_text(_render(result, summary), encoding="utf-8")
    write_summary(summary, folder)


def write_summary(summary: dict[str, Any], folder: Path) -> None:
    """Last, since it lists the other files."""
    summary["files"] = [name for name in FILES if name == "summary.json" or (folder / name).exists()]
    (folder / "summary.json").write_text(json.dumps(summary, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def try_folder(folder: Path) -> None:
    """Raises what writing a result would, and leaves nothing behind."""
    refuse_scenario_folder(folder)
    earlier_files(folder)
    with atomic_folder(folder):
        pass


def refuse_scenario_folder(folder: Path) -> None:
    if any((folder / name).exists() for name in ("scenario.toml", "flights.csv", "flights.parquet", "flights.xlsx")):
        problem = "holds a scenario, which a result's turns.csv would change"
        raise InputError(Fault(problem, str(folder), fix=f"Write to a folder of its own, such as {folder / 'plan'}"))


def earlier_files(folder: Path) -> list[str]:
    """The files that an earlier result says it wrote. Left behind, they would pass for part of the new one."""
    tidy_up(folder)
    try:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        stored = int(summary["format"])
        files = list(summary.get("files", ()))
    except (OSError, ValueError, KeyError, TypeError):
        return []
    if stored > FORMAT:
        fix = "Upgrade flightrec, or write to another folder"
        raise InputError(
            Fault(f"has format {stored}, which is newer than {FORMAT}", str(folder / "summary.json"), fix=fix)
        )
    return [name for name in FILES if name in files]


def _write_handout(result: Solved, folder: Path) -> None:
    from flightrec.report.handout.contents import compile_handout
    from flightrec.report.handout.page import handout_page
    from flightrec.report.handout.workbook import handout_workbook

    handout = compile_handout(result.scenario, result._decisions, result._rosters, result._groups, result.changes)
    (folder / "handout.xlsx").write_bytes(handout_workbook(handout))
    (folder / "handout.html").write_text(handout_page(handout), encoding="utf-8")


def _render(result: Solved, summary: dict[str, Any]) -> str:
    from flightrec.report.page import render_page

    return render_page(
        result.scenario._day,
        result._traced,
        cost=result.cost,
        costs=result.costs,
        lower_bound=result.lower_bound,
        gap=result.gap,
        status=result.status,
        baseline_cost=result.baseline_cost,
        at_risk=result.at_risk,
        expected_cost=result.expected_cost,
        fragile=result.fragile,
        baseline_plan=result._baseline_plan,
        warnings=summary["warnings"],
        groups=result._groups,
        rosters=result._rosters,
        sequential_cost=result.sequential_cost,
        flights_fixed=result._flights_fixed,
        unproven=next(unproven(result), None),
        assumptions=describe_assumptions(summary["assumptions"]),
        forced=[warning for warning in summary["warnings"] if warning.startswith(FORCED)],
    )
