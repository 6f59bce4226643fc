"""The arrays that passengers' kernels share.

A *ride* is a flight, a ground service or a ferry that passengers may take. A *seat* is a cabin of a ride, numbered
`ride * CABINS + cabin`, with the best cabin first. A *trip* is a row of seats, padded with NO_SEAT: none strands.
"""

from typing import NamedTuple

import numpy as np

CABINS = 8
MOST_LEGS = 8
NO_SEAT = -1
GONE = -2 * CABINS  # in place of a booked seat that can no longer be had
NOWHERE = -1
NEVER = 2**29  # the departure of a ride that does not go
UNLIMITED = 2**29  # seats

# What is still ahead of a booking: the legs that have left are not here.
BOOKING = np.dtype(
    [
        ("delay_cost", np.float64),  # a passenger and minute
        ("cancel_cost", np.float64),  # a passenger
        ("passengers", np.int32),
        ("origin", np.int32),
        ("destination", np.int32),
        ("via", np.int32),  # or NOWHERE
        ("ready", np.int32),  # to leave
        ("due", np.int32),
        ("latest", np.int32),  # arrival
        ("cabin", np.int32),
        ("first_step", np.int32),  # of its compensation
        ("stop_step", np.int32),
        ("booked", np.int32, MOST_LEGS),
        ("is_whole", np.bool_),  # its booked seats could still take it all the way
        ("is_protected", np.bool_),  # from being moved while they do
    ],
    align=True,
)
STEP = np.dtype([("cost", np.float64), ("delay", np.int64)])
RIDE = np.dtype(
    [
        ("departure", np.int32),
        ("block", np.int32),
        ("origin", np.int32),
        ("destination", np.int32),
        ("haul", np.int32),
        ("seats", np.int32, CABINS),
    ]
)


class Demand(NamedTuple):
    bookings: np.ndarray  # of BOOKING
    steps: np.ndarray  # of STEP: a booking's ascend in delay, and none pays less than the one before
    downgrade: np.ndarray  # [haul, booked cabin, cabin]
    connection: np.ndarray  # by airport
    rebooking: float


class Trips(NamedTuple):
    booking: np.ndarray
    passengers: np.ndarray
    seats: np.ndarray  # [trip, MOST_LEGS]

    def take(self, which: np.ndarray | slice) -> "Trips":
        """For Python only."""
        return Trips(self.booking[which], self.passengers[which], self.seats[which])
