"""Rebooking the passengers of a plan that is already decided."""

import math
import time
from typing import Any

import pyarrow as pa

from flightrec.api.check import turns_for
from flightrec.api.options import check_options
from flightrec.api.outcome import relative_gap, require_agreement, status_of
from flightrec.api.result import Result
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import Limits, rebook_plan


def rebook(
    scenario: Scenario,
    plan: Any,
    *,
    turns: Any = None,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
) -> Result:
    """Find the cheapest rebooking for flights that are already decided.

    Args:
        scenario: The scenario, with its passengers.
        plan: A valid plan for it, as `check` takes one.
        turns: The turns to judge the plan by, as for `check`.
        time_limit: Seconds, or None for no limit.
        gap: Stop once `(cost - lower_bound) / cost` is this small.
        threads: The most threads to use. None is one for each core.

    Returns:
        That plan with its `passenger_plan`. The cost is of both, and `lower_bound` holds for these flights only.

    Raises:
        InputError: The scenario has no passengers to rebook, an option is out of range, or the plan cannot be read or
            breaks a rule.
        TypeError: `scenario` is not a `Scenario`.
    """
    check_options(scenario, time_limit=time_limit, gap=gap, threads=threads)
    began = time.perf_counter()
    day = scenario._day
    if day.passengers is None:
        fix = "Add an `itineraries` table, or set `rebook = true` under [passengers] to use the flights' head counts"
        raise InputError(Fault("The scenario has no passengers to rebook", fix=fix))
    table = read_plan(plan, day)
    turn_table = turns_for(scenario, turns)
    flights = check_plan(day, table, turn_table)
    if not flights.valid:
        raise InputError(Fault(f"breaks a rule: {violation}", "plan") for violation in flights.violations)
    limits = Limits(seconds=math.inf if time_limit is None else time_limit, gap=gap, threads=threads)
    found = rebook_plan(day, table, limits, flights.cost)
    verdict = check_plan(day, table, turn_table, found.passenger_plan)
    require_agreement(verdict, flights.cost + found.bound, flights.cost + found.cost)
    bound = min(flights.cost + found.bound, verdict.cost)
    return Result(
        scenario=scenario,
        plan=table,
        passenger_plan=found.passenger_plan,
        cost=verdict.cost,
        costs=verdict.costs,
        lower_bound=bound,
        gap=relative_gap(verdict.cost, bound),
        status=status_of(relative_gap(verdict.cost, bound), gap, found.stopped_by),
        turns=turn_table,
        baseline_cost=None,
        shadow_prices=pa.table({}),
        seconds=found.seconds | {"total": time.perf_counter() - began},
        iterations=0,
        turn_fallbacks={},
    )
