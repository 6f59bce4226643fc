"""The restricted master that first-order steps work on: the routes in play, their weights and the duals."""

import math
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes
from flightrec_kernels.duals import improve_duals, multiply

from flightrec.solver.columns import Columns, as_columns, join, keys, take
from flightrec.solver.legs import NONE
from flightrec.solver.part import Part
from flightrec.solver.plans import flown_legs
from flightrec.solver.rows import dual_value
from flightrec.solver.scope import Scope
from flightrec.solver.sums import dot

_STEPS = 70
_OVERHEAD = 80_000  # of a round in Python, in arcs swept
_MOST_IDLE_ROUNDS = 5
_PACE_RANGE = 1e5
_TYPICAL_SHARE = 0.3  # of a flight's dual: the least pace while the duals have far to go
_BALANCE = 1.3
_FAR = 5  # a residual
_LONG_CLIMB = 40  # rounds spent that far off
_ARRIVED = 0.7  # a residual too small for even one dual to be climbing still


class Iterate(NamedTuple):
    """Where to go on from."""

    routes: Routes
    weights: np.ndarray
    duals: np.ndarray
    pace: float
    least_pace: float


class Pool:
    def __init__(self, part: Part, scope: Scope, start: Iterate) -> None:
        admitted = scope.admits(start.routes)
        self._part, self._rows, self._least_pace = part, scope.rows, start.least_pace
        self.routes, self.weights = take(start.routes, admitted), start.weights[admitted]
        self.duals, self.pace = start.duals, start.pace
        self._idle = np.zeros(len(self.weights), np.int64)
        self.residual = math.inf
        self._move_ratio, self._far_rounds = 0.0, 0
        self._entries_a_leg = len(part.segments.rows.row) / max(1, len(part.segments.task))

    @property
    def iterate(self) -> Iterate:
        return Iterate(self.routes, self.weights, self.duals, self.pace, self._least_pace)

    @property
    def work(self) -> float:
        """What one round costs besides pricing, in arcs swept."""
        entries = 2 * len(self.weights) + self._entries_a_leg * np.count_nonzero(self.routes.legs != NO_LEG)
        return _OVERHEAD + 3 * len(self._part.segments.task) + _STEPS * (entries + len(self.duals) / 2) / 5

    @property
    def is_climbing(self) -> bool:
        """Whether the duals are still far off after many rounds, as when a few must grow to dwarf the rest."""
        return self._far_rounds >= _LONG_CLIMB and self.residual > _FAR

    def tangle(self) -> float:
        """What the simplex's work grows with: the routes in use, squared, as far as their aircraft are split."""
        whole = np.count_nonzero(self.weights > 0.9) / max(1.0, self.weights.sum())
        return np.count_nonzero(self.weights > 0.01) ** 2 * max(0.0, 1 - whole)

    def holders(self) -> np.ndarray:
        """For each task, the aircraft whose heaviest route holds its leg; or NONE."""
        part, order = self._part, np.argsort(self.weights, kind="stable")
        heaviest_last = take(self.routes, order[self.weights[order] > 0])
        route, leg, _ = flown_legs(part, heaviest_last)
        holder = np.full(len(part.problem.legs.names) + 1, NONE, np.int32)  # the spare last place answers for NONE
        holder[leg] = heaviest_last.aircraft[route]
        holder[part.problem.legs.flights :] = NONE
        return holder[part.tasks.leg]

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
        if self._part.book.spans["maintenance"]:
            self._catch_up(columns)
        stride = self._strides()
        weights, duals = improve_duals(
            columns.cost, columns.matrix, rows, self.weights, self.duals, self.pace * stride, _STEPS
        )
        self._move_ratio = _length((duals - self.duals) / np.sqrt(stride)) / max(1e-9, _length(weights - self.weights))
        in_use = weights > (1e-3 if self.is_climbing else 1e-6)  # slight routes matter only near the end
        self.weights, self.duals, self._idle = weights, duals, np.where(in_use, 0, self._idle + 1)
        reduced, activity = multiply(columns.cost, columns.matrix, weights, duals)
        lowest = np.where(duals >= rows.shortfall, -np.inf, np.where(duals < 0, rows.upper, rows.lower))
        highest = np.where(duals > 0, rows.lower, rows.upper)
        self.residual = float(np.maximum(0, np.maximum(lowest - activity, activity - highest)).sum())
        self._far_rounds += self.residual > _FAR
        return dual_value(rows, duals) + dot(reduced, weights), self.residual

    def _strides(self) -> np.ndarray:
        """Each row's pace as a multiple of the pool's. On a long climb, a dual moves in proportion to its size."""
        if self._far_rounds < _LONG_CLIMB or self.residual <= _ARRIVED:
            return np.ones(len(self.duals))
        size = np.abs(self.duals) / max(self._least_pace, self._typical_dual())
        size[self._part.book.mask("aircraft", "maintenance")] = 0  # these hold penalties, and follow the others
        return (1 + size) / 2

    def _typical_dual(self) -> float:
        flights = self.duals[self._part.book.of("flight")]
        return float(np.abs(flights).sum() / max(1, len(flights)))

    def _catch_up(self, columns: Columns) -> None:
        """A route that saves a maintenance penalty would get a huge weight while its aircraft's dual crept after it."""
        least, penalty = np.zeros(len(self.duals)), self._part.problem.day.settings.costs.maintenance
        np.minimum.at(least, self.routes.aircraft, columns.reduced_costs(self.duals))
        self.duals = self.duals + np.where(least < -max(penalty / 2, _STEPS * 100 * self.pace), least, 0)

    def adapt(self, too_lively: bool, far_to_go: bool) -> None:
        """PDHG's usual rule balances the two moves, so that duals on the move speed up. A slow pace steadies them."""
        aim = self.pace / 4 if too_lively else max(self.pace / 2, _BALANCE * self._move_ratio)
        least = max(self._least_pace, far_to_go * _TYPICAL_SHARE * self._typical_dual())
        self.pace = min(max(math.sqrt(self.pace * aim), least), self._least_pace * _PACE_RANGE)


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
    return Iterate(routes, np.ones(len(routes.aircraft)), duals, _least_pace(part), _least_pace(part))


def _least_pace(part: Part) -> float:
    """Duals start out moving by about the cost of a few minutes' delay."""
    slopes, shortfalls = part.tasks.slope, part.rows.shortfall
    for costs, scale in ((slopes[slopes > 0], 2.5), (shortfalls[(shortfalls > 0) & (shortfalls < np.inf)], 0.005)):
        if len(costs):
            return scale * float(np.median(costs))
    return 1.0
