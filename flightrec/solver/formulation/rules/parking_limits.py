"""At most so many aircraft stand at an airport: a running total, with a row for each minute at which it may rise.

The aircraft that are already there may exceed the limit, but then no newcomer may stand. Where they could, two more
running totals count those and the newcomers apart, and a small subproblem picks the minute at which the crowd clears.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.scenario.day import Aircraft, ParkingLimit
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, clamp
from flightrec.solver.master.columns import Columns, Paths, Solution
from flightrec.solver.master.rows import Branching, DualRole, Label, Rank, RowKind
from flightrec.solver.master.subproblem import Cheapest, CostRange, Split, Subproblem
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import distinct, expand


class _Count(NamedTuple):
    """One limit, at the minutes when it could be broken. Minutes count from the solver's zero."""

    limit: ParkingLimit
    airport: int
    minutes: np.ndarray
    already_there: np.ndarray  # at each of those minutes, if no aircraft leaves
    types: list[int]  # those with an aircraft that is at the airport or may come


class _Total(NamedTuple):
    """Who is counted."""

    kind: str
    newcomers: bool
    already_there: bool


_STANDING = _Total("parking_limit", newcomers=True, already_there=True)
_NEWCOMERS = _Total("parking_newcomers", newcomers=True, already_there=False)
_ALREADY_THERE = _Total("parking_already_there", newcomers=False, already_there=True)


class _Row(NamedTuple):
    kind: str
    airport: str
    minute: int


class ParkingLimits(Rule, RowKind):
    scale = 1 / 30  # one aircraft too many breaks a row for each minute of its stay
    is_elastic = True  # a crowd that stays put exceeds it
    branching = Branching.ANY_COUNT
    branching_rank = Rank.LAST  # flights' times settle it, unless ferries share a stand
    shadow_price_order = 5

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        counts = (_count(instance, limit) for limit in instance.day.parking_limits)
        self._counts = [count for count in counts if count and len(count.minutes)]

    def label(self, subject: _Row) -> Label:
        return Label(subject.kind, None, subject.airport, subject.minute, subject.minute + 1)

    def ties(self) -> list[list[int]]:
        return [count.types for count in self._counts]

    def stands(self) -> list[str]:
        return [count.limit.airport for count in self._counts if count.already_there[-1] > count.limit.limit]

    def add_to(self, draft: Draft) -> None:
        types = {self.instance.types.index(fleet.type) for fleet in draft.layout.fleets}
        crowds = []
        for count in self._counts:
            if types.isdisjoint(count.types):
                continue
            limit = count.limit.limit
            crowded = np.flatnonzero(count.already_there > limit)
            standing = self._add_total(draft, count, _STANDING, count.minutes)[crowded]
            newcomers = self._add_total(draft, count, _NEWCOMERS, count.minutes[crowded])
            already_there = self._add_total(draft, count, _ALREADY_THERE, count.minutes[crowded])
            # Each past flight that lands makes a larger crowd, which clears in its own time.
            for size in distinct(count.already_there[crowded]).tolist():
                spell = count.already_there[crowded] == size
                crowds.append(_Crowd(limit, size, standing[spell], newcomers[spell], already_there[spell]))
        if crowds:
            subjects = [draft.book.subjects[crowd.standing[0]] for crowd in crowds]
            rows = draft.book.add(_OneClearing(), subjects, lower=1, upper=1)
            draft.subproblems.append(_Clearings.of(rows, crowds))

    def _add_total(self, draft: Draft, count: _Count, total: _Total, minutes: np.ndarray) -> np.ndarray:
        """Rows for the aircraft that stand at these minutes: up at each landing, and down at each departure."""
        legs = self.instance.legs
        layout = draft.layout
        coefficients = draft.coefficients
        subjects = [_Row(total.kind, count.limit.airport, minute) for minute in (legs.zero + minutes).tolist()]
        bounds = {"upper": count.limit.limit} if total.newcomers else {"lower": 0}
        rows = draft.book.add(self, subjects, **bounds)
        if not len(rows):
            return rows
        coefficients.running_totals.append(range(rows[0], rows[-1] + 1))

        def add_steps(task: np.ndarray, after_leaving: np.ndarray, step: int) -> None:
            """A movement counts from the first of the minutes that is not before it."""
            first = np.searchsorted(minutes, layout.tasks.earliest[task] + after_leaving)
            last = np.searchsorted(minutes, layout.tasks.latest[task] + after_leaving)
            which, at = expand(first, np.minimum(last + 1, len(minutes)))
            since = np.append(-NEVER, minutes)[at] + 1 - after_leaving[which]
            coefficients.windows.add(
                task[which], rows[at], step, first=since, stop=minutes[at] + 1 - after_leaving[which]
            )

        _, landings = layout.by_leg.many(np.flatnonzero(legs.destination == count.airport))
        _, departures = layout.by_leg.many(np.flatnonzero(legs.origin == count.airport))
        departures = departures[np.where(layout.tasks.from_stand[departures], total.already_there, total.newcomers)]
        if total.newcomers:
            add_steps(landings, legs.block[layout.tasks.leg[landings]], 1)
        add_steps(departures, np.zeros_like(departures), -1)
        for aircraft, plane in enumerate(layout.planes if total.already_there else []):
            landed = plane.past[-1].landed - legs.zero if plane.past else -NEVER
            if plane.airport == count.limit.airport and landed <= minutes[-1]:
                coefficients.first_steps.append((aircraft, rows[np.searchsorted(minutes, landed)]))
        return rows


def _count(instance: Instance, limit: ParkingLimit) -> _Count | None:
    instance.check_clock()
    day = instance.day
    legs = instance.legs
    if limit.airport not in legs.airports or limit.end <= day.start:
        return None
    airport = legs.airports[limit.airport]
    opens, closes = clamp(np.array([max(limit.start, day.start), limit.end]) - legs.zero)
    there = [plane for plane in day.aircraft.values() if plane.airport == limit.airport]
    landed = np.sort(clamp(np.array([p.past[-1].landed if p.past else day.start for p in there], np.int64) - legs.zero))
    arrivals = np.flatnonzero((legs.destination == airport) & (legs.earliest <= legs.latest))
    first_landing = legs.earliest[arrivals] + legs.block[arrivals]
    _, landings = expand(first_landing, legs.latest[arrivals] + legs.block[arrivals] + 1)
    minutes = distinct(np.concatenate([[opens], landed, landings]))
    minutes = minutes[(minutes >= opens) & (minutes < closes)]

    # A minute needs no row unless some aircraft can have come by then, and all that can are too many.
    already_there = np.searchsorted(landed, minutes, "right")
    may_come = np.where(arrivals < legs.flights, 1, len(day.aircraft))  # a ferry route can be flown again and again
    order = np.argsort(first_landing)
    newcomers = np.append(0, np.cumsum(may_come[order]))[np.searchsorted(first_landing[order], minutes, "right")]
    may_break = (newcomers > 0) & (np.minimum(already_there + newcomers, len(day.aircraft)) > limit.limit)
    return _Count(limit, airport, minutes[may_break], already_there[may_break], _types_at(instance, airport, there))


def _types_at(instance: Instance, airport: int, there: list[Aircraft]) -> list[int]:
    legs = instance.legs
    arrivals = np.flatnonzero(legs.destination == airport)
    if (arrivals >= legs.flights).any():  # any type may fly a ferry
        return list(range(len(instance.types)))
    return sorted({*instance.planned_type[arrivals].tolist(), *(instance.types.index(plane.type) for plane in there)})


class _OneClearing(RowKind):
    dual_role = DualRole.CONVEXITY

    def label(self, subject: _Row) -> Label:
        return Label("parking_crowd", None, subject.airport, subject.minute)


class _Crowd(NamedTuple):
    """Minutes at which `size` aircraft are already there if none has left. They only leave, so they clear once."""

    limit: int
    size: int
    standing: np.ndarray  # the rows, by minute
    newcomers: np.ndarray
    already_there: np.ndarray

    def entries(self, minutes: int) -> tuple[np.ndarray, np.ndarray]:
        """Rows and values by [total, minute]. While it lasts it may stand, no newcomer may, and it is too large."""
        rows = np.stack([self.standing, self.newcomers, self.already_there])[:, :minutes]
        values = np.array([self.limit - self.size, self.limit, -self.limit - 1])
        return rows, np.broadcast_to(values[:, None], rows.shape)

    def reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        """By the number of minutes before it clears."""
        rows, values = self.entries(len(self.standing))
        return np.append(0, -np.cumsum((values * duals[rows]).sum(axis=0)))

    def lasts(self, rows: Rows) -> int:
        """For how many minutes it is over the limit, given what the aircraft leave of the rows."""
        return int(np.count_nonzero(-rows.lower[self.already_there] > self.limit + 0.5))


class _Between(NamedTuple):
    """A decision, by crowd: it clears after this many minutes, at least and at most."""

    fewest: np.ndarray
    most: np.ndarray


@dataclass(frozen=True, kw_only=True, eq=False)
class _Clearings(Subproblem):
    """A column is the number of minutes before a crowd clears. It costs nothing."""

    branching_rank = Rank.FIRST

    crowds: list[_Crowd]
    fewest: np.ndarray  # by crowd
    most: np.ndarray

    @classmethod
    def of(cls, rows: np.ndarray, crowds: list[_Crowd]) -> Self:
        return cls(
            span=range(rows[0], rows[-1] + 1),
            convexity=rows,
            multiplicity=np.ones(len(rows)),
            crowds=crowds,
            fewest=np.zeros(len(rows), np.int64),
            most=np.array([len(crowd.standing) for crowd in crowds]),
        )

    def price(self, duals: np.ndarray) -> Cheapest:
        costs = [self._reduced_costs(row, duals) for row in self.convexity]
        clears = np.array([each.argmin() for each in costs])
        return Cheapest(Paths.without_steps(self.convexity, clears), np.array([each.min() for each in costs]))

    def columns(self, paths: Paths) -> Columns:
        rows = [paths.convexity.astype(np.int64)]
        columns = [np.arange(paths.size)]
        values = [np.ones(paths.size)]
        for column, (row, clears) in enumerate(zip(paths.convexity.tolist(), paths.end.tolist(), strict=True)):
            own_rows, own_values = self.crowds[row - self.span.start].entries(clears)
            rows.append(own_rows.ravel())
            columns.append(np.full(own_rows.size, column))
            values.append(own_values.ravel())
        matrix = sparse.from_entries(np.concatenate(columns), np.concatenate(rows), np.concatenate(values), paths.size)
        return Columns(paths, np.zeros(paths.size), matrix)

    def paths_within(self, duals: np.ndarray, slack: float, batch: int) -> Iterator[Paths]:
        for row in self.convexity:
            costs = self._reduced_costs(row, duals)
            clears = np.flatnonzero((costs <= costs.min() + slack) & (costs < np.inf))
            for first in range(0, len(clears), batch):
                some = clears[first : first + batch]
                yield Paths.without_steps(np.full(len(some), row), some)

    def idle_paths(self) -> Paths:
        return Paths.without_steps(np.array(self.span), np.array([len(crowd.standing) for crowd in self.crowds]))

    def cost_range(self) -> CostRange:
        return CostRange([], 0)

    def split(self, solution: Solution, rows: Rows) -> Split | None:
        """Every crowd clears when the LP's aircraft do; or else there is a last one that clears sooner, or later.

        The LP gains from a sliver of any crowd, so one at a time would take as many nodes to raise the bound.
        """
        if solution.paths.size == len(self.convexity):
            return None
        clears = self._clearings(rows)
        decisions = [_Between(clears, clears)]
        for crowd in range(len(clears)):
            for bounds in ((self.fewest[crowd], clears[crowd] - 1), (clears[crowd] + 1, self.most[crowd])):
                if bounds[0] <= bounds[1]:
                    fewest = np.concatenate([self.fewest[:crowd], bounds[:1], clears[crowd + 1 :]])
                    most = np.concatenate([self.most[:crowd], bounds[1:], clears[crowd + 1 :]])
                    decisions.append(_Between(fewest, most))
        return Split(np.inf, decisions)

    def restricted(self, rows: Rows, decisions: Sequence[_Between] = ()) -> Self:
        fewest, most = decisions[-1] if decisions else (self.fewest, self.most)  # each lies within the one before
        return replace(super().restricted(rows), fewest=fewest, most=most)

    def admits(self, paths: Paths) -> np.ndarray:
        at = paths.convexity - self.span.start
        return (paths.end >= self.fewest[at]) & (paths.end <= self.most[at])

    def rounded(self, current: Solution, rows: Rows, share: float) -> Self | None:
        """Every crowd clears when the aircraft's weights do."""
        if (self.fewest == self.most).all():
            return None
        clears = self._clearings(rows)
        return replace(self, fewest=clears, most=clears)

    def completion(self, rows: Rows) -> Solution:
        return Solution.once_each(Paths.without_steps(np.array(self.span), self._clearings(rows)))

    def _clearings(self, rows: Rows) -> np.ndarray:
        return np.clip([crowd.lasts(rows) for crowd in self.crowds], self.fewest, self.most)

    def _reduced_costs(self, row: int, duals: np.ndarray) -> np.ndarray:
        """Of each of the convexity row's columns; infinite where a decision bars it."""
        crowd = row - self.span.start
        by_clearing = self.crowds[crowd].reduced_costs(duals)
        clears = np.arange(len(by_clearing))
        return np.where((clears >= self.fewest[crowd]) & (clears <= self.most[crowd]), by_clearing, np.inf)
