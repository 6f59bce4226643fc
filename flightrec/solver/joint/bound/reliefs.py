"""Rows that keep a partly cancelled flight from using all of another's spare seats.

A *relief* is a ride that takes passengers of a cancelled flight. They are at most its spare seats times the share of
the cancellation, and those that its own passengers give up. Its key is `flight * GROUP + ride`.
"""

import numpy as np
from flightrec_kernels.travel.arrays import NEVER
from flightrec_kernels.travel.bounding.arrays import NO_MOMENT, TIED, Patterns

from flightrec.solver.joint.bound.moments import Moments
from flightrec.solver.joint.bound.travellers import Travellers
from flightrec.solver.support.ranges import GROUP, expand

_LEAST_EXCESS = 0.5  # passengers


class Reliefs:
    """Where some patterns count in these rows."""

    def __init__(self, moments: Moments, travellers: Travellers, patterns: Patterns) -> None:
        self._spare = travellers.spare_seats
        self._size = travellers.size[patterns.booking]
        pattern, place = np.nonzero(patterns.missed != NO_MOMENT)
        missed = patterns.missed[pattern, place]
        gives_up = travellers.protection[patterns.booking[pattern]] == TIED
        self._leaver = pattern[gives_up]
        self._left = moments.ride[missed[gives_up]]

        is_cancelled = moments.minute[missed] == NEVER
        pattern = pattern[is_cancelled]
        at, leg = np.nonzero(patterns.taken[pattern] != NO_MOMENT)
        ride = moments.ride[patterns.taken[pattern[at], leg]]
        is_stranger = (travellers.tied_legs[patterns.booking[pattern[at]]] != ride[:, None]).all(axis=1)
        self._taker = pattern[at[is_stranger]]
        self._taken = (moments.ride[missed[is_cancelled]][at] * GROUP + ride)[is_stranger]

    def broken(self, shares: np.ndarray, cancelled: np.ndarray) -> np.ndarray:
        """The keys of those that the patterns break, at these shares of their bookings and of the cancellations."""
        passengers = self._size * shares
        keys, row = np.unique(self._taken, return_inverse=True)
        flight, ride = np.divmod(keys, GROUP)
        given_up = np.bincount(self._left, passengers[self._leaver], len(self._spare))
        room = self._spare[ride] * cancelled[flight] + given_up[ride]
        return np.asarray(keys[np.bincount(row, passengers[self._taker], len(keys)) > room + _LEAST_EXCESS])

    def entries(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Patterns, places in `keys`, and values."""
        taker, taken = expand(np.searchsorted(keys, self._taken), np.searchsorted(keys, self._taken, "right"))
        by_ride = np.argsort(keys % GROUP, kind="stable")
        rides = keys[by_ride] % GROUP
        leaver, left = expand(np.searchsorted(rides, self._left), np.searchsorted(rides, self._left, "right"))
        taker = self._taker[taker]
        leaver = self._leaver[leaver]
        values = np.concatenate([self._size[taker], -self._size[leaver]])
        return np.concatenate([taker, leaver]), np.concatenate([taken, by_ride[left]]), values
