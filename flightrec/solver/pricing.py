"""Runs the pricing kernels over a part's fleets, block by block and on several threads."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import Blocks, Network, Prices, Routes, Segments
from flightrec_kernels.enumeration import Walk, enumerate_routes
from flightrec_kernels.lanes import LANES
from flightrec_kernels.network import thin_network
from flightrec_kernels.pricing import Sweep, mark_copies, price_segments, sweep_back, trace_routes

from flightrec.solver.columns import blank_routes, take
from flightrec.solver.part import Fleet, Part
from flightrec.solver.workers import Workers, aligned_table

_WORTH_A_THREAD = 100_000  # arcs swept; below this, waking another thread takes longer than the work
_Visitor = Callable[[Network, Blocks, int, Sweep], None]


@dataclass(frozen=True)
class Pricing:
    """Prices some of a part's aircraft over some of its copies."""

    part: Part
    workers: Workers
    width: int  # the most legs of any route
    segments: Segments
    networks: list[Network]
    blocks: list[Blocks]
    aircraft: np.ndarray

    @classmethod
    def of_all(cls, part: Part, workers: Workers, networks: list[Network], width: int) -> "Pricing":
        unset = cls(part, workers, width, part.segments, networks, [], np.empty(0, np.int64))
        return unset.for_aircraft(np.arange(len(part.planes)), part.segments)

    def for_aircraft(self, aircraft: np.ndarray, segments: Segments) -> "Pricing":
        blocks = [_deal(self.part, fleet, aircraft, segments) for fleet in self.part.fleets]
        return replace(self, segments=segments, blocks=blocks, aircraft=aircraft)

    def over(self, keep: np.ndarray) -> "Pricing":
        """The same, with only the copies in `keep`."""
        networks = list(self.networks)

        def thin(fleet: int) -> None:
            self.workers.check()
            networks[fleet] = thin_network(networks[fleet], keep)

        with self.workers.timing("pricing"):
            self.workers.each(thin, range(len(networks)), alone=self.work < _WORTH_A_THREAD)
        return replace(self, networks=networks)

    @property
    def work(self) -> int:
        """How many arcs one pricing sweeps."""
        return sum(len(net.copy) * len(blocks.aircraft) for net, blocks in zip(self.networks, self.blocks, strict=True))

    def cheapest(self, duals: np.ndarray) -> tuple[Routes, np.ndarray]:
        """Each aircraft's cheapest route, and its reduced cost before the aircraft's own dual."""
        routes, value = blank_routes(np.arange(len(self.part.planes)), self.width), np.zeros(len(self.part.planes))

        def trace(network: Network, blocks: Blocks, block: int, sweep: Sweep) -> None:
            trace_routes(network, blocks, block, self.segments, sweep, routes, value)

        self._sweep_all(duals, trace)
        return take(routes, self.aircraft), value[self.aircraft]

    def copies_within(self, duals: np.ndarray, slack: float) -> np.ndarray:
        """Marks the copies on any route whose reduced cost is within `slack` of its aircraft's least."""
        keep = np.zeros(len(self.segments.of_copy), bool)

        def mark(network: Network, blocks: Blocks, block: int, sweep: Sweep) -> None:
            mark_copies(network, blocks, block, sweep, self.workers.table("behind", len(network.stay)), slack, keep)

        self._sweep_all(duals, mark)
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
                sweep_back(network, blocks, block, self.segments.owner, prices, sweep)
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
        segment, rebate = price_segments(self.segments, duals)
        credit = np.append(-duals, 0.0)  # the spare last place answers for an end with no row
        return [Prices(segment, rebate, credit[fleet.end_row]) for fleet in self.part.fleets]

    def _sweep_all(self, duals: np.ndarray, visit: _Visitor) -> None:
        def sweep_one(job: tuple[int, int]) -> None:
            self.workers.check()
            fleet, block = job
            network, blocks, table = self.networks[fleet], self.blocks[fleet], self.workers.table
            sweep = Sweep(table("price", blocks.fit.shape[1]), table("ahead", len(network.stay)))
            sweep_back(network, blocks, block, self.segments.owner, prices[fleet], sweep)
            visit(network, blocks, block, sweep)

        with self.workers.timing("pricing"):
            prices = self._prices(duals)
            largest_first = sorted(range(len(self.blocks)), key=lambda fleet: -len(self.networks[fleet].copy))
            jobs = [(fleet, block) for fleet in largest_first for block in range(len(self.blocks[fleet].aircraft))]
            self.workers.each(sweep_one, jobs, alone=self.work < _WORTH_A_THREAD)


def fleet_fit(fleet: Fleet, segments: Segments) -> np.ndarray:
    """A view of the fleet's share of `segments.fit`, by [segment, aircraft of the fleet]."""
    shape = len(fleet.segments), len(fleet.aircraft)
    first = segments.fit_offset[fleet.segments.start] + fleet.aircraft.start if fleet.segments else 0
    return segments.fit[first : first + shape[0] * shape[1]].reshape(shape)


def _deal(part: Part, fleet: Fleet, aircraft: np.ndarray, segments: Segments) -> Blocks:
    members = aircraft[(aircraft >= fleet.aircraft.start) & (aircraft < fleet.aircraft.stop)]
    lanes = np.full((-(-len(members) // LANES), LANES), -1, np.int32)
    lanes.ravel()[: len(members)] = members
    filled = np.where(lanes < 0, fleet.aircraft.start, lanes)  # a spare lane prices some aircraft again, unread

    def blocked(table: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(table[:, columns].transpose(1, 0, 2))

    fit = blocked(fleet_fit(fleet, segments), filled - fleet.aircraft.start)
    return Blocks(lanes, fleet.aircraft.start, int(fleet.segments.start), fit, blocked(part.ends.cost.T, filled))
