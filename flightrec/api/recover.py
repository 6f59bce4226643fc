"""The main job."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import pyarrow as pa

from flightrec.api.options import check_options
from flightrec.api.outcome import relative_gap, result_of
from flightrec.api.result import Result
from flightrec.scenario.scenario import Scenario
from flightrec.solver import Limits, Report, solve, warm_up

__all__ = ["Progress", "recover", "warm_up"]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a run has come.

    Attributes:
        cost: The cost of the best plan so far.
        lower_bound: No valid plan costs less.
        gap: `(cost - lower_bound) / cost`, or 0 where the two meet.
        seconds: The time since the run began.
        iterations: The most rounds of pricing in any independent part of the day.
        improved: Whether the plan is better than at the last call. True at the first.
    """

    cost: float
    lower_bound: float
    gap: float
    seconds: float
    iterations: int
    improved: bool
    _make_plan: Callable[[], pa.Table] = field(repr=False, compare=False)

    @cached_property
    def plan(self) -> pa.Table:
        """The flights of the plan that costs `cost`, built only if asked for. Its crews come with the `Result`."""
        return self._make_plan()


def recover(
    scenario: Scenario,
    *,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
    max_iterations: int | None = None,
    callback: Callable[[Progress], object] | None = None,
    seed: int = 0,
) -> Result:
    """Find the cheapest plan, proven to within `gap`, or the best one by the time a limit or Ctrl-C stops the run.

    Args:
        scenario: The problem to solve.
        time_limit: Seconds, or None for no limit. Compiling or loading the kernels is not counted.
        gap: Stop once `(cost - lower_bound) / cost` is this small.
        threads: The most threads to use. None is one for each core.
        max_iterations: The most rounds of pricing in each independent part of the day, or None for no limit.
        callback: Called with a `Progress` on the caller's thread, for each better plan and a few times a second in
            between. A true answer stops the run.
        seed: Sets the random choices of a search with passengers or crews.

    Returns:
        The checked plan, its cost and a lower bound. Its `status` says why the run ended.

    Raises:
        InputError: An option is out of range, the turn model cannot be read, or locks and side constraints conflict.
            Also if the run stops before it finds a plan that keeps them; the one fault then names no `file`.
        TypeError: `scenario` is not a `Scenario`.
        RuntimeError: HiGHS fails, or the checker refuses the solver's plan. Either is a bug to report.
    """
    check_options(scenario, time_limit=time_limit, gap=gap, threads=threads, max_iterations=max_iterations, seed=seed)
    limits = Limits(
        seconds=math.inf if time_limit is None else time_limit,
        gap=gap,
        iterations=math.inf if max_iterations is None else max_iterations,
        threads=threads,
        seed=seed,
    )
    listener = (lambda report: callback(_progress(report))) if callback else None
    return result_of(scenario, solve(scenario, limits, listener), gap)


def _progress(report: Report) -> Progress:
    return Progress(
        cost=report.cost,
        lower_bound=report.bound,
        gap=relative_gap(report.cost, report.bound),
        seconds=report.seconds,
        iterations=report.iterations,
        improved=report.improved,
        _make_plan=report.make_plan,
    )
