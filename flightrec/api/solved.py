"""A result's figures and tables, apart from the ways to write them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from flightrec.plan.actions import TracedPlan, actions_table, trace_plan
from flightrec.plan.crews.rosters import Rosters, list_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.passengers.groups import Group
from flightrec.plan.verdict import without_risk
from flightrec.scenario.arrays import make_table
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import CREW_PLAN, PASSENGER_PLAN

if TYPE_CHECKING:
    from flightrec.simulation.flying import Flown

NO_PASSENGER_PLAN = make_table({}, PASSENGER_PLAN)
NO_CREW_PLAN = make_table({}, CREW_PLAN)


@dataclass(frozen=True, kw_only=True)
class Solved:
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
    passenger_plan: pa.Table = field(default_factory=lambda: NO_PASSENGER_PLAN, repr=False)
    crew_plan: pa.Table = field(default_factory=lambda: NO_CREW_PLAN, repr=False)
    sequential_cost: float | None = field(default=None, repr=False)
    _baseline_plan: pa.Table | None = field(default=None, repr=False)
    _master: Any = field(default=(), repr=False, compare=False)
    _flights_fixed: bool = field(default=False, repr=False)  # so the bound is for these flights only
    _warnings: tuple[str, ...] = field(default=(), repr=False)  # about the run, not the input

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of an earlier version lacks the tables that were added since.
        vars(self).update({"passenger_plan": NO_PASSENGER_PLAN, "crew_plan": NO_CREW_PLAN} | state)

    @cached_property
    def _decisions(self) -> Decisions:
        return read_decisions(self.scenario._day, self.plan)

    @cached_property
    def _groups(self) -> list[Group]:
        day = self.scenario._day
        return list_groups(day, self._decisions, self.passenger_plan, self.crew_plan) if day.passengers else []

    @cached_property
    def _rosters(self) -> Rosters:
        return list_rosters(self.scenario._day, self._decisions, self.crew_plan)

    @cached_property
    def _traced(self) -> TracedPlan:
        day = self.scenario._day
        return trace_plan(day, self.plan, self.turns, self._groups, self.crew_plan)

    @cached_property
    def _flown(self) -> "Flown":
        from flightrec.simulation.flying import fly_plan

        return fly_plan(self.scenario, self._decisions, self.turns, self._rosters, self._groups)

    @cached_property
    def expected_cost(self) -> float | None:
        """Of a robust plan, its mean cost when `simulate` flies it. None unless the scenario is robust."""
        return without_risk(self.costs) + self._flown.added_cost if self.scenario.settings.robust else None

    @cached_property
    def fragile(self) -> pa.Table | None:
        """Of a robust plan, those of `simulate`'s connections that pass on 20 minutes or more. Otherwise None."""
        if not self.scenario.settings.robust:
            return None
        from flightrec.simulation.tables import FRAGILE_MINUTES, connections_table

        return connections_table(self._flown, FRAGILE_MINUTES)

    @cached_property
    def actions(self) -> pa.Table:
        """What a controller must do, in order, with the cause of each step."""
        return actions_table(self._traced.actions, with_crews=self.scenario._day.crews is not None)

    @cached_property
    def at_risk(self) -> pa.Table:
        """The connections that the plan takes on trust, with less time on the ground than their turn."""
        from flightrec.turns.at_risk import connections_at_risk

        return connections_at_risk(self.scenario, self.plan, self.turns)

    @cached_property
    def changes(self) -> pa.Table:
        """The flights and ferries that differ from the scenario's `announced` plan. Empty if it has none."""
        from flightrec.plan.changes import list_changes

        return list_changes(self.scenario._day, self.plan, self.scenario.announced)
