"""How fast the duals may move, and how long a crew's pricing may search."""

import math
from dataclasses import dataclass, replace

import numpy as np

from flightrec.solver.crews.master.ties import ByKind
from flightrec.solver.parameters import CrewMaster


@dataclass(frozen=True)
class Pace:
    """Duals that outrun the columns turn into noise, which pricing then exploits and which is never quite forgotten.

    So they start slowly, and gain speed only while the rows are further off than the Lagrangian value.
    """

    tuning: CrewMaster
    unit: float  # what a minute's delay typically costs
    speed: float
    search_work: float  # for one crew
    steps: int
    gap_a_residual: float

    @classmethod
    def first(cls, tuning: CrewMaster, unit: float) -> "Pace":
        return cls(tuning, unit, tuning.first_speed, tuning.least_search_work, tuning.steps, tuning.gap_a_residual)

    def primal_weights(self, duals: ByKind, scale: np.ndarray) -> np.ndarray:
        """`scale` is that of the aircraft's own rows. A large dual moves in proportion to its size."""
        sizes = np.abs(duals.joined())
        weights = np.full(len(sizes), self.tuning.primal_weight * self.unit)
        weights[: len(scale)] *= scale
        return self.speed * (weights + self.tuning.weight_growth * sizes)

    def gap_for(self, residual: float) -> float:
        """The Lagrangian gap that is as bad."""
        return self.gap_a_residual * self.unit * residual

    def balancing(self, residual: float, lagrangian_gap: float) -> "Pace":
        tuning = self.tuning
        ratio = self.gap_for(residual) / lagrangian_gap if lagrangian_gap > 0 else math.inf
        step = min(max(ratio**tuning.balancing_power, 1 / tuning.speed_step), tuning.speed_step)
        return replace(self, speed=min(max(self.speed * step, tuning.least_speed), tuning.most_speed))

    def searching(self, swept: float, searched: float) -> "Pace":
        """Keeps the crews' searches to about what their sweeps take."""
        tuning = self.tuning
        is_cheap = searched < tuning.search_share * swept + tuning.free_search_work
        work = self.search_work * tuning.search_step ** (1 if is_cheap else -1)
        return replace(self, search_work=min(max(work, tuning.least_search_work), tuning.most_search_work))

    def slowed(self) -> "Pace":
        return replace(self, speed=min(self.speed, self.tuning.widened_speed))

    def diving(self) -> "Pace":
        tuning = self.tuning
        return replace(self.restarted(), steps=tuning.diving_steps, gap_a_residual=tuning.diving_gap_a_residual)

    def restarted(self) -> "Pace":
        """For a change to a solved program, whose duals had all but stopped or were racing."""
        least, most = self.tuning.restart_speeds
        return replace(self, speed=min(max(self.speed, least), most))
