"""Runs the pricing kernels over a part's fleets, block by block and on several threads."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flightrec_kernels.arrays import Blocks, Network, Prices, Routes, Segments
from flightrec_kernels.enumeration import Walk, enumerate_routes
from flightrec_kernels.pricing import Cheapest, Marks, Sweep, cheapest_routes, mark_copies, price_segments, sweep_back
from flightrec_kernels.thinning import thin_network
from flightrec_kernels.timetable import Timetable, leave_earlier

from flightrec.solver.blocks import deal
from flightrec.solver.columns import blank_routes, take
from flightrec.solver.part import Part
from flightrec.solver.workers import Workers, aligned_table

_WORTH_A_THREAD = 100_000  # arcs swept; below this, waking another thread takes longer than the work
_WORTH_A_CALL = 40_000
_ROUNDING = 1e-6
_Job = tuple[Network, Blocks, tuple[int, int], Prices]


@dataclass(frozen=True)
class Pricing:
    """Prices some of a part's aircraft over some of its copies."""

    part: Part
    workers: Workers
    width: int  # the most legs of any route
    segments: Segments
    timetables: list[Timetable]  # of the whole networks
    networks: list[Network]
    blocks: list[Blocks]
    aircraft: np.ndarray

    @classmethod
    def of_all(cls, part: Part, workers: Workers, timetables: list[Timetable], width: int) -> "Pricing":
        networks = [timetable.network for timetable in timetables]
        unset = cls(part, workers, width, part.segments, timetables, networks, [], np.empty(0, np.int64))
        return unset.for_aircraft(np.arange(len(part.planes)), part.segments)

    def for_aircraft(self, aircraft: np.ndarray, segments: Segments) -> "Pricing":
        fleets = [
            (f, aircraft[(aircraft >= f.aircraft.start) & (aircraft < f.aircraft.stop)]) for f in self.part.fleets
        ]
        blocks = [deal(self.part, fleet, members, segments) for fleet, members in fleets]
        return replace(self, segments=segments, blocks=blocks, aircraft=aircraft)

    def over(self, keep: np.ndarray) -> "Pricing":
        """The same, with only the copies in `keep`."""
        networks = list(self.networks)

        def thin(fleet: int) -> None:
            self.workers.check()
            networks[fleet] = thin_network(networks[fleet], keep)

        with self.workers.timing("pricing"):
            self.workers.each(thin, range(len(networks)), alone=self.arcs < _WORTH_A_THREAD)
        return replace(self, networks=networks)

    @property
    def arcs(self) -> int:
        return sum(len(network.copy) for network in self.networks)

    @property
    def work(self) -> int:
        """How many arcs one pricing sweeps."""
        return sum(len(net.copy) * len(blocks.aircraft) for net, blocks in zip(self.networks, self.blocks, strict=True))

    @cached_property
    def _used(self) -> np.ndarray:
        """The segments that a sweep reads. In a dive or a neighbourhood they are a small share of all."""
        swept = (pair for pair in zip(self.networks, self.blocks, strict=True) if len(pair[1].aircraft))
        return np.concatenate([np.empty(0, np.int64), *(net.used + blocks.first_segment for net, blocks in swept)])

    def cheapest(self, duals: np.ndarray) -> tuple[Routes, np.ndarray]:
        """Each aircraft's cheapest route, and its reduced cost before the aircraft's own dual."""
        return self._trace(self._prices(duals))

    def cheapest_favouring(self, duals: np.ndarray, favourite: np.ndarray, bonus: float) -> Routes:
        """The same as if each task were `bonus` cheaper for its `favourite` aircraft."""
        prices, used, segments = self._prices(duals), self._used, self.segments
        owner, rebate = np.empty_like(segments.owner), prices[0].owner_rebate
        owner[used] = favoured = favourite[segments.task[used]]
        rebate[used] = bonus + np.where(favoured == segments.owner[used], rebate[used], 0)
        return self._trace([each._replace(owner=owner, owner_rebate=rebate) for each in prices])[0]

    def _trace(self, prices: list[Prices]) -> tuple[Routes, np.ndarray]:
        routes, value = blank_routes(np.arange(len(self.part.planes)), self.width), np.zeros(len(self.part.planes))
        best = Cheapest(routes, value, self.segments.slope)
        self._sweep_all(prices, lambda job: cheapest_routes(*job, self._sweep_for(job), best))
        return take(routes, self.aircraft), value[self.aircraft]

    def tighten(self, routes: Routes, keep: np.ndarray) -> None:
        """Moves departures, in place, to the earliest copies in `keep` that the aircraft can catch."""
        for timetable in self.timetables:
            leave_earlier(timetable, self.segments, keep, routes)

    def copies_within(self, duals: np.ndarray, limits: np.ndarray) -> np.ndarray:
        """Marks the copies on any route whose reduced cost, as `cheapest` gives it, is within its aircraft's limit."""
        keep, limit = np.zeros(len(self.segments.of_copy), bool), np.zeros(len(self.part.planes))
        limit[self.aircraft] = limits + _ROUNDING * (1 + 1e-6 * np.abs(limits))

        def mark(job: _Job) -> None:
            mark_copies(*job, self._sweep_for(job), Marks(limit, keep, self.workers.table("behind", len(job[0].stay))))

        self._sweep_all(self._prices(duals), mark)
        return keep

    def routes_within(self, duals: np.ndarray, slack: float, batch: int) -> Iterator[Routes]:
        """Every route within `slack` of its aircraft's least reduced cost, at most `batch` at a time."""
        found, count = blank_routes(np.zeros(batch), self.width), 0
        for network, blocks, prices in zip(self.networks, self.blocks, self._prices(duals), strict=True):
            # Tables of its own: the caller may price between two batches.
            sweep = Sweep(aligned_table(blocks.fit.shape[1]), aligned_table(len(network.stay)))
            choices = np.empty((self.width + 1, blocks.fit.shape[1]), np.int32)
            left, path = np.zeros((2, self.width + 1), np.int32)
            for block, members in enumerate(blocks.aircraft.tolist()):
                sweep_back(network, blocks, block, prices, sweep)
                for lane, aircraft in enumerate(member for member in members if member >= 0):
                    start, spent = network.start[aircraft - blocks.first_aircraft], np.zeros(self.width + 1)
                    walk = Walk(aircraft, start, lane, blocks.first_segment, choices, left, path, spent, np.array([-1]))
                    limit = min(sweep.ahead[start, lane].min() + slack, np.finfo(float).max / 2)
                    while True:
                        self.workers.check()
                        count, over = enumerate_routes(network, self.segments, sweep, walk, limit, found, count)
                        if over:
                            break
                        if count == batch:
                            yield found
                            found, count = blank_routes(np.zeros(batch), self.width), 0
        if count:
            yield take(found, slice(count))

    def _prices(self, duals: np.ndarray) -> list[Prices]:
        segment, rebate = price_segments(self.segments, self._used, duals)
        credit = np.append(-duals, 0.0)  # the spare last place answers for an end with no row
        return [Prices(segment, self.segments.owner, rebate, credit[fleet.end_row]) for fleet in self.part.fleets]

    def _sweep_for(self, job: _Job) -> Sweep:
        network, blocks, *_ = job
        return Sweep(self.workers.table("price", blocks.fit.shape[1]), self.workers.table("ahead", len(network.stay)))

    def _sweep_all(self, prices: list[Prices], run: Callable[[_Job], None]) -> None:
        """Splits the blocks into jobs that are worth a call each, and runs the largest first."""

        def in_time(job: _Job) -> None:
            self.workers.check()
            run(job)

        jobs: list[_Job] = []
        for network, blocks, fleet_prices in zip(self.networks, self.blocks, prices, strict=True):
            count, step = len(blocks.aircraft), 1 + _WORTH_A_CALL // (1 + len(network.copy))
            jobs += [(network, blocks, (at, min(at + step, count)), fleet_prices) for at in range(0, count, step)]
        jobs.sort(key=lambda job: len(job[0].copy) * (job[2][0] - job[2][1]))
        with self.workers.timing("pricing"):
            self.workers.each(in_time, jobs, alone=self.work < _WORTH_A_THREAD)
