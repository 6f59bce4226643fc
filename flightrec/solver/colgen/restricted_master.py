"""The restricted master that first-order steps work on: the columns in play, their weights and the duals."""

import math
from typing import NamedTuple

import numpy as np
from flightrec_kernels.duals import improve_duals, multiply

from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.master.columns import NO_STEP, Columns, Paths, Solution, join
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.rows import DualRole, dual_value
from flightrec.solver.support.sums import dot

_NO_MOVE = 1e-9


class WarmStart(NamedTuple):
    solution: Solution
    duals: np.ndarray
    primal_weight: float
    least_primal_weight: float


class RestrictedMaster:
    def __init__(self, master: MasterProblem, restrictions: Restrictions, start: WarmStart) -> None:
        self.paths, self.weights = start.solution.take(restrictions.admits(start.solution.paths))
        self.duals = start.duals
        self.primal_weight = start.primal_weight
        self.residual = math.inf  # by how many flights and aircraft the weights miss the rows
        self._master = master
        self._rows = restrictions.rows
        self._tuning = master.parameters.first_order
        self._least_primal_weight = start.least_primal_weight
        self._idle_iterations = np.zeros(len(self.weights), np.int64)
        self._far_iterations = 0
        self._move_ratio = 0.0  # how far the duals last moved, over how far the weights did
        self._is_yardstick = master.has_role(DualRole.YARDSTICK)
        self._penalty = float(master.rows.shortfall[master.has_role(DualRole.PENALTY)].max(initial=-1))

    @property
    def solution(self) -> Solution:
        return Solution(self.paths, self.weights)

    @property
    def warm_start(self) -> WarmStart:
        return WarmStart(self.solution, self.duals, self.primal_weight, self._least_primal_weight)

    @property
    def work(self) -> float:
        """What one iteration takes besides pricing."""
        effort = self._master.subproblems.effort
        entries = 2 * len(self.weights) + effort.entries_a_step * np.count_nonzero(self.paths.steps != NO_STEP)
        steps = self._tuning.steps * (entries + len(self.duals) / 2) / self._tuning.entries_an_arc
        return self._tuning.overhead + effort.iteration + steps

    @property
    def is_climbing(self) -> bool:
        """Whether the duals are still far off after many iterations, as when a few must grow to dwarf the rest."""
        return self._far_iterations >= self._tuning.long_climb and self.residual > self._tuning.far_residual

    def add(self, paths: Paths) -> None:
        """Also drops the columns that have long been out of use."""
        busy = np.flatnonzero(self._idle_iterations < self._tuning.most_idle_iterations)
        held = np.sort(self.paths.keys()[busy])
        offered = paths.keys()
        new = np.flatnonzero(np.searchsorted(held, offered) == np.searchsorted(held, offered, "right"))
        self.paths = join(self.paths.take(busy), paths.take(new))
        self.weights = np.concatenate([self.weights[busy], np.zeros(len(new))])
        self._idle_iterations = np.concatenate([self._idle_iterations[busy], np.zeros(len(new), np.int64)])

    def improve(self) -> float:
        """Takes an iteration's PDHG steps, and returns an estimate of the master's value."""
        tuning = self._tuning
        columns = self._master.columns(self.paths)
        if self._penalty >= 0:
            self._catch_up(columns)
        scale = self._step_scale()
        weights, duals = improve_duals(
            columns.cost, columns.matrix, self._rows, self.weights, self.duals, self.primal_weight * scale, tuning.steps
        )
        dual_move = _length((duals - self.duals) / np.sqrt(scale))
        self._move_ratio = dual_move / max(_NO_MOVE, _length(weights - self.weights))
        in_use = weights > (tuning.in_use_far_off if self.is_climbing else tuning.in_use)
        self._idle_iterations = np.where(in_use, 0, self._idle_iterations + 1)
        self.weights = weights
        self.duals = duals
        reduced_costs, activity = multiply(columns.cost, columns.matrix, weights, duals)
        self.residual = self._residual(activity)
        self._far_iterations += self.residual > tuning.far_residual
        return dual_value(self._rows, duals) + dot(reduced_costs, weights)

    def adapt_primal_weight(self, *, oscillating: bool, far_to_go: bool) -> None:
        """PDHG's usual rule balances the two moves, so that duals on the move speed up. A low weight steadies them."""
        tuning = self._tuning
        if oscillating:
            aim = self.primal_weight / tuning.weight_cut
        else:
            aim = max(self.primal_weight / tuning.weight_decay, tuning.weight_balance * self._move_ratio)
        least = self._least_primal_weight
        if far_to_go:
            least = max(least, tuning.least_weight_far_off * self._typical_dual())
        most = self._least_primal_weight * tuning.weight_range
        self.primal_weight = min(max(math.sqrt(self.primal_weight * aim), least), most)

    def _residual(self, activity: np.ndarray) -> float:
        """How far the activity is from where complementary slackness puts it."""
        lower, upper, shortfall = self._rows
        lowest = np.where(self.duals >= shortfall, -np.inf, np.where(self.duals < 0, upper, lower))
        highest = np.where(self.duals > 0, lower, upper)
        return dot(np.maximum(0, np.maximum(lowest - activity, activity - highest)), self._master.scale)

    def _step_scale(self) -> np.ndarray:
        """Each row's multiple of the primal weight. On a long climb, a dual moves in proportion to its size."""
        master = self._master
        if self._far_iterations < self._tuning.long_climb or self.residual <= self._tuning.arrived_residual:
            return master.scale
        size = np.abs(self.duals) / max(self._least_primal_weight, self._typical_dual())
        size[master.has_role(DualRole.CONVEXITY) | master.has_role(DualRole.PENALTY)] = 0
        return (master.scale + size) / 2

    def _typical_dual(self) -> float:
        duals = self.duals[self._is_yardstick]
        return float(np.abs(duals).sum() / max(1, len(duals)))

    def _catch_up(self, columns: Columns) -> None:
        """A column that saves a penalty would get a huge weight while its convexity row's dual crept after it."""
        least = np.zeros(len(self.duals))
        np.minimum.at(least, self.paths.convexity, columns.reduced_costs(self.duals))
        too_far = max(self._penalty / 2, self._tuning.steps * self._tuning.catch_up_steps * self.primal_weight)
        self.duals = self.duals + np.where(least < -too_far, least, 0)


def _length(vector: np.ndarray) -> float:
    return math.sqrt(np.square(vector).sum())


def first_start(master: MasterProblem, plan: Solution) -> WarmStart:
    """From a plan, which need not be valid. Its columns get a reduced cost of 0."""
    duals = master.book.first_duals()
    duals[plan.paths.convexity] = master.columns(plan.paths).reduced_costs(duals)
    primal_weight = _least_primal_weight(master)
    return WarmStart(plan, duals, primal_weight, primal_weight)


def _least_primal_weight(master: MasterProblem) -> float:
    tuning = master.parameters.first_order
    if master.minute_cost:
        return tuning.first_weight_in_minutes * master.minute_cost
    shortfall = master.rows.shortfall
    charged = shortfall[(shortfall > 0) & (shortfall < np.inf)]
    return tuning.first_weight_in_shortfalls * float(np.median(charged)) if len(charged) else 1.0
