"""Runs the pricing kernels over a component's fleets, block by block and on several threads."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Blocks, Network, Prices, Routes, Segments
from flightrec_kernels.enumeration import Walk, enumerate_routes
from flightrec_kernels.labelling import respect_resources
from flightrec_kernels.marking import Marks, mark_copies
from flightrec_kernels.pricing import Cheapest, Sweep, cheapest_routes, price_segments, sweep_back
from flightrec_kernels.thinning import thin_network

from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.parameters import Parameters
from flightrec.solver.pricing.blocks import block_count, deal, is_shared, likenesses, members
from flightrec.solver.support.workers import Workers, aligned_table

_ROUNDING = 1e-12  # relative


class _Job(NamedTuple):
    """Some of one fleet's blocks."""

    network: Network
    blocks: Blocks
    which: range  # of the blocks: one, wherever its sweep is read again
    prices: Prices


class Traced(NamedTuple):
    routes: Routes
    least: np.ndarray  # no route of the aircraft has a lower reduced cost
    work: float


@dataclass(frozen=True)
class Sweeper:
    """Prices some of a component's aircraft over some of its copies.

    Like aircraft share a lane, whose sweep is a bound for each of them. Those for which it is not tight are priced
    again, each in a lane of its own, over the few copies that the bound cannot rule out.

    Reduced costs here leave out the dual of the aircraft's convexity row.
    """

    space: RouteSpace
    workers: Workers
    parameters: Parameters
    segments: Segments  # the space's, with the assignments that branching has barred
    networks: list[Network]
    blocks: list[Blocks]
    aircraft: np.ndarray
    likeness: np.ndarray  # by aircraft of the component
    least_saving: float  # a fleet's aircraft share lanes if they would take this many times the blocks otherwise

    @classmethod
    def of_all(cls, space: RouteSpace, workers: Workers, parameters: Parameters) -> "Sweeper":
        networks = [timetable.network for timetable in space.timetables]
        likeness = likenesses(space, space.segments)
        idle = cls(
            space,
            workers,
            parameters,
            space.segments,
            networks,
            [],
            np.empty(0, np.int64),
            likeness,
            parameters.pricing.least_saving,
        )
        return idle.for_aircraft(np.arange(len(space.layout.planes)), space.segments)

    def for_aircraft(self, aircraft: np.ndarray, segments: Segments) -> "Sweeper":
        likeness = self.likeness if segments is self.segments else likenesses(self.space, segments)
        return replace(self, segments=segments, likeness=likeness)._dealt(aircraft, self.least_saving)

    def for_steady_duals(self) -> "Sweeper":
        """Nearly every aircraft is then priced twice, so sharing lanes must save more."""
        steady = replace(self, least_saving=self.parameters.pricing.least_saving_when_steady)
        return steady._dealt(self.aircraft, steady.least_saving) if self._shares_lanes else steady

    @property
    def _shares_lanes(self) -> bool:
        return any(map(is_shared, self.blocks))

    def _dealt(self, aircraft: np.ndarray, least_saving: float = math.inf) -> "Sweeper":
        dealt = []
        for fleet in self.space.layout.fleets:
            blocks = deal(self.space, fleet, aircraft, self.segments, self.likeness)
            if block_count(blocks) >= least_saving:
                shared = deal(self.space, fleet, aircraft, self.segments, self.likeness, self.parameters.pricing)
                blocks = shared if block_count(blocks) >= least_saving * block_count(shared) else blocks
            dealt.append(blocks)
        return replace(self, blocks=dealt, aircraft=aircraft)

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
        pairs = zip(self.networks, self.blocks, strict=True)
        per_segment = self.parameters.pricing.arcs_a_segment
        return sum((len(net.copy) + per_segment * len(net.used)) * block_count(blocks) for net, blocks in pairs)

    def cheapest(self, duals: np.ndarray) -> tuple[Routes, np.ndarray]:
        """Each aircraft's cheapest route, and its reduced cost."""
        return self.cheapest_below(duals, np.full(len(self.aircraft), np.inf))[:2]

    def cheapest_below(self, duals: np.ndarray, ceilings: np.ndarray) -> Traced:
        """Routes that have much of what the aircraft can gain on their ceilings."""
        start_prices = self._start_prices(duals)
        ceiling = np.zeros(len(self.space.layout.planes))
        ceiling[self.aircraft] = ceilings - start_prices
        routes, least, work = self._trace(self._prices(duals), ceiling)
        return Traced(routes, least + start_prices, work)

    def cheapest_favouring(self, duals: np.ndarray, favourite: np.ndarray, bonus: float) -> Routes:
        """The same as if each task were `bonus` cheaper for its `favourite` aircraft."""
        prices = self._prices(duals)
        used = self._used_segments
        owner = np.empty_like(self.segments.owner)
        owner[used] = favourite[self.segments.task[used]]
        rebate = prices[0].owner_rebate
        rebate[used] = bonus + np.where(owner[used] == self.segments.owner[used], rebate[used], 0)
        return self._trace(
            [each._replace(owner=owner, owner_rebate=rebate) for each in prices], np.full(len(self.likeness), -np.inf)
        )[0]

    def copies_within(self, duals: np.ndarray, limits: np.ndarray) -> np.ndarray:
        """Marks the copies on any route whose reduced cost is within its aircraft's limit, resources or not."""
        limit = np.zeros(len(self.space.layout.planes))
        limit[self.aircraft] = limits - self._start_prices(duals) + self._rounding(limits)
        prices = self._prices(duals)
        keep = self._marked(prices, limit)
        if self._shares_lanes:
            keep = self.over(keep)._dealt(self.aircraft)._marked(prices, limit)
        return keep

    def _marked(self, prices: list[Prices], limit: np.ndarray) -> np.ndarray:
        keep = np.zeros(len(self.segments.of_copy), bool)

        def mark(job: _Job, sweep: Sweep) -> None:
            for block in job.which:
                sweep_back(job.network, job.blocks, block, job.prices, sweep)
                self._mark(job, block, sweep, limit, keep)

        self._run_jobs(prices, mark)
        return keep

    def _mark(self, job: _Job, block: int, sweep: Sweep, limit: np.ndarray, keep: np.ndarray) -> None:
        behind = self.workers.table("behind", len(job.network.stay))
        mark_copies(job.network, job.blocks, block, sweep, Marks(limit, keep, behind))

    def routes_within(self, duals: np.ndarray, slack: float, batch: int) -> Iterator[Routes]:
        """Every route within `slack` of its aircraft's least reduced cost, at most `batch` at a time."""
        found = self.space.blank_routes(np.zeros(batch))
        count = 0
        prices = self._prices(duals)
        resources = self.space.resources
        least_possible = np.full(len(self.space.layout.planes), -np.inf)
        if len(resources.limit):  # a sweep's least may then be that of a route which exceeds one
            least_possible[self.aircraft] = self._trace(prices, np.full_like(least_possible, np.inf)).least
        for network, sweep, walk in self._dealt(self.aircraft)._walks(prices):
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
            segments = _segment_count(network)
            # Tables of its own: the caller may price between two batches.
            sweep = Sweep(aligned_table(segments), aligned_table(len(network.stay)))
            choices = np.empty((depths, segments), np.int32)
            for block in range(block_count(blocks)):
                sweep_back(network, blocks, block, fleet_prices, sweep)
                for lane, aircraft in enumerate(members(blocks, block).tolist()):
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
        return [Prices(segment, self.segments.owner, rebate, credit[end_row].sum(axis=1)) for end_row in end_rows]

    def _start_prices(self, duals: np.ndarray) -> np.ndarray | float:
        """The part of each aircraft's reduced costs that is the same on all routes, and that sweeps leave out."""
        totals = self.space.totals
        return totals.first_step_prices(totals.step_duals(duals))[self.aircraft] if totals else 0.0

    def _trace(self, prices: list[Prices], ceiling: np.ndarray) -> Traced:
        count = len(self.space.layout.planes)
        # Holding a flight can save as much risk as it costs in delay, and is then as needless as a free wait.
        slope = np.zeros_like(self.segments.slope) if self.space.risks.may_hold else self.segments.slope
        best = Cheapest(self.space.blank_routes(np.arange(count)), np.zeros(count), np.zeros(count), slope)
        limit = np.full(count, -np.inf)  # for the aircraft that are priced again
        keep = np.zeros(len(self.segments.of_copy) if self._shares_lanes else 0, bool)

        def trace_and_mark(job: _Job, sweep: Sweep) -> None:
            self._trace_blocks(job, sweep, best)
            if is_shared(job.blocks) and len(
                doubtful := self._doubtful(members(job.blocks, job.which[0]), best, ceiling)
            ):
                limit[doubtful] = np.minimum(best.value, ceiling)[doubtful]
                self._mark(job, job.which[0], sweep, limit + self._rounding(limit), keep)

        self._run_jobs(prices, trace_and_mark)
        least = best.value - best.surcharge
        work = self.work
        if len(doubtful := np.flatnonzero(limit > -np.inf)):
            again = self._dealt(doubtful).over(keep)
            again._run_jobs(prices, lambda job, sweep: self._trace_blocks(job, sweep, best))
            least[doubtful] = np.minimum(best.value, limit)[doubtful]
            work += self.parameters.pricing.sweeps_to_mark * self.work + again.work
        return Traced(best.routes.take(self.aircraft), least[self.aircraft], work)

    def _doubtful(self, aircraft: np.ndarray, best: Cheapest, ceiling: np.ndarray) -> np.ndarray:
        """Those whose lanes leave room for a route that is cheaper than both the one in `best` and the ceiling."""
        gain = ceiling[aircraft] - best.value[aircraft]
        surcharge = best.surcharge[aircraft]
        share = self.parameters.pricing.rough_enough
        if gain.max() < np.inf and np.maximum(gain, 0).sum() >= share * np.maximum(gain + surcharge, 0).sum():
            return aircraft[:0]
        return aircraft[(surcharge > 0) & (gain > -surcharge)]

    def _rounding(self, limit: np.ndarray) -> np.ndarray:
        """A margin within which a sum in another order stays."""
        return self.parameters.tolerances.reduced_cost + _ROUNDING * np.abs(np.where(limit > -np.inf, limit, 0))

    def _trace_blocks(self, job: _Job, sweep: Sweep, best: Cheapest) -> None:
        network, blocks, which, prices = job
        cheapest_routes(network, blocks, (which.start, which.stop), prices, sweep, best)
        resources = self.space.resources
        capacity = self.parameters.pricing.first_labels
        while len(resources.limit) and not respect_resources(
            network, blocks, which[0], prices, sweep, best, self.segments, resources, capacity
        ):
            self.workers.clock.check()
            capacity *= 4

    def _run_jobs(self, prices: list[Prices], run: Callable[[_Job, Sweep], None]) -> None:
        """Splits the blocks into jobs that are worth a call each, and runs the largest first."""

        def in_time(job: _Job) -> None:
            self.workers.clock.check()
            price = self.workers.table("price", _segment_count(job.network))
            run(job, Sweep(price, self.workers.table("ahead", len(job.network.stay))))

        jobs: list[_Job] = []
        for network, blocks, own in zip(self.networks, self.blocks, prices, strict=True):
            every = range(block_count(blocks))
            is_read_again = is_shared(blocks) or len(self.space.resources.limit)
            step = 1 if is_read_again else 1 + self.parameters.pricing.worth_a_call // (1 + len(network.copy))
            jobs += [_Job(network, blocks, every[first : first + step], own) for first in every[::step]]
        jobs.sort(key=lambda job: -len(job.network.copy) * len(job.which))
        with self.workers.clock.timing("pricing"):
            self.workers.each(in_time, jobs, alone=self.work < self.parameters.pricing.worth_a_thread)


def _segment_count(network: Network) -> int:
    return int(network.used[-1]) + 1 if len(network.used) else 0
