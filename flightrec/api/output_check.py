"""Writing what `check` finds: a valid plan as a result that claims no bound, and of an invalid one where it breaks."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.api.check import Judged
from flightrec.api.crewing import completed_crew_plan
from flightrec.api.output import FILES, earlier_files, try_folder, write_result, write_summary
from flightrec.api.seating import completed
from flightrec.api.solved import NO_CREW_PLAN, NO_PASSENGER_PLAN, Solved
from flightrec.api.summary import FORMAT
from flightrec.formats.atomic import atomic_folder
from flightrec.formats.csv_output import write_csv
from flightrec.formats.scenario_reader import AS_SOLVED
from flightrec.plan.actions import TracedPlan
from flightrec.plan.assumptions import describe_assumptions, list_assumptions
from flightrec.plan.crews.rosters import list_rosters
from flightrec.plan.decisions import read_decisions
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.passengers.tabulating import tabulate_groups
from flightrec.report.page import render_page
from flightrec.scenario.arrays import make_table
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import TEXT, WHOLE

_VIOLATIONS = pa.schema({"rule": TEXT, "flight": TEXT, "tail": TEXT, "crew": TEXT, "minutes": WHOLE, "message": TEXT})
_NO_BOUND: dict[str, Any] = {"lower_bound": -math.inf, "gap": math.inf, "baseline_cost": None}


def try_folder_beside(folder: Path, inputs: Iterable[Path | None]) -> None:
    """As `try_folder`. Also refuses one where a result would replace any of `inputs`, and with it someone's edits."""
    replaced = [folder / name for name in (*FILES, AS_SOLVED)]
    for path in filter(None, inputs):
        if any(_is_same(Path(path), other) for other in replaced):
            problem = f"holds {path}, which is being checked and would be replaced"
            fix = f"Write to a folder of its own, such as {folder / 'checked'}"
            raise InputError(Fault(problem, str(folder), fix=fix))
    try_folder(folder)


def _is_same(path: Path, other: Path) -> bool:
    with suppress(OSError):  # one is not there
        return path.samefile(other)
    return False


def write_checked(scenario: Scenario, judged: Judged, folder: Path, warnings: Sequence[str]) -> None:
    if judged.verdict.valid:
        write_result(_as_solved(scenario, judged, warnings), folder, format="csv", report=True, with_scenario=True)
    else:
        _write_violations(scenario, judged, folder, [*warnings, *scenario.warnings])


def _as_solved(scenario: Scenario, judged: Judged, warnings: Sequence[str]) -> Solved:
    """Cells that follow from the others are worked out afresh, since an edit leaves them blank or stale."""
    from flightrec.solver import shadow_prices

    day = scenario._day
    plan = completed(day, judged.plan)
    groups = list_groups(day, read_decisions(day, plan), judged.passenger_plan, judged.crew_plan)
    return Solved(
        scenario=scenario,
        plan=plan,
        passenger_plan=tabulate_groups(day, groups) if day.passengers else NO_PASSENGER_PLAN,
        crew_plan=NO_CREW_PLAN if judged.crew_plan is None else completed_crew_plan(day, plan, judged.crew_plan),
        cost=judged.verdict.cost,
        costs=judged.verdict.costs,
        status="checked",
        turns=judged.turns,
        shadow_prices=shadow_prices([]),
        seconds={},
        iterations=0,
        turn_fallbacks={},
        _warnings=tuple(warnings),
        **_NO_BOUND,
    )


def _write_violations(scenario: Scenario, judged: Judged, folder: Path, warnings: list[str]) -> None:
    """With no plan, actions or handout, which someone might carry out."""
    day = scenario._day
    verdict = judged.verdict
    decisions = read_decisions(day, judged.plan)
    page = render_page(
        day,
        TracedPlan(decisions, {}, []),
        cost=verdict.cost,
        costs=verdict.costs,
        status="invalid",
        violations=verdict.violations,
        rosters=list_rosters(day, decisions, judged.crew_plan),
        warnings=warnings,
        assumptions=describe_assumptions(list_assumptions(scenario)),
        **_NO_BOUND,
    )
    rows = list(map(asdict, verdict.violations))
    table = make_table({name: [row[name] for row in rows] for name in _VIOLATIONS.names}, _VIOLATIONS)
    with atomic_folder(folder, stale=earlier_files(folder), seal="summary.json") as staging:
        (staging / "report.html").write_text(page, encoding="utf-8")
        write_csv(table, staging / "violations.csv")
        write_summary({"format": FORMAT, "status": "invalid", "violations": len(rows), "warnings": warnings}, staging)
