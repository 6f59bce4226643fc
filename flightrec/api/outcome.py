"""From a finished search to a checked result."""

import math
import time

from flightrec.api.result import Result
from flightrec.plan.checker import check_plan
from flightrec.plan.verdict import Verdict
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import Outcome

_OPTIMAL_GAP = 1e-4
_PHASES = ("turns", "prepare", "pricing", "duals", "lp", "integer", "check")


def relative_gap(cost: float, bound: float) -> float:
    return (cost - bound) / cost if cost - bound > 1e-6 else 0.0


def result_of(scenario: Scenario, outcome: Outcome, wanted_gap: float) -> Result:
    checking_from = time.perf_counter()
    verdict = check_plan(scenario._day, outcome.plan, outcome.turns.table)
    _require_agreement(verdict, outcome)
    bound = min(outcome.bound, verdict.cost)
    gap = relative_gap(verdict.cost, bound)
    seconds = {phase: outcome.seconds.get(phase, 0.0) for phase in _PHASES}
    seconds["check"] += time.perf_counter() - checking_from
    return Result(
        scenario=scenario,
        plan=outcome.plan,
        cost=verdict.cost,
        costs=verdict.costs,
        lower_bound=float(bound),
        gap=float(gap),
        status="optimal" if gap <= _OPTIMAL_GAP else "gap_reached" if gap <= wanted_gap else outcome.stopped_by,
        turns=outcome.turns.table,
        baseline_cost=outcome.baseline_cost,
        shadow_prices=outcome.shadow_prices,
        iterations=outcome.iterations,
        turn_fallbacks=outcome.turns.fallbacks,
        _baseline_plan=outcome.baseline_plan,
        _master=outcome.master,
        seconds={**seconds, "total": time.perf_counter() - outcome.began},
    )


def _require_agreement(verdict: Verdict, outcome: Outcome) -> None:
    if not verdict.valid and outcome.cost == math.inf:
        problem = "The run stopped before it found a plan that keeps every lock and side constraint"
        raise InputError(Fault(problem, fix="Allow more time or iterations, or loosen them"))
    margin = 1e-6 * max(1, verdict.cost)
    if not verdict.valid or not outcome.bound - margin <= verdict.cost <= outcome.cost + margin:
        found = verdict.violations[:3] or f"cost {verdict.cost}, not {outcome.bound} to {outcome.cost}"
        raise RuntimeError(f"The checker refuses the solver's plan ({found}); please report this with the scenario")
