"""Finds a copy's arcs in a network, and with that moves a route's departures as early as they can go."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Network, Routes, Segments
from flightrec_kernels.compiling import helper, kernel

NO_ARC = -1


class Timetable(NamedTuple):
    network: Network
    first_aircraft: int
    first_copy: int  # the fleet's
    arc_of_copy: np.ndarray  # counted from `first_copy`: one of its arcs
    next_arc: np.ndarray  # by arc: another of the same copy


@kernel
def index_network(network: Network, first_aircraft: int, first_copy: int, stop_copy: int) -> Timetable:
    arc_of_copy = np.full(stop_copy - first_copy, NO_ARC, np.int32)
    next_arc = np.empty(len(network.copy), np.int32)
    for arc, copy in enumerate(network.copy):
        next_arc[arc] = arc_of_copy[copy - first_copy]
        arc_of_copy[copy - first_copy] = arc
    return Timetable(network, first_aircraft, first_copy, arc_of_copy, next_arc)


@helper
def catch(timetable: Timetable, copy: int, node: int, private: int) -> int:
    """The arc by which an aircraft on these two nodes can take the copy, or NO_ARC."""
    queue = timetable.network.queue
    arc = timetable.arc_of_copy[copy - timetable.first_copy]
    found = NO_ARC
    while arc != NO_ARC:
        leaves = timetable.network.tail[arc]
        if private >= leaves and queue[private] == queue[leaves]:
            return arc  # a private queue's arc leads on to all that the other does
        if node >= leaves and queue[node] == queue[leaves]:
            found = arc
        arc = timetable.next_arc[arc]
    return found


@kernel
def leave_earlier(timetable: Timetable, segments: Segments, keep: np.ndarray, routes: Routes) -> None:
    """Takes the needless waiting out of the fleet's routes. Each leg keeps its segment, so only the cost changes."""
    _leave_earlier(timetable, segments, keep, routes)


@helper
def _leave_earlier(timetable: Timetable, segments: Segments, keep: np.ndarray, routes: Routes) -> None:
    network = timetable.network
    for route in range(len(routes.aircraft)):
        member = routes.aircraft[route] - timetable.first_aircraft
        if not 0 <= member < len(network.start):
            continue
        node, private = network.start[member]
        for step in range(routes.legs.shape[1]):
            copy = routes.legs[route, step]
            if copy == NO_LEG:
                break
            first = segments.first_copy[segments.of_copy[copy]]
            missed = first - 1
            trial = copy - 1  # most legs can leave no sooner, and the rest are bisected
            while trial > missed:
                if keep[trial] and catch(timetable, trial, node, private) != NO_ARC:
                    copy = trial
                else:
                    missed = trial
                trial = (missed + copy) // 2
            arc = catch(timetable, copy, node, private)
            routes.legs[route, step] = copy
            node = network.head[arc]
            private = network.private_head[arc]
