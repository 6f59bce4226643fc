"""What a solve returns."""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any, Literal

import pyarrow as pa

from flightrec.plan.actions import TracedPlan, actions_table, trace_plan
from flightrec.scenario.scenario import Scenario


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked plan, its cost, and a bound that no valid plan can beat.

    `plan` has a row for each open flight and each ferry, and `turns` holds the turn times that it rests on.
    `baseline_cost` is the cost of leaving every aircraft on its own rotation, or None where that breaks a rule.
    """

    scenario: Scenario = field(repr=False)
    plan: pa.Table = field(repr=False)
    cost: float
    costs: dict[str, float] = field(repr=False)
    lower_bound: float
    gap: float
    status: str
    turns: pa.Table = field(repr=False)
    baseline_cost: float | None = field(repr=False)
    shadow_prices: pa.Table = field(repr=False)
    seconds: dict[str, float] = field(repr=False)
    iterations: int = field(repr=False)
    turn_fallbacks: dict[str, int] = field(repr=False)
    _baseline_plan: pa.Table | None = field(default=None, repr=False)
    _master: Any = field(default=(), repr=False, compare=False)

    @cached_property
    def _traced(self) -> TracedPlan:
        return trace_plan(self.scenario._day, self.plan, self.turns, self.scenario.announced)

    @cached_property
    def actions(self) -> pa.Table:
        """What a controller must do, in order, with the cause of each step."""
        return actions_table(self._traced.actions)

    @cached_property
    def at_risk(self) -> pa.Table:
        """The connections that the plan takes on trust, with less time on the ground than their turn."""
        from flightrec.turns.risk import connections_at_risk

        return connections_at_risk(self.scenario, self.plan, self.turns)

    @cached_property
    def changes(self) -> pa.Table:
        """The flights and ferries that differ from the scenario's `announced` plan. Empty if it has none."""
        from flightrec.plan.changes import list_changes

        return list_changes(self.scenario._day, self.plan, self.scenario.announced)

    def summary(self) -> dict[str, Any]:
        """The headline figures, as `summary.json` holds them."""
        from flightrec.api.summary import summarise

        return summarise(self)

    def write(
        self, folder: str | PathLike[str], *, format: Literal["csv", "parquet", "xlsx"] = "csv", report: bool = True
    ) -> None:
        """Writes the plan and all that goes with it. A failure leaves earlier results whole.

        `plan.csv` is always written; another `format` adds `plan.parquet` or `plan.xlsx`.
        """
        from flightrec.api.output import write_result

        write_result(self, folder, format=format, report=report)
