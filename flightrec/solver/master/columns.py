"""Columns: as the paths that subproblems trace, and with their costs and coefficients."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Sparse
from flightrec_kernels.duals import least_by_row, multiply

from flightrec.solver.support import sparse

NO_STEP = NO_LEG


class Paths(NamedTuple):
    """Columns by name, in 32-bit integers. What the steps and the end mean is known to the subproblem alone."""

    convexity: np.ndarray  # each one's convexity row, which tells whose it is
    steps: np.ndarray  # [path, step], padded with NO_STEP
    end: np.ndarray

    @classmethod
    def without_steps(cls, convexity: np.ndarray, end: np.ndarray) -> "Paths":
        return cls(convexity.astype(np.int32), np.empty((len(convexity), 0), np.int32), end.astype(np.int32))

    @property
    def size(self) -> int:
        return len(self.convexity)

    def take(self, which: np.ndarray | slice) -> "Paths":
        return Paths(self.convexity[which], self.steps[which], self.end[which])

    def keys(self) -> np.ndarray:
        """A 64-bit hash of each path, whatever its padding."""
        factors = _hash_factors(self.steps.shape[1] + 2)
        return (self.steps - NO_STEP) @ factors[2:] + self.convexity * factors[0] + self.end * factors[1]

    def distinct(self) -> "Paths":
        """The first of each, in their order."""
        return self.take(np.sort(np.unique(self.keys(), return_index=True)[1]))


NO_PATHS = Paths.without_steps(np.empty(0), np.empty(0))


def join(*sets: Paths) -> Paths:
    sets = tuple(each for each in sets if each.size) or sets
    if len({each.steps.shape[1] for each in sets}) == 1:
        return sets[0] if len(sets) == 1 else Paths(*map(np.concatenate, zip(*sets, strict=True)))
    steps = np.full((sum(each.size for each in sets), max(each.steps.shape[1] for each in sets)), NO_STEP, np.int32)
    first = 0
    for each in sets:
        steps[first : first + each.size, : each.steps.shape[1]] = each.steps
        first += each.size
    return Paths(np.concatenate([each.convexity for each in sets]), steps, np.concatenate([each.end for each in sets]))


class Solution(NamedTuple):
    """Columns with weights: a plan, a part of one, or a fractional solution."""

    paths: Paths
    weights: np.ndarray

    @classmethod
    def once_each(cls, paths: Paths) -> "Solution":
        return cls(paths, np.ones(paths.size))

    @classmethod
    def nearest(cls, paths: Paths, weights: np.ndarray, is_integral: np.ndarray) -> "Solution":
        """The columns in use, with the rounding errors taken out of the weights that are whole."""
        cleaned = np.where(is_integral, np.round(weights), weights)
        return cls(paths, cleaned).take(cleaned > 0)

    def take(self, which: np.ndarray | slice) -> "Solution":
        return Solution(self.paths.take(which), self.weights[which])

    def plus(self, other: "Solution") -> "Solution":
        return Solution(join(self.paths, other.paths), np.concatenate([self.weights, other.weights]))

    def with_unused(self, paths: Paths) -> "Solution":
        """Adds these at no weight, and merges all repeats into their first."""
        both = self.plus(Solution(paths, np.zeros(paths.size)))
        _, first, merged = np.unique(both.paths.keys(), return_index=True, return_inverse=True)
        order = np.argsort(first)
        return Solution(both.paths.take(first[order]), np.bincount(merged, both.weights, len(first))[order] * 1.0)


NOTHING = Solution.once_each(NO_PATHS)


def is_fractional(weights: np.ndarray, tolerance: float) -> np.ndarray:
    return np.abs(weights - np.round(weights)) > tolerance


@dataclass(frozen=True)
class Columns:
    paths: Paths
    cost: np.ndarray
    matrix: Sparse

    def take(self, which: np.ndarray) -> "Columns":
        return Columns(self.paths.take(which), self.cost[which], sparse.select(self.matrix, which))

    def plus(self, other: "Columns") -> "Columns":
        cost = np.concatenate([self.cost, other.cost])
        return Columns(join(self.paths, other.paths), cost, sparse.stack([self.matrix, other.matrix]))

    def least(self, duals: np.ndarray) -> np.ndarray:
        """By row: the least reduced cost among a convexity row's columns, or infinity."""
        return least_by_row(self.cost, self.matrix, self.paths.convexity, duals)

    def activity(self, weights: np.ndarray, rows: int) -> np.ndarray:
        return multiply(self.cost, self.matrix, weights, np.zeros(rows))[1]

    def reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        return multiply(self.cost, self.matrix, np.zeros(len(self.cost)), duals)[0]

    def sums(self, by_row: np.ndarray) -> np.ndarray:
        """Each column's coefficients times these."""
        return self.cost - self.reduced_costs(by_row)


@cache
def _hash_factors(count: int) -> np.ndarray:
    """A longer list begins with any shorter one."""
    return np.random.default_rng(0).integers(0, 2**63, count) | 1
