"""The restricted master that first-order steps work on: the routes in play, their weights and the duals."""

import math
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Routes
from flightrec_kernels.duals import improve_duals, multiply

from flightrec.solver.columns import as_columns, join, keys, take
from flightrec.solver.part import Part
from flightrec.solver.rows import dual_value
from flightrec.solver.scope import Scope

_STEPS = 100
_MOST_IDLE_ROUNDS = 8
_PACE_RANGE = 1e5
_BALANCE = 0.3
_WILD = 0.2


class Iterate(NamedTuple):
    """Where to go on from."""

    routes: Routes
    weights: np.ndarray
    duals: np.ndarray
    least_pace: float


class Pool:
    def __init__(self, part: Part, scope: Scope, start: Iterate) -> None:
        admitted = scope.admits(start.routes)
        self._part, self._rows, self._least_pace = part, scope.rows, start.least_pace
        self.routes, self.weights = take(start.routes, admitted), start.weights[admitted]
        self.duals, self.pace = start.duals, start.least_pace
        self._idle = np.zeros(len(self.weights), np.int64)
        self._move_ratio = 0.0

    @property
    def iterate(self) -> Iterate:
        return Iterate(self.routes, self.weights, self.duals, self._least_pace)

    @property
    def size(self) -> int:
        return len(self.weights) + np.count_nonzero(self.routes.legs >= 0)

    def add(self, routes: Routes) -> None:
        """Also drops the routes that have long been out of use, which would only slow each step."""
        busy = np.flatnonzero(self._idle < _MOST_IDLE_ROUNDS)
        held, offered = np.sort(keys(self.routes)[busy]), keys(routes)
        new = np.flatnonzero(np.searchsorted(held, offered) == np.searchsorted(held, offered, "right"))
        self.routes = join(take(self.routes, busy), take(routes, new))
        self.weights = np.concatenate([self.weights[busy], np.zeros(len(new))])
        self._idle = np.concatenate([self._idle[busy], np.zeros(len(new), np.int64)])

    def improve(self) -> tuple[float, float]:
        """Returns an estimate of the master's value, and how far the weights are from meeting the rows."""
        rows, columns = self._rows, as_columns(self._part, self.routes)
        weights, duals = improve_duals(columns.cost, columns.matrix, rows, self.weights, self.duals, self.pace, _STEPS)
        self._move_ratio = _length(duals - self.duals) / max(1e-9, _length(weights - self.weights))
        self.weights, self.duals, self._idle = weights, duals, np.where(weights > 1e-6, 0, self._idle + 1)
        reduced, activity = multiply(columns.cost, columns.matrix, weights, duals)
        lowest = np.where(duals >= rows.shortfall, -np.inf, np.where(duals < 0, rows.upper, rows.lower))
        highest = np.where(duals > 0, rows.lower, rows.upper)
        residual = np.maximum(0, np.maximum(lowest - activity, activity - highest)).sum()
        return dual_value(rows, duals) + float(reduced @ weights), float(residual)

    def adapt(self, found: float, promised: float) -> None:
        """Sets the pace, given the Lagrangian value that pricing found where the master promised another."""
        # The usual rule for PDHG balances the two moves, so duals with far to go speed up. But a slow pace is also
        # what steadies them while the master still lacks most of its routes.
        aim = self.pace / 4 if promised - found > _WILD * abs(promised) else _BALANCE * self._move_ratio
        self.pace = min(max(math.sqrt(self.pace * aim), self._least_pace), self._least_pace * _PACE_RANGE)


def _length(vector: np.ndarray) -> float:
    return math.sqrt(np.square(vector).sum())


def first_iterate(part: Part, routes: Routes) -> Iterate:
    duals, book = np.zeros(len(part.rows.lower)), part.book
    # A window too short for two visits can be priced at its penalty from the start, which saves a long climb.
    for row in book.spans["maintenance"]:
        _, event = book.subjects[row]
        if event.end - event.start <= 2 * event.minutes:
            duals[row] = part.rows.shortfall[row]
    duals[routes.aircraft] = as_columns(part, routes).reduced_costs(duals)
    return Iterate(routes, np.ones(len(routes.aircraft)), duals, _least_pace(part))


def _least_pace(part: Part) -> float:
    """Duals start out moving by about the cost of a few minutes' delay."""
    slopes, shortfalls = part.tasks.slope, part.rows.shortfall
    for costs, scale in ((slopes[slopes > 0], 2.5), (shortfalls[(shortfalls > 0) & (shortfalls < np.inf)], 0.005)):
        if len(costs):
            return scale * float(np.median(costs))
    return 1.0
