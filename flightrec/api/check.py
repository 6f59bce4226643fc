"""Judging any plan against a scenario."""

from typing import Any

import pyarrow as pa

from flightrec.formats.plan_reading import read_plan
from flightrec.formats.tables import open_sheet
from flightrec.plan.checker import check_plan
from flightrec.plan.verdict import Verdict
from flightrec.scenario.scenario import Scenario, require_scenario
from flightrec.scenario.schema import SCHEMAS
from flightrec.turns.lookup import resolve_turns


def check(scenario: Scenario, plan: Any, *, turns: Any = None) -> Verdict:
    """The rules that a plan breaks, and what it costs.

    Args:
        scenario: The scenario that the plan is for.
        plan: A table, or the path of a CSV file, a Parquet file or a workbook. It needs only `flight`, `status`, `tail`
            and `departure`, and a ferry's `origin` and `destination`.
        turns: A table or a path, as for `plan`, that takes the place of the scenario's own `turns`. None keeps those.

    Returns:
        The verdict. A plan that breaks rules raises nothing.

    Raises:
        InputError: `plan`, `turns` or the scenario's turn model cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """
    require_scenario(scenario)
    return check_plan(scenario._day, read_plan(plan, scenario._day), turns_for(scenario, turns))


def turns_for(scenario: Scenario, turns: Any = None) -> pa.Table:
    """Every turn that a plan can need: from `turns` where it is given, and by the `turn` setting for the rest."""
    if turns is not None:
        scenario = scenario.replace(turns=open_sheet(turns, "turns", SCHEMAS["turns"].names))
    return resolve_turns(scenario).table
