"""From a finished search to a checked result."""

import math
import time

from flightrec.api.result import Result
from flightrec.plan.checker import check_plan
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver.columns import plan_cost
from flightrec.solver.export import snapshot
from flightrec.solver.row_labels import shadow_prices
from flightrec.solver.solve import Solve
from flightrec.solver.workers import Workers

_OPTIMAL_GAP = 1e-4
_PHASES = ("turns", "prepare", "pricing", "duals", "lp", "integer", "check")


def relative_gap(cost: float, bound: float) -> float:
    return (cost - bound) / cost if cost - bound > 1e-6 else 0.0


def result_of(scenario: Scenario, solve: Solve, workers: Workers, wanted_gap: float, began: float) -> Result:
    turns, timed_out = solve.problem.turns, workers.remaining() <= 0
    with workers.timing("check"):
        plan = solve.plan(solve.best_routes())
        verdict = check_plan(scenario._day, plan, turns.table)
    if not verdict.valid and solve.cost == math.inf:
        problem = "The run stopped before it found a plan that keeps every lock and side constraint"
        raise InputError(Fault(problem, fix="Allow more time or iterations, or loosen them"))
    bound, margin = solve.bound, 1e-6 * max(1, verdict.cost)
    if not verdict.valid or not bound - margin <= verdict.cost <= solve.cost + margin:
        found = verdict.violations[:3] or f"cost {verdict.cost}, not {bound} to {solve.cost}"
        raise RuntimeError(f"The checker refuses the solver's plan ({found}); please report this with the scenario")
    bound = min(bound, verdict.cost)
    gap = relative_gap(verdict.cost, bound)
    if gap <= max(wanted_gap, _OPTIMAL_GAP):
        status = "optimal" if gap <= _OPTIMAL_GAP else "gap_reached"
    else:
        status = "interrupted" if workers.interrupted else "time_limit" if timed_out else "iteration_limit"
    own = [part.own_rotations for part in solve.parts]
    baseline = sum(plan_cost(part.pricing.part, part.own_rotations) for part in solve.parts)
    has_baseline = baseline < math.inf and solve.cost < math.inf
    return Result(
        scenario=scenario,
        plan=plan,
        cost=verdict.cost,
        costs=verdict.costs,
        lower_bound=float(bound),
        gap=float(gap),
        status=status,
        turns=turns.table,
        baseline_cost=float(baseline) if has_baseline else None,
        shadow_prices=shadow_prices([(s.context.part, s.root.duals) for s in solve.searches if s.root]),
        iterations=solve.rounds,
        turn_fallbacks=turns.fallbacks,
        _baseline_plan=solve.plan(list(own)) if has_baseline else None,
        _master=snapshot(solve.searches),
        seconds={**{phase: float(workers.seconds[phase]) for phase in _PHASES}, "total": time.perf_counter() - began},
    )
