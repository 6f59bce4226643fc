"""Runs the pricing kernels over a component's fleets, block by block and on several threads."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Blocks, Network, Prices, Routes, Segments
from flightrec_kernels.enumeration import Walk, enumerate_routes
from flightrec_kernels.labelling import respect_resources
from flightrec_kernels.pricing import Cheapest, Marks, Sweep, cheapest_routes, mark_copies, price_segments, sweep_back
from flightrec_kernels.thinning import thin_network

from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.parameters import Parameters
from flightrec.solver.pricing.blocks import deal
from flightrec.solver.support.workers import Workers, aligned_table


class _Job(NamedTuple):
    """The first arguments of a sweeping kernel."""

    network: Network
    blocks: Blocks
    which: tuple[int, int]  # a range of the blocks
    prices: Prices


@dataclass(frozen=True)
class Sweeper:
    """Prices some of a component's aircraft over some of its copies.

    Reduced costs here leave out the dual of the aircraft's convexity row.
    """

    space: RouteSpace
    workers: Workers
    parameters: Parameters
    segments: Segments  # the space's, with the assignments that branching has barred
    networks: list[Network]
    blocks: list[Blocks]
    aircraft: np.ndarray

    @classmethod
    def of_all(cls, space: RouteSpace, workers: Workers, parameters: Parameters) -> "Sweeper":
        networks = [timetable.network for timetable in space.timetables]
        idle = cls(space, workers, parameters, space.segments, networks, [], np.empty(0, np.int64))
        return idle.for_aircraft(np.arange(len(space.layout.planes)), space.segments)

    def for_aircraft(self, aircraft: np.ndarray, segments: Segments) -> "Sweeper":
        blocks = [deal(self.space, fleet, aircraft, segments) for fleet in self.space.layout.fleets]
        return replace(self, segments=segments, blocks=blocks, aircraft=aircraft)

    def over(self, keep: np.ndarray) -> "Sweeper":
        """The same, with only the copies in `keep`."""
        networks = list(self.networks)

        def thin(fleet: int) -> None:
            self.workers.clock.check()
            networks[fleet] = thin_network(networks[fleet], keep)

        with self.workers.clock.timing("pricing"):
            self.workers.each(thin, range(len(networks)), alone=self.arcs < self.parameters.pricing.worth_a_thread)
        return replace(self, networks=networks)

    @cached_property
    def arcs(self) -> int:
        return sum(len(network.copy) for network in self.networks)

    @cached_property
    def work(self) -> int:
        """How many arcs one pricing sweeps."""
        return sum(len(net.copy) * len(blocks.aircraft) for net, blocks in zip(self.networks, self.blocks, strict=True))

    def cheapest(self, duals: np.ndarray) -> tuple[Routes, np.ndarray]:
        """Each aircraft's cheapest route, and its reduced cost."""
        routes, least = self._trace(self._prices(duals))
        return routes, least + self._start_prices(duals)

    def cheapest_favouring(self, duals: np.ndarray, favourite: np.ndarray, bonus: float) -> Routes:
        """The same as if each task were `bonus` cheaper for its `favourite` aircraft."""
        prices = self._prices(duals)
        used = self._used_segments
        owner = np.empty_like(self.segments.owner)
        owner[used] = favourite[self.segments.task[used]]
        rebate = prices[0].owner_rebate
        rebate[used] = bonus + np.where(owner[used] == self.segments.owner[used], rebate[used], 0)
        return self._trace([each._replace(owner=owner, owner_rebate=rebate) for each in prices])[0]

    def copies_within(self, duals: np.ndarray, limits: np.ndarray) -> np.ndarray:
        """Marks the copies on any route whose reduced cost is within its aircraft's limit, resources or not."""
        keep = np.zeros(len(self.segments.of_copy), bool)
        rounding = self.parameters.tolerances.reduced_cost
        limit = np.zeros(len(self.space.layout.planes))
        limit[self.aircraft] = limits - self._start_prices(duals) + rounding * (1 + rounding * np.abs(limits))

        def mark(job: _Job) -> None:
            behind = self.workers.table("behind", len(job.network.stay))
            mark_copies(*job, self._tables_for(job), Marks(limit, keep, behind))

        self._run_jobs(self._prices(duals), mark)
        return keep

    def routes_within(self, duals: np.ndarray, slack: float, batch: int) -> Iterator[Routes]:
        """Every route within `slack` of its aircraft's least reduced cost, at most `batch` at a time."""
        found = self.space.blank_routes(np.zeros(batch))
        count = 0
        prices = self._prices(duals)
        resources = self.space.resources
        least_possible = np.full(len(self.space.layout.planes), -np.inf)
        if len(resources.limit):  # a sweep's least may then be that of a route which exceeds one
            least_possible[self.aircraft] = self._trace(prices)[1]
        for network, sweep, walk in self._walks(prices):
            least = max(sweep.ahead[walk.start, walk.lane].min(), least_possible[walk.aircraft])
            limit = min(least + slack, np.finfo(float).max / 2)
            is_over = False
            while not is_over:
                self.workers.clock.check()
                count, is_over = enumerate_routes(network, self.segments, resources, sweep, walk, limit, found, count)
                if count == batch:
                    yield found
                    found = self.space.blank_routes(np.zeros(batch))
                    count = 0
        if count:
            yield found.take(slice(count))

    def _walks(self, prices: list[Prices]) -> Iterator[tuple[Network, Sweep, Walk]]:
        """For each aircraft, the start of a depth-first search through its block's sweep."""
        depths = self.space.width + 1
        for network, blocks, fleet_prices in zip(self.networks, self.blocks, prices, strict=True):
            segments = blocks.assignment_cost.shape[1]
            # Tables of its own: the caller may price between two batches.
            sweep = Sweep(aligned_table(segments), aligned_table(len(network.stay)))
            choices = np.empty((depths, segments), np.int32)
            for block, members in enumerate(blocks.aircraft.tolist()):
                sweep_back(network, blocks, block, fleet_prices, sweep)
                for lane, aircraft in enumerate(member for member in members if member >= 0):
                    walk = Walk(
                        aircraft=aircraft,
                        start=network.start[aircraft - blocks.first_aircraft],
                        lane=lane,
                        first_segment=blocks.first_segment,
                        choices=choices,
                        left=np.zeros(depths, np.int32),
                        path=np.zeros(depths, np.int32),
                        spent=np.zeros(depths),
                        depth=np.array([-1]),
                    )
                    yield network, sweep, walk

    @cached_property
    def _used_segments(self) -> np.ndarray:
        """The segments that a sweep reads. In a dive or a neighbourhood they are a small share of all."""
        pairs = zip(self.networks, self.blocks, strict=True)
        used = (network.used + blocks.first_segment for network, blocks in pairs if len(blocks.aircraft))
        return np.concatenate([np.empty(0, np.int64), *used])

    def _prices(self, duals: np.ndarray) -> list[Prices]:
        """For each fleet."""
        segment, rebate = price_segments(self.segments, self._used_segments, self.space.totals.step_duals(duals))
        credit = np.append(-duals, 0.0)  # the spare last place answers for an end with no row
        end_rows = (self.space.ends.row[fleet.first_aircraft] for fleet in self.space.layout.fleets)
        return [Prices(segment, self.segments.owner, rebate, credit[end_row]) for end_row in end_rows]

    def _start_prices(self, duals: np.ndarray) -> np.ndarray | float:
        """The part of each aircraft's reduced costs that is the same on all routes, and that sweeps leave out."""
        totals = self.space.totals
        return totals.first_step_prices(totals.step_duals(duals))[self.aircraft] if totals else 0.0

    def _trace(self, prices: list[Prices]) -> tuple[Routes, np.ndarray]:
        count = len(self.space.layout.planes)
        best = Cheapest(self.space.blank_routes(np.arange(count)), np.zeros(count), self.segments.slope)
        self._run_jobs(prices, lambda job: self._trace_blocks(job, best))
        return best.routes.take(self.aircraft), best.value[self.aircraft]

    def _trace_blocks(self, job: _Job, best: Cheapest) -> None:
        sweep = self._tables_for(job)
        resources = self.space.resources
        if not len(resources.limit):
            cheapest_routes(*job, sweep, best)
            return
        for block in range(*job.which):  # one at a time, since labelling reads the block's sweep
            cheapest_routes(*job._replace(which=(block, block + 1)), sweep, best)
            capacity = self.parameters.pricing.first_labels
            while not respect_resources(
                job.network, job.blocks, block, sweep, best, self.segments, resources, capacity
            ):
                self.workers.clock.check()
                capacity *= 4

    def _tables_for(self, job: _Job) -> Sweep:
        price = self.workers.table("price", job.blocks.assignment_cost.shape[1])
        return Sweep(price, self.workers.table("ahead", len(job.network.stay)))

    def _run_jobs(self, prices: list[Prices], run: Callable[[_Job], None]) -> None:
        """Splits the blocks into jobs that are worth a call each, and runs the largest first."""

        def in_time(job: _Job) -> None:
            self.workers.clock.check()
            run(job)

        tuning = self.parameters.pricing
        jobs: list[_Job] = []
        for network, blocks, fleet_prices in zip(self.networks, self.blocks, prices, strict=True):
            count = len(blocks.aircraft)
            step = 1 + tuning.worth_a_call // (1 + len(network.copy))
            jobs += [_Job(network, blocks, (at, min(at + step, count)), fleet_prices) for at in range(0, count, step)]
        jobs.sort(key=lambda job: len(job.network.copy) * (job.which[0] - job.which[1]))
        with self.workers.clock.timing("pricing"):
            self.workers.each(in_time, jobs, alone=self.work < tuning.worth_a_thread)
