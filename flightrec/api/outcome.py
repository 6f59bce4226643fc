"""From a finished search to a checked result."""

import gc
import logging
import math
import time
from contextlib import suppress
from dataclasses import replace

import pyarrow as pa

from flightrec.api.crewing import completed_crew_plan
from flightrec.api.result import Result
from flightrec.api.shortcomings import shortcomings
from flightrec.api.solved import NO_CREW_PLAN, NO_PASSENGER_PLAN
from flightrec.plan.checker import check_plan
from flightrec.plan.holds import without_needless_holds
from flightrec.plan.verdict import Verdict
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import Outcome

_log = logging.getLogger(__name__)

_OPTIMAL_GAP = 1e-4
_ROUNDING = 1e-6  # left when a credit cancels a cost
_PHASES = ("turns", "prepare", "pricing", "duals", "lp", "integer", "check")


def relative_gap(cost: float, bound: float) -> float:
    """Savings in operating cost can bring a cost to 0 or below, and then the larger of the two is the measure."""
    size = max(abs(cost), abs(bound))
    return (cost - bound) / size if cost - bound > max(1e-12 * size, 0 if bound >= 0 else _ROUNDING) else 0.0


def status_of(gap: float, wanted_gap: float, stopped_by: str) -> str:
    return "optimal" if gap <= _OPTIMAL_GAP else "gap_reached" if gap <= wanted_gap else stopped_by


def result_of(scenario: Scenario, outcome: Outcome, wanted_gap: float) -> Result:
    checking_from = time.perf_counter()
    try:
        plan, verdict = _checked_plan(scenario, outcome)
    except (KeyboardInterrupt, MemoryError):  # the run is over already, and its plan should not be lost
        gc.collect()  # the search's networks
        plan, verdict = _checked_plan(scenario, outcome)
    if scenario.settings.robust and plan is not outcome.stopgap:
        with suppress(KeyboardInterrupt, MemoryError):
            outcome, verdict = _advanced(scenario, outcome, verdict)
        plan = outcome.plan
    bound = min(outcome.bound, verdict.cost)
    gap = relative_gap(verdict.cost, bound)
    status = status_of(gap, wanted_gap, outcome.stopped_by)
    if outcome.refusal and status != "optimal":
        raise outcome.refusal
    warnings = () if status == "optimal" else tuple(shortcomings(scenario, outcome, plan is outcome.stopgap))
    for warning in warnings:
        _log.warning("%s", warning)
    crew_plan = completed_crew_plan(scenario._day, plan, _crew_plan(outcome)) if scenario._day.crews else NO_CREW_PLAN
    seconds = {phase: outcome.seconds.get(phase, 0.0) for phase in _PHASES} | outcome.seconds
    seconds["check"] += time.perf_counter() - checking_from
    return Result(
        scenario=scenario,
        plan=plan,
        cost=verdict.cost,
        costs=verdict.costs,
        lower_bound=float(bound),
        gap=float(gap),
        status=status,
        turns=outcome.turns.table,
        baseline_cost=outcome.baseline_cost,
        shadow_prices=outcome.shadow_prices,
        iterations=outcome.iterations,
        turn_fallbacks=outcome.turns.fallbacks,
        passenger_plan=NO_PASSENGER_PLAN if outcome.passenger_plan is None else outcome.passenger_plan,
        crew_plan=crew_plan,
        sequential_cost=outcome.sequential_cost,
        _baseline_plan=outcome.baseline_plan,
        _master=outcome.master,
        _warnings=warnings,
        seconds={**seconds, "total": time.perf_counter() - outcome.began},
    )


def _advanced(scenario: Scenario, outcome: Outcome, verdict: Verdict) -> tuple[Outcome, Verdict]:
    """Without its needless holds, if the checker takes it so at no greater cost."""
    day = scenario._day
    turns = outcome.turns.table
    crew_plan = _crew_plan(outcome)
    if sooner := without_needless_holds(day, outcome.plan, turns, outcome.passenger_plan, crew_plan):
        plan, passenger_plan = sooner
        other = check_plan(day, plan, turns, passenger_plan, crew_plan)
        if other.valid and not relative_gap(other.cost, verdict.cost):
            require_agreement(other, outcome.bound, outcome.cost)
            return replace(outcome, plan=plan, passenger_plan=passenger_plan), other
    return outcome, verdict


def _crew_plan(outcome: Outcome) -> pa.Table:
    """A run that stops early may have none. That is judged too, and is valid only if no crewed flight flies."""
    return NO_CREW_PLAN if outcome.crew_plan is None else outcome.crew_plan


def _checked_plan(scenario: Scenario, outcome: Outcome) -> tuple[pa.Table, Verdict]:
    seated = outcome.passenger_plan
    if seated is None and scenario._day.crews:  # or else its passengers, if it has any, would pass unjudged
        seated = NO_PASSENGER_PLAN
    verdict = check_plan(scenario._day, outcome.plan, outcome.turns.table, seated, _crew_plan(outcome))
    if verdict.valid or outcome.cost < math.inf:
        require_agreement(verdict, outcome.bound, outcome.cost)
    if outcome.stopgap is not None and outcome.passenger_plan is None and not scenario._day.crews:
        with suppress(MemoryError):
            other = check_plan(scenario._day, outcome.stopgap, outcome.turns.table)
            if other.valid and (other.cost < verdict.cost or not verdict.valid):
                require_agreement(other, outcome.bound, outcome.cost)
                return outcome.stopgap, other
    if not verdict.valid:
        problem = "The run stopped before it found a plan that keeps every lock and side constraint"
        fix = "Allow more memory" if outcome.ran_out_of_memory else "Allow more time or iterations"
        raise outcome.refusal or InputError(Fault(problem, fix=f"{fix}, or loosen them"))
    return outcome.plan, verdict


def require_agreement(verdict: Verdict, bound: float, cost: float) -> None:
    margin = 1e-6 * sum(map(abs, verdict.costs.values())) + (_ROUNDING if "operating" in verdict.costs else 0)
    if not verdict.valid or not bound - margin <= verdict.cost <= cost + margin:
        found = verdict.violations[:3] or f"cost {verdict.cost}, not {bound} to {cost}"
        raise RuntimeError(f"The checker refuses the solver's plan ({found}); please report this with the scenario")
