"""A flow near the optimum, by column generation with first-order duals.

Where aircraft are full, the simplex needs a pivot for each of tens of thousands of moves. This leaves it only a few.
"""

import math
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows, Sparse
from flightrec_kernels.duals import improve_duals, multiply
from flightrec_kernels.travel.arrays import Trips

from flightrec.solver.parameters import Rebooking
from flightrec.solver.rebooking.seating import Prices, Seating
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.trips import join_trips, merged


class Estimate(NamedTuple):
    trips: Trips  # in order of booking; their `passengers` are the weights rounded, and may not fit the seats
    prices: Prices


def estimate_flow(seating: Seating, start: Trips, tuning: Rebooking, workers: Workers) -> Estimate:
    """Takes a share of the time that is left."""
    places = len(seating.room)
    sizes = seating.demand.bookings["passengers"] * seating.is_movable * 1.0
    upper = np.concatenate([seating.room, sizes])
    rows = Rows(np.concatenate([np.full(places, -np.inf), sizes]), upper, np.full(len(upper), np.inf))
    trips, _ = merged(start)
    weights = trips.passengers * 1.0
    cost = seating.costs(trips)
    duals = np.zeros(len(upper))
    np.maximum.at(duals, places + trips.booking, cost)
    primal_weight = tuning.primal_weight * dot(cost, weights) / max(1, weights.sum()) / max(1, weights.mean())
    best = seating.no_prices()
    with workers.clock.for_share(tuning.estimate_share):
        for _ in range(tuning.estimate_rounds):
            found, prices = seating.priced(np.maximum(-duals[:places], 0), np.maximum(duals[places:], 0), workers)
            best = max(best, prices, key=lambda each: each.bound)
            trips, place = merged(join_trips(trips, found))
            weights = np.bincount(place[: len(weights)], weights, len(trips.booking))
            cost = seating.costs(trips)
            matrix = seating.matrix(trips)
            with workers.clock.timing("duals"):
                moved = improve_duals(
                    cost, matrix, rows, weights, duals, np.full(len(upper), primal_weight), tuning.estimate_steps
                )
            ratio = _length(moved[1] - duals) / max(_length(moved[0] - weights), 1e-9)
            primal_weight = math.sqrt(primal_weight * max(ratio, primal_weight / 4))
            weights, duals = moved
            value, is_useful = _review(cost, matrix, rows, weights, duals)
            trips = trips.take(is_useful)
            weights = weights[is_useful]
            if abs(value - best.bound) <= tuning.estimate_gap * value:
                break
    return Estimate(_rounded(trips, weights, sizes), best)


def _length(vector: np.ndarray) -> float:
    return math.sqrt(dot(vector, vector))


def _review(
    cost: np.ndarray, matrix: Sparse, rows: Rows, weights: np.ndarray, duals: np.ndarray
) -> tuple[float, np.ndarray]:
    """About what the weights would cost if they met the rows; and which columns are in use, or nearly worth it."""
    reduced, activity = multiply(cost, matrix, weights, duals)
    missed = np.maximum(np.maximum(activity - rows.upper, rows.lower - activity), 0)
    return dot(cost, weights) + dot(np.abs(duals), missed), (weights > 1e-3) | (reduced < 0.05 * (cost + cost.mean()))


def _rounded(trips: Trips, weights: np.ndarray, sizes: np.ndarray) -> Trips:
    """Whole passengers that add up to each booking's, by rounding their running sum."""
    weights = weights + 1e-9
    weights *= sizes[trips.booking] / np.bincount(trips.booking, weights)[trips.booking]
    return trips._replace(passengers=np.diff(np.round(np.cumsum(weights)), prepend=0).astype(np.int32))
