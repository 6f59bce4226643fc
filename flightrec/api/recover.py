"""The main job."""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property

import pyarrow as pa

from flightrec.api.options import check_options
from flightrec.api.outcome import relative_gap, result_of
from flightrec.api.result import Result
from flightrec.api.warming import warm_up
from flightrec.scenario.scenario import Scenario
from flightrec.solver.conflicts import conflict_error, empty_constraints_hold
from flightrec.solver.plans import announced_legs
from flightrec.solver.problem import read_problem
from flightrec.solver.solve import Solve, prepare
from flightrec.solver.supervision import Supervisor
from flightrec.solver.workers import Workers, available_cores
from flightrec.turns.lookup import resolve_turns

__all__ = ["Progress", "recover", "warm_up"]

_GRACE = 0.3  # seconds beyond the limit for a first plan that is better than cancelling everything
_TO_FINISH = 2e-5  # seconds for each flight, kept back to build and check the plan


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a run has come. `improved` says that the plan is better than at the last call."""

    cost: float
    lower_bound: float
    gap: float
    seconds: float
    iterations: int
    improved: bool
    _make_plan: Callable[[], pa.Table] = field(repr=False, compare=False)

    @cached_property
    def plan(self) -> pa.Table:
        return self._make_plan()


def recover(
    scenario: Scenario,
    *,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
    max_iterations: int | None = None,
    callback: Callable[[Progress], object] | None = None,
) -> Result:
    """The cheapest plan, proven to within `gap`, or the best one found when a limit or Ctrl-C stops the run.

    `callback` is called on the caller's thread for each better plan, and a few times a second in between. A true
    answer stops the run. `max_iterations` limits the rounds of pricing in each independent part of the day.
    """
    check_options(scenario, time_limit=time_limit, gap=gap, threads=threads, max_iterations=max_iterations)
    warm_up()
    began = time.perf_counter()
    deadline = began + (math.inf if time_limit is None else time_limit) - _TO_FINISH * len(scenario._day.open)
    with closing(Workers(threads or available_cores(), deadline + _GRACE)) as workers:
        with workers.timing("turns"):
            turns = resolve_turns(scenario)
        supervisor, solves, shown = Supervisor(workers), list[Solve](), [math.inf]

        def report() -> None:
            if callback and solves and (cost := (solve := solves[0]).cost) < math.inf:
                routes, bound = solve.best_routes(), min(solve.bound, cost)
                improved, shown[0] = cost < shown[0], cost
                progress = Progress(
                    cost=cost,
                    lower_bound=bound,
                    gap=relative_gap(cost, bound),
                    seconds=time.perf_counter() - began,
                    iterations=solve.rounds,
                    improved=improved,
                    _make_plan=lambda: solve.plan(routes),
                )
                workers.interrupted |= bool(callback(progress))

        def on_better() -> None:
            if callback:
                supervisor.ask(report)

        def work() -> None:
            with workers.timing("prepare"):
                problem = read_problem(scenario.flights, scenario._day, turns)
                parts = prepare(problem, workers, announced_legs(problem, scenario.announced))
                solves.append(
                    Solve(problem, parts, gap, math.inf if max_iterations is None else max_iterations, on_better)
                )
            workers.deadline = deadline
            on_better()
            if empty_constraints_hold(scenario._day):
                solves[0].run(workers)
            if solves[0].is_impossible or not empty_constraints_hold(scenario._day):
                raise conflict_error(scenario, turns, workers)

        supervisor.run(work, report)
        return result_of(scenario, solves[0], workers, gap, began)
