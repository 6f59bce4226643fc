"""What a run hands back, in the caller's terms. The checker has yet to see it."""

import math
import time
from dataclasses import dataclass
from typing import Literal

import pyarrow as pa

from flightrec.solver.export import MasterPart, snapshot
from flightrec.solver.formulation.labels import shadow_prices
from flightrec.solver.runs.day_search import DaySearch
from flightrec.solver.support.clock import Clock
from flightrec.turns.lookup import Turns


@dataclass(frozen=True, kw_only=True)
class Outcome:
    plan: pa.Table
    cost: float  # infinite if no plan was found; `plan` then cancels the flights of the components that have none
    bound: float
    iterations: int
    stopped_by: Literal["interrupted", "time_limit", "iteration_limit"]  # should the gap still be open
    turns: Turns
    baseline_cost: float | None  # of the aircraft's own rotations, where those are a valid plan
    baseline_plan: pa.Table | None
    shadow_prices: pa.Table
    master: list[MasterPart]
    seconds: dict[str, float]  # by phase
    began: float  # on `time.perf_counter`


def outcome_of(search: DaySearch, clock: Clock, began: float) -> Outcome:
    timed_out = clock.deadline <= time.perf_counter()
    components = search.day.components
    baseline = sum(each.component.master.cost(each.own_rotations) for each in components)
    has_baseline = baseline < math.inf and search.cost < math.inf
    with clock.timing("check"):
        plan = search.plan_table(search.best_plans())
    return Outcome(
        plan=plan,
        cost=search.cost,
        bound=search.bound,
        iterations=search.iterations,
        stopped_by="interrupted" if clock.interrupted else "time_limit" if timed_out else "iteration_limit",
        turns=search.day.instance.turns,
        baseline_cost=float(baseline) if has_baseline else None,
        baseline_plan=search.plan_table([each.own_rotations for each in components]) if has_baseline else None,
        shadow_prices=shadow_prices([(each.master, each.root.duals) for each in search.searches if each.root]),
        master=[snapshot(each) for each in search.searches],
        seconds=dict(clock.seconds),
        began=began,
    )
