"""The few minutes at which a leg is worth trying.

A *moment* is a ride, or a maintenance task, at one minute. The *wanted* moments are closed under waiting: they have the
start of each segment and of each trip, and the first minute that an aircraft or a passenger can catch after another
one. Round each leg of any plan down to a wanted minute. Every turn and connection still holds, no row changes, and no
cost rises. So a wanted minute stands for all that follow it, up to the next.
"""

from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Network

from flightrec.solver.instance.legs import NONE
from flightrec.solver.joint.exact.floors import Floors
from flightrec.solver.joint.exact.ways import START, Ways
from flightrec.solver.network.assignment_costs import fleet_segments
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import minutes_of
from flightrec.solver.support.ranges import GROUP, distinct, expand


class _Arcs(NamedTuple):
    """One fleet's. A key is a node with its queue in front, so that an aircraft catches the lower keys of its queue."""

    network: Network
    moment: np.ndarray
    least: np.ndarray  # that a plan with it costs
    key: np.ndarray
    key_before: np.ndarray  # of the same task's arc a minute sooner, or else beyond the queue


class Minutes:
    def __init__(self, space: RouteSpace, ways: Ways, floors: Floors) -> None:
        self._space = space
        self._ways = ways
        tasks = space.layout.tasks
        is_visit = tasks.leg == NONE
        self._subject_of_task = np.append(ways.ride_of_leg, 0)[tasks.leg]
        self._subject_of_task[is_visit] = len(ways.rides) + np.arange(is_visit.sum())
        self._earliest = np.append(ways.earliest, tasks.earliest[is_visit])
        self._latest = np.append(ways.latest, tasks.latest[is_visit])
        self._first = np.append(0, np.cumsum(np.maximum(self._latest - self._earliest + 1, 0)))
        self._wanted = np.zeros(self._first[-1], bool)
        self._besides = np.full(self._first[-1], floors.total)
        for ride in range(ways.flights):
            self._besides[self._first[ride] : self._first[ride + 1]] = floors.besides(ride)
        self._fleets = [self._read_arcs(place) for place in range(len(space.timetables))]

        before, after = np.array(sorted(ways.connections), np.int64).reshape(-1, 2).T
        lag = np.array(ways.lag, np.int64)[before]
        first = np.maximum(self._earliest[before], self._earliest[after] - lag)
        pair, minute = expand(first, np.minimum(self._latest[before], self._latest[after] - lag) + 1)
        self._feeder = self._moment(before[pair], minute)
        self._fed = self._moment(after[pair], minute + lag[pair])
        self._fixed = self._first[ways.flights : ways.first_ferry]
        self._wanted[self._fixed] = True
        for booking, hops in zip(ways.demand.bookings, ways.hops, strict=True):
            for hop in hops:
                if hop.source == START:
                    self.want(hop.ride, booking.ready)
                if hop.is_booked and hop.target is None and booking.is_protected:
                    self.want(hop.ride, booking.latest - ways.block[hop.ride] + 1)  # from then on it may be moved

    def want(self, ride: int, minute: int) -> None:
        if self._earliest[ride] <= minute <= self._latest[ride]:
            self._wanted[self._moment(ride, minute)] = True

    def last_stood_for(self, ride: int, minutes: list[int]) -> list[int]:
        """For each of these wanted minutes, the last before the next."""
        wanted = self._earliest[ride] + np.flatnonzero(self._wanted[self._first[ride] : self._first[ride + 1]])
        return (np.append(wanted, self._latest[ride] + 1)[np.searchsorted(wanted, minutes, "right")] - 1).tolist()

    def close(self, budget: float) -> list[np.ndarray]:
        """By fleet: the arcs at wanted minutes that some aircraft can reach, in a plan within `budget`."""
        wanted = self._wanted
        usable = [np.empty(0, np.int64) for _ in self._fleets]
        size = -1
        while size < (size := wanted.sum() + sum(map(len, usable))):
            self._space.layout.instance.check_clock()
            goes = np.zeros(len(wanted), bool)
            goes[self._fixed] = True
            for place, arcs in enumerate(self._fleets):
                network = arcs.network
                landings = [network.start.ravel(), network.head[usable[place]], network.private_head[usable[place]]]
                reached = np.append(distinct(_keys(network, np.concatenate(landings))), np.iinfo(np.int64).max)
                last_to_catch = reached[np.searchsorted(reached, arcs.key)]
                wanted[arcs.moment[last_to_catch < arcs.key_before]] = True
                is_caught = last_to_catch // GROUP == arcs.key // GROUP
                usable[place] = np.flatnonzero(is_caught & wanted[arcs.moment] & (arcs.least <= budget))
                goes[arcs.moment[usable[place]]] = True
            wanted[self._fed[goes[self._feeder]]] = True
        return usable

    def _moment(self, subject: np.ndarray | int, minute: np.ndarray | int) -> np.ndarray:
        return self._first[subject] + minute - self._earliest[subject]

    def _read_arcs(self, place: int) -> _Arcs:
        segments = self._space.segments
        network = self._space.timetables[place].network
        segment = fleet_segments(self._space.layout.fleets[place], segments).start + network.segment
        key = _keys(network, network.tail)
        queue = key // GROUP
        order = np.lexsort([key, network.copy, queue])
        # On a robust day a copy has safer arcs too. They make no minute wanted.
        is_safer = np.append(False, (np.diff(network.copy[order]) == 0) & (np.diff(queue[order]) == 0))[: len(order)]
        safer = order[is_safer]
        order = order[~is_safer]
        follows = (np.diff(network.copy[order]) == 1) & (np.diff(queue[order]) == 0) & (np.diff(segment[order]) == 0)
        key_before = (queue + 1) * GROUP
        key_before[safer] = key[safer]
        key_before[order[1:][follows]] = key[order[:-1][follows]]
        moment = self._moment(self._subject_of_task[segments.task[segment]], minutes_of(segments, network.copy))
        return _Arcs(
            network, moment, self._besides[moment] + segments.cost[segment] + network.delay_cost, key, key_before
        )


def _keys(network: Network, nodes: np.ndarray) -> np.ndarray:
    return network.queue[nodes].astype(np.int64) * GROUP + nodes
