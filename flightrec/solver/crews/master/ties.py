"""The rows that tie crews to aircraft, with their duals. Only those that the solution has called for are written."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows, Sparse
from flightrec_kernels.crews.links import SEAT, STAY, Links

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.instance.legs import NONE
from flightrec.solver.support.ranges import distinct, expand, starts

LATENESS_UNIT = 60.0  # minutes


class ByKind(NamedTuple):
    """A number for each row of the master, in their order."""

    aircraft: np.ndarray  # the aircraft's own master's
    crews: np.ndarray  # each takes one path
    lateness: np.ndarray  # by service
    periods: np.ndarray
    seats: np.ndarray
    stays: np.ndarray

    def joined(self) -> np.ndarray:
        return np.concatenate(self)

    def like(self, joined: np.ndarray) -> "ByKind":
        return ByKind(*np.split(joined, np.cumsum([len(part) for part in self[:-1]])))


@dataclass(frozen=True)
class Periods:
    day: CrewedDay
    cuts: np.ndarray  # the first moment of each, ascending

    @cached_property
    def of_moment(self) -> np.ndarray:
        sizes = np.diff(self.cuts, append=self.day.services.first_moment[-1])
        return np.repeat(np.arange(len(self.cuts), dtype=np.int32), sizes)

    @cached_property
    def service(self) -> np.ndarray:
        return self.day.services.of_moment[self.cuts]

    @cached_property
    def first(self) -> np.ndarray:
        """By service, and lastly their number."""
        return np.searchsorted(self.cuts, self.day.services.first_moment)

    def is_cut(self, moments: np.ndarray) -> np.ndarray:
        return self.cuts[self.of_moment[moments]] == moments

    def running_sums(self, values: np.ndarray) -> np.ndarray:
        """From each service's first period on."""
        sums = np.append(0, np.cumsum(values))
        return sums[1:] - sums[self.first[self.service]]

    def within(self, first: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Places in these ranges of moments, and their periods."""
        return expand(np.searchsorted(self.cuts, first), np.searchsorted(self.cuts, stop))


@dataclass(frozen=True)
class Ties:
    periods: Periods
    seats: np.ndarray  # in order; each begins and ends on a cut
    stays: np.ndarray
    duals: ByKind

    @classmethod
    def first(cls, day: CrewedDay, aircraft_duals: np.ndarray, lateness: np.ndarray) -> "Ties":
        services = len(day.services.table)
        none = np.zeros(0)
        duals = ByKind(aircraft_duals, np.zeros(day.crew_count), lateness, np.zeros(services), none, none)
        return cls(Periods(day, day.services.first_moment[:-1]), np.zeros(0, SEAT), np.zeros(0, STAY), duals)

    def cut_at(self, moments: np.ndarray) -> "Ties":
        """A new period has the price of the one that it was part of."""
        periods = self.periods
        new = distinct(moments[~periods.is_cut(moments)])
        if not len(new):
            return self
        places = np.searchsorted(periods.cuts, new)
        duals = self.duals._replace(periods=np.insert(self.duals.periods, places, 0))
        return replace(self, periods=Periods(periods.day, np.insert(periods.cuts, places, new)), duals=duals)

    def uncut(self, is_dropped: np.ndarray) -> "Ties":
        """Each such period joins the one before it, and the periods after it keep their prices."""
        periods = self.periods
        kept = np.flatnonzero(~is_dropped)
        prices = periods.running_sums(self.duals.periods)[kept]
        merged = Periods(periods.day, periods.cuts[kept])
        steps = np.diff(prices, prepend=0)
        steps[merged.first[:-1]] = prices[merged.first[:-1]]
        return replace(self, periods=merged, duals=self.duals._replace(periods=steps))

    def without_slack(self) -> "Ties":
        """Drops the seat and stay rows that have no dual."""
        has_seat_dual = self.duals.seats < 0
        has_stay_dual = self.duals.stays < 0
        duals = self.duals._replace(seats=self.duals.seats[has_seat_dual], stays=self.duals.stays[has_stay_dual])
        return Ties(self.periods, self.seats[has_seat_dual], self.stays[has_stay_dual], duals)

    def with_rows(self, seats: np.ndarray, stays: np.ndarray) -> "Ties":
        seats, seat_duals = _merged(self.seats, self.duals.seats, seats)
        stays, stay_duals = _merged(self.stays, self.duals.stays, stays)
        return Ties(self.periods, seats, stays, self.duals._replace(seats=seat_duals, stays=stay_duals))

    def links(self) -> Links:
        day = self.periods.day
        first_rows = np.cumsum([len(part) for part in self.duals]).tolist()
        legs = len(day.instance.legs.names)
        leg = np.concatenate([self.stays["before"], self.stays["after"]])
        is_open = np.append(self.stays["base"] != NONE, np.ones(len(self.stays), bool))
        order = np.flatnonzero(is_open)[np.argsort(leg[is_open], kind="stable")]
        return Links(
            period_of=self.periods.of_moment,
            first_lateness_row=first_rows[1],
            first_period_row=first_rows[2],
            lateness_unit=LATENESS_UNIT,
            first_seat_row=first_rows[3],
            seats=self.seats,
            seats_of=np.searchsorted(self.seats["first"], day.services.first_moment).astype(np.int32),
            first_stay_row=first_rows[4],
            stays=self.stays,
            stays_of=Sparse(starts(leg[order], legs), (order % max(1, len(self.stays))).astype(np.int32), np.zeros(0)),
        )

    def rows(self, aircraft: Rows, lateness_cost: np.ndarray) -> Rows:
        """`lateness_cost` is by service, for each unit that the crews are later than the aircraft."""
        _, crews, lateness, periods, seats, stays = (len(part) for part in self.duals)
        return Rows(
            lower=np.concatenate(
                [aircraft.lower, np.ones(crews), np.zeros(lateness + periods), np.full(seats + stays, -np.inf)]
            ),
            upper=np.concatenate(
                [aircraft.upper, np.ones(crews), np.full(lateness, np.inf), np.zeros(periods + seats + stays)]
            ),
            shortfall=np.concatenate(
                [aircraft.shortfall, np.full(crews, np.inf), lateness_cost, np.full(periods + seats + stays, np.inf)]
            ),
        )


def _merged(rows: np.ndarray, duals: np.ndarray, new: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """In order of their fields, and each once."""
    if not len(new):
        return rows, duals
    both = np.concatenate([rows, new])
    fields = both.view(np.int32).reshape(len(both), both.dtype.itemsize // 4)
    order = np.lexsort(fields.T[::-1])
    order = order[np.diff(fields[order], axis=0, prepend=NONE - 1).any(axis=1)]
    return both[order], np.append(duals, np.zeros(len(new)))[order]
