"""The passenger flow as a linear program, by column generation.

It starts from a valid rebooking. A column moves passengers of one of its groups to another trip, so that doing nothing
is a feasible basis, and only the groups and seats that columns touch need rows.
"""

from collections.abc import Callable

import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.travel.arrays import NO_SEAT, Trips

from flightrec.solver.colgen.growing_lp import GrowingLP
from flightrec.solver.parameters import Rebooking
from flightrec.solver.rebooking.seating import Seating
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import expand
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.trips import join_trips


class Flow:
    """`improve` may be stopped at any point: `bound` and `solution` are always true."""

    def __init__(self, seating: Seating, groups: Trips, tuning: Rebooking, workers: Workers) -> None:
        self._seating = seating
        self._groups = groups
        self._tuning = tuning
        self._workers = workers
        self._group_cost = seating.costs(groups)
        self._group_places = seating.places(groups)
        self._first_cost = dot(self._group_cost, groups.passengers * 1.0)
        self.cost_unit = self._first_cost / max(1, groups.passengers[self._group_cost > 0].sum()) / 100 or 1.0
        room = np.concatenate([seating.left_after(groups), groups.passengers])
        self._lp = GrowingLP(room * 1.0, self.cost_unit, workers.clock)
        self._moves = groups.take(slice(0))
        self._moved_group = np.empty(0, np.int64)
        self._known: set[bytes] = set()
        self.prices = seating.no_prices()  # the best so far

    @property
    def bound(self) -> float:
        return self.prices.bound

    @property
    def value(self) -> float:
        return self._first_cost + self._lp.value

    def solution(self) -> tuple[Trips, np.ndarray]:
        """Every trip in the program, and its passengers, who may be fractions."""
        weights = np.zeros(len(self._moved_group))
        weights[: len(self._lp.weights)] = self._lp.weights
        stay = self._groups.passengers - np.bincount(self._moved_group, weights, len(self._groups.booking))
        return join_trips(self._groups, self._moves), np.maximum(np.concatenate([stay, weights]), 0)

    def improve(self, tolerance: Callable[[float], float]) -> None:
        """Until the bound is within the `tolerance` of the value, or nothing prices out."""

        def is_open() -> bool:
            return self.value - self.bound > tolerance(self.value)

        while is_open() and self._add_columns() and is_open():
            self._lp.solve()

    def _add_columns(self) -> bool:
        seating = self._seating
        groups = self._groups
        price, group_price = np.split(np.maximum(-self._lp.duals, 0), [len(seating.room)])
        worth = self._group_cost + np.append(price, 0)[self._group_places].sum(axis=1) - group_price
        ceiling = np.zeros(len(seating.is_movable))
        np.maximum.at(ceiling, groups.booking, worth)
        margin = self._tuning.reduced_cost * self.cost_unit
        found, prices = seating.priced(price, ceiling, self._workers, margin)
        self.prices = max(self.prices, prices, key=lambda each: each.bound)
        group = np.flatnonzero((worth - prices.least[groups.booking] > margin) & np.isin(groups.booking, found.booking))
        return self._add_new(group, found.take(np.searchsorted(found.booking, groups.booking[group])))

    def allow(self, trips: Trips) -> None:
        """Lets every group move to its booking's trips among these, which are in order of booking, and solves."""
        bookings = self._groups.booking
        group, trip = expand(
            np.searchsorted(trips.booking, bookings), np.searchsorted(trips.booking, bookings, "right")
        )
        is_move = (trips.seats[trip] != self._groups.seats[group]).any(axis=1)
        if self._add_new(group[is_move], trips.take(trip[is_move])):
            self._lp.solve()

    def _add_new(self, group: np.ndarray, moves: Trips) -> bool:
        keys = [row.tobytes() for row in np.column_stack([group, moves.seats])]
        is_new = np.array([key not in self._known for key in keys], bool)
        self._known.update(keys)
        self._add(group[is_new], moves.take(is_new))
        return bool(is_new.any())

    def _add(self, group: np.ndarray, moves: Trips) -> None:
        self._moves = join_trips(self._moves, moves)
        self._moved_group = np.concatenate([self._moved_group, group])
        self._lp.add(self._seating.costs(moves) - self._group_cost[group], self._matrix(group, moves))

    def _matrix(self, group: np.ndarray, moves: Trips) -> Sparse:
        taken = self._seating.places(moves)
        rows = np.column_stack([len(self._seating.room) + group, taken, self._group_places[group]])
        column, place = np.nonzero(rows != NO_SEAT)
        return sparse.from_entries(
            column, rows[column, place], np.where(place <= taken.shape[1], 1.0, -1.0), len(group)
        )
