"""The bound's linear program over the routes and patterns in hand, and first-order steps on it."""

from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows, Sparse
from flightrec_kernels.duals import improve_duals, multiply
from flightrec_kernels.travel.bounding.arrays import CARRIED, NO_MOMENT, Patterns

from flightrec.solver.joint.bound.airline import Airline
from flightrec.solver.joint.bound.prices import Prices
from flightrec.solver.joint.bound.reliefs import Reliefs
from flightrec.solver.joint.bound.travellers import Travellers
from flightrec.solver.master.columns import Solution
from flightrec.solver.master.rows import dual_value
from flightrec.solver.parameters import Bounding
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import GROUP, expand, starts
from flightrec.solver.support.sums import dot

_Entries = tuple[np.ndarray, np.ndarray, np.ndarray | float]  # columns, rows and values


class Step(NamedTuple):
    prices: Prices
    route_weights: np.ndarray
    shares: np.ndarray  # of its booking, by pattern
    in_hand: np.ndarray  # by booking: what its best pattern is worth to one passenger, at these prices
    value: float  # the program's, estimated
    error: float  # what the weights' misses of the rows are worth


class Program:
    """Its columns: the routes; a total for each period that has one, or is a cancellation; and the patterns.

    Its rows: the aircraft's master's; one for each booking; for each period, one that sets its total and one for its
    seats; the links; and the reliefs. The totals keep the many links out of the routes' columns.
    """

    def __init__(
        self,
        airline: Airline,
        travellers: Travellers,
        prices: Prices,
        routes: Solution,
        patterns: Patterns,
        shares: np.ndarray,
    ) -> None:
        self._airline = airline
        self._travellers = travellers
        self._patterns = patterns
        moments = prices.moments
        periods = len(prices.seat)
        own = airline.master.columns(routes.paths)
        route, copy, moment = airline.flights_of(routes.paths)
        leaves = prices.period_of[moment]
        self._cancellation = cancellation = prices.period_of[moments.cancellation]
        self._has_total = np.bincount(leaves, minlength=periods) > 0
        self._has_total[cancellation] = airline.cancel_cost < np.inf
        totals = np.flatnonzero(self._has_total)
        user, used = self._uses(prices, np.hstack([patterns.taken, patterns.missed]))
        is_open = moments.is_open[prices.periods.moment[used]]
        user = user[is_open]
        wanted = patterns.booking[user] * np.int64(GROUP) + used[is_open]
        cancelled = airline.cancelled(routes)
        reliefs = Reliefs(moments, travellers, patterns)
        links = np.concatenate([wanted, self._tied_links(prices)])
        self._prices = prices = prices.with_rows(links, reliefs.broken(shares, cancelled))

        self._first_rows = np.cumsum([len(prices.aircraft), len(prices.booking), periods, periods, len(prices.links)])
        booking_row, total_row, seat_row, link_row, relief_row = self._first_rows
        self._first_columns = np.cumsum([routes.paths.size, len(totals)])
        total_column = routes.paths.size + np.cumsum(self._has_total) - 1
        pattern = self._first_columns[1] + np.arange(len(shares))
        sets_total = total_row + np.arange(periods)
        sets_total[cancellation] = airline.cover_row
        linked = prices.links % GROUP
        link = np.flatnonzero(self._has_total[linked])
        rider, ridden = self._uses(prices, patterns.taken)
        size = travellers.size[patterns.booking]
        relieved, relieving = np.divmod(prices.reliefs, GROUP)
        relief = np.flatnonzero(self._has_total[cancellation[relieved]])
        relief_user, used_relief, relief_use = reliefs.entries(prices.reliefs)
        self._matrix = _matrix(
            self._first_columns[1] + len(shares),
            (sparse.items(own.matrix), own.matrix.row, own.matrix.value),
            (route, total_row + leaves, -1.0),
            (route, seat_row + leaves, travellers.carried[moment] - airline.seats[copy]),
            (total_column[totals], sets_total[totals], 1.0),
            (total_column[linked[link]], link_row + link, -1.0),
            (pattern, booking_row + patterns.booking, 1.0),
            (pattern[rider], seat_row + ridden, size[rider]),
            (pattern[user], link_row + np.searchsorted(prices.links, wanted), 1.0),
            (
                total_column[cancellation[relieved[relief]]],
                relief_row + relief,
                -travellers.spare_seats[relieving[relief]],
            ),
            (pattern[relief_user], relief_row + used_relief, relief_use),
        )

        route_cost = own.cost + np.bincount(route, travellers.carried_cost[moment], routes.paths.size)
        total_cost = np.zeros(periods)
        total_cost[cancellation] = airline.cancel_cost
        self._cost = np.concatenate([route_cost, total_cost[totals], patterns.cost * size])
        flown = np.bincount(leaves, routes.weights[route], periods) * 1.0
        flown[cancellation] = cancelled
        self._weights = np.concatenate([routes.weights, flown[totals], shares])

    @staticmethod
    def _uses(prices: Prices, moments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pattern and the period of each."""
        pattern, place = np.nonzero(moments != NO_MOMENT)
        return pattern, prices.period_of[moments[pattern, place]]

    def _tied_links(self, prices: Prices) -> np.ndarray:
        """A tied booking must follow its legs into any period that has a total."""
        travellers = self._travellers
        booking, leg = np.nonzero((travellers.tied_legs >= 0) & (travellers.tied_legs < len(self._cancellation)))
        flight = travellers.tied_legs[booking, leg]
        last = self._cancellation[flight]
        first = np.where(travellers.protection[booking] == CARRIED, last, prices.periods.of_ride[flight])
        place, period = expand(first, last + 1)
        return (booking[place] * GROUP + period)[self._has_total[period]]

    def _rows(self) -> Rows:
        prices = self._prices
        own = self._airline.master.rows
        booking, period = np.divmod(prices.links, GROUP)
        ride = prices.moments.ride[prices.periods.moment[period]]
        is_tied = (self._travellers.tied_legs[booking] == ride[:, None]).any(axis=1)
        equal = np.concatenate([np.ones(len(prices.booking)), np.zeros(len(prices.total))])
        seats = self._travellers.fixed_seats[prices.periods.moment]
        is_tied = np.append(is_tied, np.zeros(len(prices.reliefs), bool))
        lower = np.concatenate([own.lower, equal, np.full(len(seats), -np.inf), np.where(is_tied, 0, -np.inf)])
        upper = np.concatenate([own.upper, equal, seats, np.zeros(len(is_tied))])
        shortfall = np.full(len(lower), np.inf)
        shortfall[: len(own.shortfall)] = own.shortfall
        shortfall[self._airline.cover_row] = np.inf  # cancellations are columns here
        return Rows(lower, upper, shortfall)

    def step(self, tuning: Bounding, unit: float, most: float, damping: float) -> Step:
        """`unit` is what a minute costs a typical passenger, and `most` the largest that a dual should need to be.

        `damping` divides the speed of every dual.
        """
        prices = self._prices
        travellers = self._travellers
        size = travellers.size
        periods = len(prices.seat)
        total = np.where(np.isnan(prices.total), prices.charges(), prices.total)
        duals = np.concatenate([prices.aircraft, prices.booking, total, prices.seat, prices.link, prices.relief])
        passengers = np.concatenate(
            [
                self._airline.master.scale * tuning.flight_weight * travellers.a_flight,
                size,
                np.full(periods, tuning.total_weight * travellers.a_flight),
                np.full(periods, tuning.seat_weight),
                size[prices.links // GROUP],
                np.full(len(prices.reliefs), tuning.seat_weight),
            ]
        )
        primal_weight = tuning.primal_weight * unit * passengers
        primal_weight += tuning.weight_growth * np.minimum(np.abs(duals), most)
        rows = self._rows()
        weights, duals = improve_duals(
            self._cost, self._matrix, rows, self._weights, duals, primal_weight / damping, tuning.steps
        )
        reduced, activity = multiply(self._cost, self._matrix, weights, duals)
        aircraft, booking, total, seat, link, relief = np.split(duals, self._first_rows)
        route_weights, _, shares = np.split(weights, self._first_columns)
        owner = self._patterns.booking
        in_hand = np.full(len(size), np.inf)
        np.minimum.at(in_hand, owner, (reduced[self._first_columns[1] :] + booking[owner]) / size[owner])
        missed = np.maximum(activity - rows.upper, np.where(rows.shortfall < np.inf, 0, rows.lower - activity))
        total = np.where(self._has_total, total, np.nan)
        return Step(
            prices=prices.but(aircraft=aircraft, booking=booking, total=total, seat=seat, link=link, relief=relief),
            route_weights=route_weights,
            shares=shares,
            in_hand=in_hand,
            value=travellers.constant + dual_value(rows, duals) + dot(reduced, weights),
            error=dot(np.maximum(missed, 0), np.abs(duals)),
        )


def _matrix(count: int, *parts: _Entries) -> Sparse:
    column = np.concatenate([columns for columns, _, _ in parts])
    row = np.concatenate([rows for _, rows, _ in parts], dtype=np.int32)
    value = np.concatenate([np.broadcast_to(values, len(rows)) for _, rows, values in parts], dtype=float)
    order = np.argsort(column, kind="stable")
    return Sparse(starts(column, count), row[order], value[order])
