"""The restricted master that first-order steps work on: the columns in play, their weights and the duals."""

import math
from typing import NamedTuple

import numpy as np
from flightrec_kernels.columns import unseen
from flightrec_kernels.duals import improve_duals, multiply

from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.master.columns import Columns, Paths, Solution
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.rows import DualRole, dual_value
from flightrec.solver.support.sums import dot

_NO_MOVE = 1e-9


class WarmStart(NamedTuple):
    solution: Solution
    duals: np.ndarray
    primal_weight: float
    least_primal_weight: float
    is_near: bool = False  # the weights have nearly met the rows, and have not strayed since
    is_hard: bool = False  # this LP, or the one that it comes from, was slow to get there


class RestrictedMaster:
    def __init__(self, master: MasterProblem, restrictions: Restrictions, start: WarmStart) -> None:
        paths, self.weights = start.solution.take(restrictions.admits(start.solution.paths))
        self.columns = master.columns(paths)
        self._keys = paths.keys()
        self.duals = start.duals
        self.primal_weight = start.primal_weight
        self.value = -math.inf  # estimated, and without the objective offset
        self.residual = math.inf  # by how many flights and aircraft the weights miss the rows
        self._master = master
        self._rows = restrictions.rows
        self._tuning = master.parameters.first_order
        self._least_primal_weight = start.least_primal_weight
        self._idle_iterations = np.zeros(len(self.weights), np.int64)
        self._far_iterations = 0
        self.is_near = start.is_near
        self.is_hard = start.is_hard
        self.balances_errors = True  # near the end; or else the usual rule goes on
        self._move_ratio = 0.0  # how far the duals last moved, over how far the weights did
        self._is_yardstick = master.has_role(DualRole.YARDSTICK)
        self._penalty = float(master.rows.shortfall[master.has_role(DualRole.PENALTY)].max(initial=-1))

    @property
    def paths(self) -> Paths:
        return self.columns.paths

    @property
    def solution(self) -> Solution:
        return Solution(self.paths, self.weights)

    @property
    def warm_start(self) -> WarmStart:
        return WarmStart(
            self.solution, self.duals, self.primal_weight, self._least_primal_weight, self.is_near, self.is_hard
        )

    @property
    def step_work(self) -> float:
        return (len(self.weights) + len(self.columns.matrix.row) + len(self.duals) / 2) / self._tuning.entries_an_arc

    @property
    def simplex_work(self) -> float:
        """About what HiGHS would take to solve it."""
        tuning = self._master.parameters.colgen
        weights = self.weights
        settled_share = np.count_nonzero(weights > tuning.settled_weight) / max(1.0, weights.sum())
        effort = np.count_nonzero(weights > tuning.basic_weight) ** 2 * max(0.0, 1 - settled_share)
        length = len(self.columns.matrix.row) / max(1, len(weights))
        fill = max(1, effort / tuning.dense_basis) * max(1, length / tuning.short_column) ** 2
        return tuning.simplex_work * effort * fill + tuning.simplex_work_a_row * len(self.duals)

    def steps_beside(self, pricing_work: float) -> int:
        """How many an iteration takes: more where they are cheap beside its pricing."""
        tuning = self._tuning
        affordable = tuning.share_of_pricing * pricing_work / max(tuning.least_step_work, self.step_work)
        return int(min(max(affordable, tuning.steps), tuning.most_steps))

    @property
    def is_climbing(self) -> bool:
        """Whether the duals are still far off after many iterations, as when a few must grow to dwarf the rest."""
        return self._far_iterations >= self._tuning.long_climb and self.residual > self._tuning.far_residual

    def least_in_hand(self, duals: np.ndarray) -> np.ndarray:
        """By row: the least reduced cost of a convexity row's columns, before its own dual."""
        return self.columns.least(duals) + duals

    def add(self, paths: Paths, *, only_improving: bool = False) -> None:
        """Also drops the columns that have long been out of use."""
        tuning = self._tuning
        is_later = self.is_near or self._far_iterations >= tuning.long_climb
        busy = np.flatnonzero(
            self._idle_iterations < (tuning.most_idle_later if is_later else tuning.most_idle_iterations)
        )
        held = self._keys[busy]
        keys = paths.keys()
        new = unseen(held, keys)
        fresh = self._master.columns(paths.take(new))
        if only_improving:
            chosen = np.flatnonzero(fresh.reduced_costs(self.duals) < 0)
            fresh = fresh.take(chosen)
            new = new[chosen]
        self.columns = self.columns.take(busy).plus(fresh)
        self._keys = np.concatenate([held, keys[new]])
        self.weights = np.concatenate([self.weights[busy], np.zeros(len(new))])
        self._idle_iterations = np.concatenate([self._idle_iterations[busy], np.zeros(len(new), np.int64)])

    def improve(self, steps: int) -> None:
        """Takes that many PDHG steps."""
        tuning = self._tuning
        columns = self.columns
        if self._penalty >= 0:
            self._catch_up(columns)
        scale = self._step_scale()
        weights, duals = improve_duals(
            columns.cost, columns.matrix, self._rows, self.weights, self.duals, self.primal_weight * scale, steps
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
        self.value = dual_value(self._rows, duals) + dot(reduced_costs, weights)

    def adapt_primal_weight(self, lagrangian_gap: float, tolerance: float, *, oscillating: bool) -> None:
        """A high weight meets the rows sooner, and a low one steadies the duals."""
        tuning = self._tuning
        least = self._least_primal_weight
        most = least * tuning.weight_range
        self.is_near = self.residual < (tuning.strayed_residual if self.is_near else tuning.near_residual)
        if self.is_near and self.balances_errors:  # whichever of the two errors is ahead gives way
            balance = tuning.gap_a_residual * least * self.residual / max(lagrangian_gap, least * _NO_MOVE)
            if self.residual < self._master.parameters.colgen.converged_residual and lagrangian_gap > tolerance:
                balance = min(balance, tolerance / lagrangian_gap)
            aim = self.primal_weight * min(
                max(balance**tuning.balancing_power, 1 / tuning.weight_cut), tuning.weight_rise
            )
        else:  # PDHG's usual rule balances the two moves, so that duals on the move speed up
            oscillating |= (
                self.residual < tuning.arrived_residual and lagrangian_gap > tuning.noise_tolerances * tolerance
            )
            steady = max(self.primal_weight / tuning.weight_decay, tuning.weight_balance * self._move_ratio)
            aim = self.primal_weight / tuning.weight_cut if oscillating else steady
            if lagrangian_gap > tuning.lagging_gap * self._typical_dual() * self.residual:
                aim = self.primal_weight / tuning.weight_decay
            if self.residual > tuning.travelling_residual:
                least = max(least, tuning.least_weight_far_off * self._typical_dual())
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
        least = columns.least(self.duals)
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
