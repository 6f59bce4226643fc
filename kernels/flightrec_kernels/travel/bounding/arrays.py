"""The arrays of the bound's pricing.

A *moment* is a ride at one departure minute, or its cancellation. A *period* is a run of a ride's moments, a minute
apart, that have the same prices. A *pattern* is one passenger's trip in moments, with the moments of the booked legs
that let the passenger leave them.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Sparse

NO_MOMENT = -1
MOST_TIED_LEGS = 2  # of a booking that is held to its booked trip

# What the relaxation knows of a booking's protection.
FREE = 0  # nothing: it may take any trip
TIED = 1  # it leaves its booked trip only if that is broken
CARRIED = 2  # the same, for one leg that only a cancellation breaks. While it flies, the aircraft pays for the booking


class Periods(NamedTuple):
    """In order of ride, then of time. A cancellation comes last, and leaves at NEVER."""

    of_ride: np.ndarray  # each ride's first, and lastly their number
    moment: np.ndarray  # its first
    first: np.ndarray  # minute
    last: np.ndarray


class RouteMap(NamedTuple):
    first_leaving: np.ndarray  # by airport: its first place in `leaving`; and lastly their number
    leaving: np.ndarray  # the rides that can go, by origin and then by their first minute
    shortest: np.ndarray  # [destination, airport]: the least minutes from landing at the airport to landing there


class Fares(NamedTuple):
    """What one passenger pays the aircraft."""

    seat: np.ndarray  # by period
    own: Sparse  # by booking, with periods for rows. It is negative only on the legs that the booking is tied to
    relief: Sparse  # by ride, with rides for rows: what those tied to the former pay on the latter if it is cancelled
    refund: np.ndarray  # by ride, for a TIED passenger who does not take it


class Patterns(NamedTuple):
    booking: np.ndarray
    cost: np.ndarray  # for one passenger
    taken: np.ndarray  # [pattern, MOST_LEGS]: moments, then NO_MOMENT
    missed: np.ndarray  # [pattern, MOST_TIED_LEGS]: the moments of the booked legs that it does not take

    def take(self, which: np.ndarray | slice) -> "Patterns":
        """For Python only."""
        return Patterns(self.booking[which], self.cost[which], self.taken[which], self.missed[which])

    def plus(self, other: "Patterns") -> "Patterns":
        """For Python only."""
        return Patterns(*map(np.concatenate, zip(self, other, strict=True)))
