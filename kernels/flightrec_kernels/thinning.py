"""The part of a network that uses only some of its copies."""

import numpy as np

from flightrec_kernels.arrays import Network
from flightrec_kernels.compiling import helper, kernel

_NONE = -1


@kernel
def thin_network(network: Network, keep: np.ndarray) -> Network:
    """Keeps what can be reached by the copies in `keep`. A node where nothing lands joins the one before it.

    Most arcs are dropped, so it looks at those only once, and without a branch.
    """
    arcs, landings = _reach(network, keep)
    old_queue, old_tail, ends = network.queue, network.tail, network.airports + 1
    most = ends + min(len(arcs), len(landings))
    stay, queue, first_arc = np.zeros(most, np.int32), np.empty(most, np.int32), np.zeros(most + 1, np.int32)
    source, tail = np.empty(len(arcs), np.int32), np.empty(len(arcs), np.int32)
    renamed, earliest = np.empty(len(old_queue), np.int32), np.zeros(network.queues, np.int32)
    for node in range(ends):
        renamed[node] = earliest[node] = queue[node] = node

    # Going back in time, each queue collects its arcs in a linked list until it comes to a landing.
    waiting, next_waiting = np.full(network.queues, _NONE, np.int32), np.empty(len(arcs), np.int32)
    nodes, seen, size = ends, 0, 0
    for landing in landings:
        while seen < len(arcs) and old_tail[arcs[seen]] <= landing:
            line = old_queue[old_tail[arcs[seen]]]
            next_waiting[seen], waiting[line] = waiting[line], seen
            seen += 1
        line = old_queue[landing]
        if waiting[line] != _NONE:
            while waiting[line] != _NONE:
                source[size], tail[size], waiting[line] = arcs[waiting[line]], nodes, next_waiting[waiting[line]]
                size += 1
            stay[nodes], queue[nodes], first_arc[nodes + 1], earliest[line] = earliest[line], line, size, nodes
            nodes += 1
        renamed[landing] = earliest[line]

    copy, segment, delay_cost = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size)
    head, private_head, start = np.empty(size, np.int32), np.empty(size, np.int32), np.empty_like(network.start)
    for arc, old in enumerate(source):
        copy[arc], segment[arc], delay_cost[arc] = network.copy[old], network.segment[old], network.delay_cost[old]
        head[arc], private_head[arc] = renamed[network.head[old]], renamed[network.private_head[old]]
    for aircraft in range(len(start)):
        for side in range(2):
            start[aircraft, side] = renamed[network.start[aircraft, side]]
    stay, queue, first_arc = stay[:nodes], queue[:nodes], first_arc[: nodes + 1]
    return Network(
        network.airports,
        network.queues,
        stay,
        queue,
        first_arc,
        tail,
        copy,
        segment,
        delay_cost,
        head,
        private_head,
        start,
        used_segments(segment),
    )


@helper
def used_segments(segment_of_arc: np.ndarray) -> np.ndarray:
    stop = 0
    for segment in segment_of_arc:
        stop = max(stop, segment + 1)
    is_used, used, count = np.zeros(stop, np.bool_), np.empty(stop, np.uint32), 0
    for segment in segment_of_arc:
        is_used[segment] = True
    for segment in range(stop):
        used[count] = segment
        count += is_used[segment]
    return used[:count]


@helper
def _reach(network: Network, keep: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The arcs that a route can take, and the nodes where it can land, both ascending."""
    queue, copy = network.queue, network.copy
    arcs, count = np.empty(len(copy) + 1, np.int32), 0
    for arc in range(len(copy)):
        arcs[count] = arc
        count += keep[np.uint32(copy[arc])]
    landed_on, first_landing = np.zeros(len(queue), np.bool_), np.zeros(network.queues, np.int32)
    for node in network.start.ravel():
        landed_on[node], first_landing[queue[node]] = True, max(first_landing[queue[node]], node)
    first = count
    for place in range(count - 1, -1, -1):
        arc = arcs[place]
        if network.tail[arc] <= first_landing[queue[network.tail[arc]]]:
            first -= 1
            arcs[first] = arc
            for node in (network.head[arc], network.private_head[arc]):
                landed_on[node], first_landing[queue[node]] = True, max(first_landing[queue[node]], node)
    landings, found = np.empty(len(queue) + 1, np.int32), 0
    for node in range(network.airports + 1, len(queue)):
        landings[found] = node
        found += landed_on[node]
    return arcs[first:count], landings[:found]
