"""Aircraft as a subproblem: a convexity row for each tail, whose columns are its routes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes, Rows
from flightrec_kernels.columns import cost_routes
from flightrec_kernels.thinning import without_segments
from flightrec_kernels.timetable import leave_earlier

from flightrec.solver.master.columns import Columns, Paths, Solution, is_fractional
from flightrec.solver.master.subproblem import Cheapest, CostRange, Effort, Priced, Split, Subproblem
from flightrec.solver.network.risks import largest_risk
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.pricing.decisions import Decision, allowed_assignments, allowed_copies, split_routes
from flightrec.solver.pricing.heuristics import FlightShares, delay_grid, first_copies, holders
from flightrec.solver.pricing.sweeper import Sweeper


@dataclass(frozen=True, kw_only=True, eq=False)
class AircraftSubproblem(Subproblem):
    """A path's steps are the copies that the route does, and its end is the node where it ends."""

    sweeper: Sweeper
    is_packing: np.ndarray  # by row: a task's entry there is what its route uses, and none is negative
    allowed: np.ndarray  # by copy; the sweeper's networks have no others, and a heuristic's have fewer
    promising: np.ndarray  # by copy: the few that heuristic pricing looks at. One search's nodes share it
    grid: np.ndarray  # by copy: those that it looks at as well, while the duals are on the move
    is_rounded: np.ndarray  # by flight, in a dive

    @classmethod
    def of(cls, sweeper: Sweeper, is_packing: np.ndarray) -> Self:
        convexity = sweeper.space.ends.convexity_row.astype(np.int64)
        first_row = int(convexity[0]) if len(convexity) else 0
        every_copy = np.ones(len(sweeper.segments.of_copy), bool)
        return cls(
            span=range(first_row, first_row + len(convexity)),
            convexity=convexity,
            multiplicity=np.ones(len(convexity)),
            sweeper=sweeper,
            is_packing=is_packing & ~sweeper.space.totals.is_running,
            allowed=every_copy,
            promising=every_copy,
            grid=every_copy,
            is_rounded=np.zeros(len(sweeper.space.layout.flights), bool),
        )

    @property
    def space(self) -> RouteSpace:
        return self.sweeper.space

    def as_paths(self, routes: Routes) -> Paths:
        return Paths(routes.aircraft + self.span.start, routes.legs, routes.end)

    def as_routes(self, paths: Paths) -> Routes:
        width = self.space.width
        legs = paths.steps[:, :width]
        if legs.shape[1] < width:
            legs = np.pad(legs, ((0, 0), (0, width - legs.shape[1])), constant_values=NO_LEG)
        return Routes(paths.convexity - self.span.start, np.ascontiguousarray(legs), paths.end)

    def price(self, duals: np.ndarray) -> Cheapest:
        routes, least = self.sweeper.cheapest(duals)
        return Cheapest(self.as_paths(routes), least)

    def price_below(self, duals: np.ndarray, ceilings: np.ndarray) -> Priced:
        routes, least, work = self.sweeper.cheapest_below(duals, ceilings)
        return Priced(self.as_paths(routes), least, work)

    def columns(self, paths: Paths) -> Columns:
        return Columns(paths, *self.space.columns(self.as_routes(paths)))

    def paths_within(self, duals: np.ndarray, slack: float, batch: int) -> Iterator[Paths]:
        return map(self.as_paths, self.sweeper.routes_within(duals, slack, batch))

    def idle_paths(self) -> Paths:
        return self.as_paths(self.space.idle_routes())

    def cost_range(self) -> CostRange:
        layout = self.space.layout
        segments = self.space.segments
        position = layout.instance.day.settings.costs.position
        assignments = segments.assignments
        by_kind, stranger, personal = (
            costs[costs < np.inf] for costs in (assignments.by_kind, assignments.stranger, assignments.personal.value)
        )
        most_minutes = np.diff(segments.first_copy) + largest_risk(self.space.risks)
        dearest_leg = (segments.cost + segments.slope * most_minutes).max(initial=0)
        dearest_leg += by_kind.max(initial=0) + max(stranger.max(initial=0), personal.max(initial=0))
        most_legs = len(layout.planes) * self.space.width if layout.instance.day.ferry_routes else len(layout.flights)
        terms = [segments.cost, segments.slope, by_kind, stranger, personal, np.array([position], float)]
        return CostRange(terms, dearest_leg * most_legs + position * len(layout.planes))

    def splits(self, solution: Solution, rows: Rows, most: int) -> list[Split]:
        parameters = self.sweeper.parameters
        paths, weights = solution.take(is_fractional(solution.weights, parameters.tolerances.integrality))
        return split_routes(self.space, self.as_routes(paths), weights, parameters.tree.token_cost, most)

    def restricted(self, rows: Rows, decisions: Sequence[Decision] = ()) -> Self:
        narrowed = super().restricted(rows)
        sweeper = self.sweeper
        segments = allowed_assignments(self.space, sweeper.segments, decisions)
        if segments is not sweeper.segments or len(narrowed.convexity) < len(self.convexity):
            sweeper = sweeper.for_aircraft(narrowed.convexity - self.span.start, segments)
        return replace(narrowed, sweeper=sweeper)._only(
            allowed_copies(self.space, decisions, self._without(self._out_of_room(rows)))
        )

    def admits(self, paths: Paths) -> np.ndarray:
        routes = self.as_routes(paths)
        cost, _ = cost_routes(routes, self.sweeper.segments, self.space.ends, self.space.row_count)
        if not len(self.allowed):
            return cost < np.inf
        return (cost < np.inf) & np.where(routes.legs == NO_LEG, True, self.allowed[routes.legs]).all(axis=1)

    @cached_property
    def effort(self) -> Effort:
        tuning = self.sweeper.parameters.pricing
        segments = self.space.segments
        return Effort(
            pricing=self.sweeper.work,
            restricting=self.sweeper.arcs,
            iteration=tuning.segment_work * len(segments.task),
        )

    def for_new_search(self) -> Self:
        return replace(
            self, promising=first_copies(self.space), grid=delay_grid(self.space, self.sweeper.parameters.pricing)
        )

    def with_own_memory(self) -> Self:
        return replace(self, promising=self.promising.copy())

    def remember(self, paths: Paths) -> None:
        self.promising[paths.steps[paths.steps != NO_LEG]] = True

    def heuristic(self, *, steady: bool) -> Self:
        sweeper = self.sweeper.over(self.promising if steady else self.promising | self.grid)
        return replace(self, sweeper=sweeper.for_steady_duals() if steady else sweeper)

    def polished(self, paths: Paths) -> Paths:
        """Moves departures to the earliest allowed copies of their segments that the aircraft can catch."""
        routes = self.as_routes(paths)
        routes = routes._replace(legs=routes.legs.copy())
        for timetable in self.space.timetables:
            leave_earlier(timetable, self.sweeper.segments, self.allowed, routes)
        return self.as_paths(routes)

    def diversified(self, duals: np.ndarray, current: Solution, lagrangian_gap: float) -> Paths | None:
        """Under poor duals all aircraft want the same route. Favouring what each flies now keeps them apart."""
        tuning = self.sweeper.parameters.pricing
        layout = self.space.layout
        if not len(self.convexity) or not len(layout.flights):
            return None
        flights_in_play = len(layout.flights) * len(self.convexity) / len(layout.planes)
        favourite = holders(self.space, self.as_routes(current.paths), current.weights, tuning.least_held)
        bonus = tuning.favour * lagrangian_gap / flights_in_play
        return self.as_paths(self.sweeper.cheapest_favouring(duals, favourite, bonus))

    def rounded(self, current: Solution, rows: Rows, share: float) -> Self | None:
        """Holds some split flights to their heaviest segment, or cancels them."""
        may_cancel = rows.shortfall[self.space.cover_row] < np.inf
        shares = FlightShares(self.space, self.as_routes(current.paths), current.weights, may_cancel)
        split = np.flatnonzero((shares.lead < self.sweeper.parameters.pricing.settled_segment) & ~self.is_rounded)
        if not len(split):
            return None
        chosen = split[np.argsort(-shares.lead[split], kind="stable")[: max(1, round(share * len(split)))]]
        is_rounded = self.is_rounded.copy()
        is_rounded[chosen] = True
        return replace(self, is_rounded=is_rounded)._only(self._without(shares.lost_by_rounding(chosen)))

    def within_reduced_cost(self, duals: np.ndarray, limits: np.ndarray) -> Self:
        return self._only(self.allowed & self.sweeper.copies_within(duals, limits))

    def _only(self, keep: np.ndarray) -> Self:
        return replace(self, sweeper=self.sweeper.over(keep), allowed=keep)

    def _without(self, segments: np.ndarray) -> np.ndarray:
        return without_segments(self.allowed, self.space.segments.first_copy, segments)

    def _out_of_room(self, rows: Rows) -> np.ndarray:
        """Marks the segments that use a packing row that is full."""
        entries = self.space.segments.rows
        is_full = self.is_packing & (rows.upper <= 0)
        full_before = np.append(0, np.cumsum(is_full[entries.row]))
        return np.diff(full_before[entries.first]) > 0
