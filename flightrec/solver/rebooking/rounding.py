"""From a flow with fractions to whole passengers."""

import numpy as np
from flightrec_kernels.arrays import Rows
from flightrec_kernels.travel.arrays import NO_SEAT, Trips

from flightrec.solver.colgen.highs import IntegerProgram, solve_integer
from flightrec.solver.rebooking.seating import Seating
from flightrec.solver.support.clock import Clock
from flightrec.solver.travel.trips import join_trips, make_trips

_WHOLE = 1e-6


def rounded_down(trips: Trips, weights: np.ndarray) -> Trips:
    whole = trips._replace(passengers=np.floor(weights + _WHOLE).astype(np.int32))
    return whole.take(whole.passengers > 0)


def settled_by_integer_program(
    seating: Seating,
    trips: Trips,
    weights: np.ndarray,
    *,
    cost_unit: float,
    clock: Clock,
    tolerance: float,
    most_nodes: int,
) -> Trips | None:
    """Frees the fractions, and one more passenger of each trip that shares a booking or a seat with one."""
    places = seating.places(trips)
    is_fraction = np.abs(weights - np.round(weights)) > _WHOLE
    is_near = np.isin(trips.booking, trips.booking[is_fraction])
    is_near |= (np.isin(places, places[is_fraction]) & (places != NO_SEAT)).any(axis=1)
    kept = rounded_down(trips, np.maximum(weights - is_near, 0))
    bookings = seating.demand.bookings
    missing = bookings["passengers"] * seating.is_movable - np.bincount(kept.booking, kept.passengers, len(bookings))
    waiting = np.flatnonzero(missing)
    choices = join_trips(trips.take(missing[trips.booking] > 0), make_trips(waiting, missing[waiting]))

    program = seating_program(seating, choices, missing, seating.left_after(kept), cost_unit)
    found = solve_integer(program, clock, cutoff=np.inf, tolerance=tolerance, most_nodes=most_nodes).weights
    return None if found is None else join_trips(kept, rounded_down(choices, np.round(found)))


def seating_program(
    seating: Seating, choices: Trips, missing: np.ndarray, room: np.ndarray, cost_unit: float
) -> IntegerProgram:
    """Puts each booking's `missing` passengers on its choices, within the `room` of each place."""
    matrix = seating.matrix(choices)
    used, row = np.unique(matrix.row, return_inverse=True)
    upper = np.concatenate([room, missing])[used] * 1.0
    return IntegerProgram(
        cost=seating.costs(choices),
        matrix=matrix._replace(row=row.astype(np.int32)),
        upper=missing[choices.booking] * 1.0,
        is_integral=np.ones(len(choices.booking), bool),
        rows=Rows(np.where(used < len(room), -np.inf, upper), upper, np.full(len(used), np.inf)),
        shortfall_is_integral=np.ones(len(used), bool),
        cost_unit=cost_unit,
    )
