"""What one component's search has spent, and what it may still spend."""

import copy
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from flightrec.solver.support.clock import Clock, Stopped
from flightrec.solver.support.workers import Workers


class Budget:
    def __init__(self, clock: Clock, most_iterations: float = math.inf, workers: Workers | None = None) -> None:
        self.clock = clock
        self.workers = workers or Workers(1, clock)
        self.is_called_off = False
        self.iterations = 0
        self.work = 0.0  # in arcs swept or their like: a clock that runs the same on every machine
        self._most_iterations = most_iterations
        self.begin_turn(hurry_from=math.inf, time_share=1.0)

    def begin_turn(self, *, hurry_from: float, time_share: float) -> None:
        """From the moment `hurry_from` on, the turn may take that share of the time that then remains."""
        self._hurry_from = hurry_from
        self._time_share = time_share
        self._turn_ends: float | None = None

    def spare_seconds(self) -> float:
        """What is left of this turn. It is infinite until the hurry begins, so that the clock decides nothing."""
        now = time.perf_counter()
        if now < self._hurry_from:
            return math.inf
        if self._turn_ends is None:
            self._turn_ends = now + self._time_share * self.clock.remaining()
        return self._turn_ends - now

    @contextmanager
    def shared(self, count: int) -> Iterator[list["Budget"]]:
        """That many budgets for tasks that run side by side, itself the first. It pays for those not called off."""
        most = self._most_iterations
        iterations = self.iterations
        work = self.work
        budgets = [self, *(copy.copy(self) for _ in range(count - 1))]
        for place, budget in enumerate(budgets if most < math.inf else ()):
            budget._most_iterations = iterations + (most - iterations + count - 1 - place) // count
        try:
            yield budgets
        finally:
            self._most_iterations = most
            paid = [other for other in budgets[1:] if not other.is_called_off]
            self.iterations += sum(other.iterations - iterations for other in paid)
            self.work += sum(other.work - work for other in paid)

    def count_iteration(self) -> None:
        self.clock.check()
        if self.is_called_off or self.iterations >= self._most_iterations:
            raise Stopped
        self.iterations += 1
