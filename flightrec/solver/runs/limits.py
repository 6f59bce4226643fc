"""What ends a run, and what it says meanwhile."""

import math
import time
from collections.abc import Callable
from typing import Literal, NamedTuple

import pyarrow as pa

from flightrec.solver.support.clock import Clock

StopReason = Literal["interrupted", "time_limit", "iteration_limit"]


class Limits(NamedTuple):
    seconds: float = math.inf
    gap: float = 0.0
    iterations: float = math.inf  # in each component; and epochs of annealing
    threads: int | None = None
    seed: int = 0  # of annealing, and of the search with crews


class Report(NamedTuple):
    """A run's state, once it has a plan."""

    cost: float
    bound: float
    seconds: float
    iterations: int
    improved: bool  # since the last report
    make_plan: Callable[[], pa.Table]


Listener = Callable[[Report], object]  # a true answer stops the run


def stop_reason(clock: Clock) -> StopReason:
    if clock.interrupted:
        return "interrupted"
    # Callers take "interrupted" for Ctrl-C and know no status for memory, so that reads as running out of time.
    return "time_limit" if clock.deadline <= time.perf_counter() or clock.ran_out_of_memory else "iteration_limit"
