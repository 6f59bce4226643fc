"""Sums and joins over trips."""

import numpy as np
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NO_SEAT, Demand, Trips
from flightrec_kernels.travel.costs import cost_trips

from flightrec.solver.support.sums import dot


def make_trips(booking: np.ndarray, passengers: np.ndarray, seats: np.ndarray | int = NO_SEAT) -> Trips:
    """In the one form that the kernels are compiled for."""
    padded = np.empty((len(booking), MOST_LEGS), np.int32)
    padded[:] = seats
    return Trips(booking.astype(np.int32), passengers.astype(np.int32), padded)


def booked_trips(demand: Demand, booking: np.ndarray) -> Trips:
    return make_trips(booking, demand.bookings["passengers"][booking], demand.bookings["booked"][booking])


def join_trips(*sets: Trips) -> Trips:
    return Trips(*map(np.concatenate, zip(*sets, strict=True)))


def merged(trips: Trips) -> tuple[Trips, np.ndarray]:
    """Each trip of each booking once, in order of booking; and where each of the given ones went."""
    order = np.lexsort([*trips.seats.T[::-1], trips.booking])
    ordered = trips.take(order)
    is_new = np.ones(len(order), bool)
    is_new[1:] = (np.diff(ordered.booking) != 0) | np.diff(ordered.seats, axis=0).any(axis=1)
    place = np.empty(len(order), np.int64)
    place[order] = np.cumsum(is_new) - 1
    passengers = np.bincount(place, trips.passengers, is_new.sum()).astype(np.int32)
    return ordered.take(is_new)._replace(passengers=passengers), place


def load_of(trips: Trips, rides: np.ndarray) -> np.ndarray:
    """The passengers in each seat."""
    trip, leg = np.nonzero(trips.seats != NO_SEAT)
    return np.bincount(trips.seats[trip, leg], trips.passengers[trip], len(rides) * CABINS).astype(np.int64)


def sum_over_seats(trips: Trips, by_seat: np.ndarray) -> np.ndarray:
    return np.append(by_seat, 0)[trips.seats].sum(axis=1)  # the spare last place answers for NO_SEAT


def total_cost(demand: Demand, rides: np.ndarray, trips: Trips) -> float:
    return dot(cost_trips(demand, rides, trips.booking, trips.seats), trips.passengers * 1.0)
