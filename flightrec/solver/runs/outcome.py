"""What a run hands back, in the caller's terms. The checker has yet to see it."""

import math
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from flightrec.scenario.errors import InputError
from flightrec.solver.export import MasterPart, snapshot
from flightrec.solver.formulation.labels import shadow_prices
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.formulation.stopgap import stopgap_legs
from flightrec.solver.runs.day_search import DaySearch
from flightrec.solver.runs.limits import StopReason, stop_reason
from flightrec.solver.support.clock import Clock
from flightrec.turns.lookup import Turns


@dataclass(frozen=True, kw_only=True)
class Outcome:
    plan: pa.Table
    cost: float  # infinite if no plan was found; `plan` then cancels the flights of the components that have none
    bound: float
    iterations: int
    stopped_by: StopReason  # should the gap still be open
    ran_out_of_memory: bool
    given_up: set[str]  # the types whose flights are all cancelled only because the run stopped
    stopgap: pa.Table | None  # `plan` with some of those flown; it may break a rule
    refusal: InputError | None = None  # the day is too large to search
    passenger_plan: pa.Table | None = None  # where the scenario's passengers are rebooked
    crew_plan: pa.Table | None = None  # `crew`, `flight` and `role`, where the scenario has crews
    sequential_cost: float | None = None  # of aircraft first and the others second, where that was tried
    turns: Turns
    baseline_cost: float | None  # of the aircraft's own rotations, where those are a valid plan
    baseline_plan: pa.Table | None
    shadow_prices: pa.Table
    master: list[MasterPart]
    seconds: dict[str, float]  # by phase
    began: float  # on `time.perf_counter`


def outcome_of(search: DaySearch, clock: Clock, began: float, *, has_turns: bool = True) -> Outcome:
    """Only the plan is essential: the rest is left out if memory runs short."""
    stopped_by = stop_reason(clock)
    instance = search.day.instance
    components = search.day.components
    with clock.timing("check"):
        flown = search.flown_legs(search.best_plans())
        plan = plan_table(instance, flown)
    given_up = _given_up(search, flown)
    stopgap = None
    with clock.until_stopped():
        if given_up and has_turns and (rescued := stopgap_legs(instance, given_up)):
            stopgap = plan_table(instance, flown + rescued)
    baseline_cost = None
    baseline_plan = None
    prices = shadow_prices([])
    master: list[MasterPart] = []
    with clock.until_stopped():
        baseline = sum(each.component.master.cost(each.own_rotations) for each in components)
        if baseline < math.inf and search.cost < math.inf:
            baseline_plan = search.plan_table([each.own_rotations for each in components])
            baseline_cost = float(baseline) - search.credit
        prices = shadow_prices([(each.master, each.root.duals) for each in search.searches if each.root])
        master = [snapshot(each) for each in search.searches]
    return Outcome(
        plan=plan,
        cost=search.cost,
        bound=search.bound,
        iterations=search.iterations,
        stopped_by="time_limit" if clock.ran_out_of_memory and stopped_by == "iteration_limit" else stopped_by,
        ran_out_of_memory=clock.ran_out_of_memory,
        given_up=given_up,
        stopgap=stopgap,
        turns=instance.turns,
        baseline_cost=baseline_cost,
        baseline_plan=baseline_plan,
        shadow_prices=prices,
        master=master,
        seconds=dict(clock.seconds),
        began=began,
    )


def _given_up(search: DaySearch, flown: list[tuple[str, int, int]]) -> set[str]:
    """The planned types of the components that fly nothing, with no proof that this is best."""
    instance = search.day.instance
    is_given_up = np.ones(instance.legs.flights, bool)
    is_flown = np.zeros(len(instance.legs.names), bool)
    is_flown[[leg for _, leg, _ in flown]] = True
    for prepared, each in zip(search.day.components, search.searches, strict=True):
        flights = prepared.component.aircraft.space.layout.flights
        is_given_up[flights] = not (each.is_finished or each.bound >= each.incumbent.cutoff or is_flown[flights].any())
    return {instance.types[kind] for kind in set(instance.planned_type[is_given_up].tolist())}
