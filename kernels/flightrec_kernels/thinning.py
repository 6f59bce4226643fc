"""The part of a network that uses only some of its copies."""

import numpy as np

from flightrec_kernels.arrays import Network
from flightrec_kernels.compiling import allocating_helper, brief_kernel, kernel

_NONE = -1


@kernel
def thin_network(network: Network, keep: np.ndarray) -> Network:
    """Keeps what can be reached by the copies in `keep`. A node where nothing lands joins the one before it.

    Most arcs are dropped, so it looks at those only once, and without a branch.
    """
    arcs, landings = _reach(network, keep)
    old_queue = network.queue
    old_tail = network.tail
    ends = network.airports + 1
    most = ends + min(len(arcs), len(landings))
    stay = np.zeros(most, np.int32)
    queue = np.empty(most, np.int32)
    first_arc = np.zeros(most + 1, np.int32)
    source = np.empty(len(arcs), np.int32)
    tail = np.empty(len(arcs), np.int32)
    renamed = np.empty(len(old_queue), np.int32)
    earliest = np.zeros(network.queues, np.int32)
    for node in range(ends):
        renamed[node] = earliest[node] = queue[node] = node

    # Going back in time, each queue collects its arcs in a linked list until it comes to a landing.
    waiting = np.full(network.queues, _NONE, np.int32)
    next_waiting = np.empty(len(arcs), np.int32)
    nodes = ends
    seen = 0
    size = 0
    for landing in landings:
        while seen < len(arcs) and old_tail[arcs[seen]] <= landing:
            line = old_queue[old_tail[arcs[seen]]]
            next_waiting[seen] = waiting[line]
            waiting[line] = seen
            seen += 1
        line = old_queue[landing]
        if waiting[line] != _NONE:
            while waiting[line] != _NONE:
                source[size] = arcs[waiting[line]]
                tail[size] = nodes
                waiting[line] = next_waiting[waiting[line]]
                size += 1
            stay[nodes] = earliest[line]
            queue[nodes] = line
            first_arc[nodes + 1] = size
            earliest[line] = nodes
            nodes += 1
        renamed[landing] = earliest[line]

    copy = np.empty(size, np.int32)
    segment = np.empty(size, np.int32)
    delay_cost = np.empty(size)
    head = np.empty(size, np.int32)
    private_head = np.empty(size, np.int32)
    start = np.empty_like(network.start)
    for arc, old in enumerate(source):
        copy[arc] = network.copy[old]
        segment[arc] = network.segment[old]
        delay_cost[arc] = network.delay_cost[old]
        head[arc] = renamed[network.head[old]]
        private_head[arc] = renamed[network.private_head[old]]
    for aircraft in range(len(start)):
        for side in range(2):
            start[aircraft, side] = renamed[network.start[aircraft, side]]
    stay = stay[:nodes]
    queue = queue[:nodes]
    first_arc = first_arc[: nodes + 1]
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


@brief_kernel
def without_segments(keep: np.ndarray, first_copy: np.ndarray, barred: np.ndarray) -> np.ndarray:
    """`keep`, which is by copy, less the copies of the segments that `barred` marks."""
    left = keep.copy()
    for segment in range(len(barred)):
        if barred[segment]:
            for copy in range(np.uint32(first_copy[segment]), np.uint32(first_copy[segment + 1])):
                left[copy] = False
    return left


@allocating_helper
def used_segments(segment_of_arc: np.ndarray) -> np.ndarray:
    stop = 0
    for segment in segment_of_arc:
        stop = max(stop, segment + 1)
    is_used = np.zeros(stop, np.bool_)
    used = np.empty(stop, np.uint32)
    count = 0
    for segment in segment_of_arc:
        is_used[segment] = True
    for segment in range(stop):
        used[count] = segment
        count += is_used[segment]
    return used[:count]


@allocating_helper
def _reach(network: Network, keep: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The arcs that a route can take, and the nodes where it can land, both ascending."""
    queue = network.queue
    copy = network.copy
    arcs = np.empty(len(copy) + 1, np.int32)
    count = 0
    for arc in range(len(copy)):
        arcs[count] = arc
        count += keep[np.uint32(copy[arc])]
    landed_on = np.zeros(len(queue), np.bool_)
    first_landing = np.zeros(network.queues, np.int32)
    for node in network.start.ravel():
        landed_on[node] = True
        first_landing[queue[node]] = max(first_landing[queue[node]], node)
    first = count
    for place in range(count - 1, -1, -1):
        arc = arcs[place]
        if network.tail[arc] <= first_landing[queue[network.tail[arc]]]:
            first -= 1
            arcs[first] = arc
            for node in (network.head[arc], network.private_head[arc]):
                landed_on[node] = True
                first_landing[queue[node]] = max(first_landing[queue[node]], node)
    landings = np.empty(len(queue) + 1, np.int32)
    found = 0
    for node in range(network.airports + 1, len(queue)):
        landings[found] = node
        found += landed_on[node]
    return arcs[first:count], landings[:found]
