"""The columns of one kind that the restricted master has, with their weights."""

from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.columns import unseen

from flightrec.solver.master.columns import Paths, Solution, join
from flightrec.solver.support import sparse

_NEW = -1
_FOR_GOOD = -(2**40)


def _no_entries(count: int) -> Sparse:
    return Sparse(np.zeros(count + 1, np.int32), np.zeros(0, np.int32), np.zeros(0))


@dataclass(frozen=True)
class InPlay:
    paths: Paths
    cost: np.ndarray
    matrix: Sparse  # in the aircraft's own rows
    weights: np.ndarray
    idle_iterations: np.ndarray

    @classmethod
    def for_good(cls, solution: Solution, cost: np.ndarray, matrix: Sparse | None = None) -> "InPlay":
        """These are never dropped as idle."""
        count = len(cost)
        return cls(solution.paths, cost, matrix or _no_entries(count), solution.weights, np.full(count, _FOR_GOOD))

    @property
    def solution(self) -> Solution:
        return Solution(self.paths, self.weights)

    @property
    def is_new(self) -> np.ndarray:
        return self.idle_iterations == _NEW

    def take(self, marked: np.ndarray) -> "InPlay":
        if marked.all():
            return self
        which = np.flatnonzero(marked)
        matrix = sparse.select(self.matrix, which)
        return InPlay(
            self.paths.take(which), self.cost[which], matrix, self.weights[which], self.idle_iterations[which]
        )

    def weighted(self, weights: np.ndarray, in_use: float) -> "InPlay":
        idle = self.idle_iterations
        return replace(
            self, weights=weights, idle_iterations=np.where((weights > in_use) & (idle >= _NEW), 0, idle + 1)
        )

    def renewed(
        self, most_idle_iterations: int, paths: Paths, cost: np.ndarray, matrix: Sparse | None = None
    ) -> "InPlay":
        """Without the columns that have long been idle, and with those of these that it lacks."""
        kept = self.take(self.idle_iterations <= most_idle_iterations)
        found = InPlay(paths, cost, matrix or _no_entries(paths.size), np.zeros(paths.size), np.full(paths.size, _NEW))
        is_new = np.zeros(paths.size, bool)
        is_new[unseen(kept.paths.keys(), paths.keys())] = True
        return kept._plus(found.take(is_new))

    def starting_from(self, other: "InPlay") -> "InPlay":
        """With the other's columns, and its weights alone."""
        kept = self.take(~np.isin(self.paths.keys(), other.paths.keys()))
        return replace(kept, weights=np.zeros(kept.paths.size))._plus(other)

    def _plus(self, other: "InPlay") -> "InPlay":
        return InPlay(
            join(self.paths, other.paths),
            np.append(self.cost, other.cost),
            sparse.stack([self.matrix, other.matrix]),
            np.append(self.weights, other.weights),
            np.append(self.idle_iterations, other.idle_iterations),
        )
