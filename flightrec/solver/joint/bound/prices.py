"""The duals of the bound's linear program, with the periods and links that they belong to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.travel.bounding.arrays import Fares, Periods

from flightrec.solver.joint.bound.moments import Moments
from flightrec.solver.support.ranges import GROUP, distinct, expand, starts


@dataclass(frozen=True)
class Prices:
    """A *link* holds one booking's use of one period to the routes that leave in it. Any that is not here is free."""

    moments: Moments
    is_cut: np.ndarray  # by moment: a period begins there
    links: np.ndarray  # `booking * GROUP + period`, ascending
    aircraft: np.ndarray  # by row of the aircraft's master
    booking: np.ndarray
    total: np.ndarray  # by period, as is the next; NaN where no route has left yet
    seat: np.ndarray
    link: np.ndarray
    reliefs: np.ndarray  # their keys, ascending
    relief: np.ndarray

    @classmethod
    def first(cls, moments: Moments, aircraft: np.ndarray, bookings: int) -> "Prices":
        is_cut = moments.first_cuts()
        periods = np.count_nonzero(is_cut)
        none = np.empty(0, np.int64)
        return cls(
            moments=moments,
            is_cut=is_cut,
            links=none,
            aircraft=aircraft,
            booking=np.zeros(bookings),
            total=np.full(periods, np.nan),
            seat=np.zeros(periods),
            link=np.empty(0),
            reliefs=none,
            relief=np.empty(0),
        )

    @cached_property
    def periods(self) -> Periods:
        return self.moments.periods(self.is_cut)

    @cached_property
    def period_of(self) -> np.ndarray:
        """By moment."""
        return np.cumsum(self.is_cut) - 1

    def charges(self) -> np.ndarray:
        """By period: what the links charge an aircraft that leaves in it."""
        return np.bincount(self.links % GROUP, self.link, len(self.seat)) * 1.0

    def fares(self, size: np.ndarray) -> Fares:
        """`size` is by booking."""
        booking, period = np.divmod(self.links, GROUP)
        own = Sparse(starts(booking, len(size)), period.astype(np.int32), -self.link / size[booking])
        rides = len(self.moments.earliest)
        flight, ride = np.divmod(self.reliefs, GROUP)
        relief = Sparse(starts(flight, rides), ride.astype(np.int32), -self.relief)
        return Fares(-self.seat, own, relief, np.bincount(ride, -self.relief, rides) * 1.0)

    def relief_charges(self, spare_seats: np.ndarray) -> np.ndarray:
        """By flight: what the reliefs charge for its cancellation. None is above 0."""
        flight, ride = np.divmod(self.reliefs, GROUP)
        return np.bincount(flight, self.relief * spare_seats[ride], len(self.moments.cancellation))

    def cut_at(self, moments: np.ndarray) -> "Prices":
        """Both parts of a period keep its prices, so the bound stays as it is."""
        is_cut = self.is_cut.copy()
        is_cut[moments] = True
        parent = self.period_of[is_cut]
        first_part = starts(parent, len(self.seat))
        period = self.links % GROUP
        link, part = expand(first_part[period], first_part[period + 1])
        return replace(
            self,
            is_cut=is_cut,
            links=self.links[link] - period[link] + part,
            total=np.where(np.diff(first_part) > 1, np.nan, self.total)[parent],
            seat=self.seat[parent],
            link=self.link[link],
        )

    def with_rows(self, links: np.ndarray, reliefs: np.ndarray) -> "Prices":
        """These, and those that have a price."""
        links, link = _joined(self.links, self.link, links)
        reliefs, relief = _joined(self.reliefs, self.relief, reliefs)
        return self.but(links=links, link=link, reliefs=reliefs, relief=relief)

    def but(self, **changes: np.ndarray) -> "Prices":
        """With other duals for the same periods."""
        changed = replace(self, **changes)  # type: ignore[arg-type]
        vars(changed).update(periods=self.periods, period_of=self.period_of)
        return changed


def _joined(keys: np.ndarray, duals: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    priced = np.flatnonzero(duals)
    joined = distinct(np.concatenate([wanted, keys[priced]]))
    moved = np.zeros(len(joined))
    moved[np.searchsorted(joined, keys[priced])] = duals[priced]
    return joined, moved
