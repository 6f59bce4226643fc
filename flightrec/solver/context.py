"""What every step of one part's search shares."""

import math
import time
from dataclasses import dataclass

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes

from flightrec.solver.incumbent import Incumbent
from flightrec.solver.master import Master
from flightrec.solver.part import Part
from flightrec.solver.workers import Stopped, Workers

_FIRST_DELAYS = (10, 20, 30, 45, 60, 80, 100, 125, 150, 180, 210, 240, 300, 360, 480, 720, 1080, 1440)
_FERRY_EVERY = 30


@dataclass
class Context:
    part: Part
    workers: Workers
    incumbent: Incumbent
    master: Master
    empty_routes: Routes
    promising: np.ndarray  # by copy: the few that quick pricing looks at
    most_rounds: float
    rounds: int = 0
    work: float = 0  # in arcs swept or their like: a clock that runs the same on every machine
    hurry_from: float = math.inf
    time_share: float = 1.0  # of what remains, for this part's turn once in a hurry
    turn_ends: float | None = None

    def spare_seconds(self) -> float:
        """What is left of this part's turn. Until half of the run's time is gone, the clock decides nothing."""
        now = time.perf_counter()
        if now < self.hurry_from:
            return math.inf
        if self.turn_ends is None:
            self.turn_ends = now + self.time_share * self.workers.remaining()
        return self.turn_ends - now

    def count_round(self) -> None:
        self.workers.check()
        if self.rounds >= self.most_rounds:
            raise Stopped
        self.rounds += 1

    def note(self, routes: Routes) -> None:
        self.promising[routes.legs[routes.legs != NO_LEG]] = True


def first_promising(part: Part) -> np.ndarray:
    """Each segment's first copy, and a grid of delays that thins out as they grow."""
    promising = np.zeros(len(part.segments.of_copy) + 1, bool)  # the spare last place answers for "none"
    promising[part.segments.first_copy] = True
    task = np.arange(len(part.tasks.leg))[:, None]
    promising[part.finder.at_or_after(task, part.tasks.earliest[task] + np.array(_FIRST_DELAYS, int))] = True
    promising[np.flatnonzero(np.repeat(part.segments.repeats, np.diff(part.segments.first_copy)))[::_FERRY_EVERY]] = (
        True
    )
    return promising[:-1]
