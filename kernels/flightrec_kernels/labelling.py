"""The cheapest route of an aircraft that has resources: labels go forward in time, pruned by the backward sweep.

A label is a partial route, with its reduced cost and what it has left. It waits in up to two queues, so it has two
*tickets*, numbered `2 * label` and `2 * label + 1`. Each queue keeps those tickets that no other beats in everything.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import DEAD, Blocks, Network, Prices, Resources, Segments
from flightrec_kernels.compiling import allocating_helper, helper, kernel
from flightrec_kernels.lanes import LANES
from flightrec_kernels.pricing import Cheapest, Sweep, arc_value, finish_route
from flightrec_kernels.resources import RELEASED, keeps_resources, spend

_NONE = -1
_FULL = -2


class _Labels(NamedTuple):
    cost: np.ndarray
    left: np.ndarray  # [label, resource of the aircraft]
    parent: np.ndarray
    arc: np.ndarray
    nodes: np.ndarray  # [label, 2]: where it has landed
    next_ticket: np.ndarray  # by ticket: in the list of the node where it lands, and then of its queue
    joined_at: np.ndarray  # by ticket: that node
    landing: np.ndarray  # by node: its first ticket
    waiting: np.ndarray  # by queue: its latest ticket


class _LastTaken(NamedTuple):
    """By `2 * segment + is_private`: every ticket in `queue` at `node` has tried an arc as good as `arc`."""

    queue: np.ndarray
    node: np.ndarray
    arc: np.ndarray


@kernel
def respect_resources(
    network: Network,
    blocks: Blocks,
    block: int,
    prices: Prices,
    sweep: Sweep,
    best: Cheapest,
    segments: Segments,
    resources: Resources,
    capacity: int,
) -> bool:
    """After the block's sweep, replaces each route in `best` that exceeds a resource by the cheapest that does not.

    An aircraft with resources must have its lane to itself. False if this takes more labels than `capacity`; the call
    can then be repeated with more.
    """
    routes = best.routes
    for aircraft in blocks.aircraft[blocks.first[block * LANES] : blocks.first[(block + 1) * LANES]]:
        lane = blocks.lane_of[aircraft] - block * LANES
        if keeps_resources(resources, segments, aircraft, routes.legs[aircraft], routes.legs.shape[1]):
            continue
        labels = _first_label(network, resources, aircraft, network.start[aircraft - blocks.first_aircraft], capacity)
        tasks = segments.task[blocks.first_segment :]
        last, value = _search(network, sweep, lane, resources, resources.first[aircraft], tasks, labels)
        if last == _FULL:
            return False
        best.value[aircraft] = value
        steps = _write_legs(network, labels, last, routes.legs[aircraft])
        node, private = labels.nodes[last]
        if not _is_released(labels, last):
            node = network.queue[node]
            private = DEAD
        finish_route(network, blocks, prices, sweep, best, lane, aircraft, (node, private), steps)
    return True


@allocating_helper
def _first_label(network: Network, resources: Resources, aircraft: int, start: np.ndarray, capacity: int) -> _Labels:
    first = resources.first[aircraft]
    labels = _Labels(
        np.zeros(capacity),
        np.empty((capacity, resources.first[aircraft + 1] - first), np.int64),
        np.empty(capacity, np.int32),
        np.empty(capacity, np.int32),
        np.empty((capacity, 2), np.int32),
        np.empty(2 * capacity, np.int32),
        np.empty(2 * capacity, np.int32),
        np.full(len(network.stay), _NONE, np.int32),
        np.full(network.queues, _NONE, np.int32),
    )
    for place in range(labels.left.shape[1]):
        labels.left[0, place] = resources.limit[first + place]
    _land(labels, 0, start[0], start[1])
    return labels


@allocating_helper
def _search(
    network: Network, sweep: Sweep, lane: int, resources: Resources, first: int, tasks: np.ndarray, labels: _Labels
) -> tuple[int, float]:
    """The best route's last label, or _FULL; and its reduced cost. After that label it ends, or is released."""
    slots = 2 * len(sweep.price)
    taken = _LastTaken(np.full(slots, _NONE, np.int32), np.empty(slots, np.int32), np.empty(slots, np.int32))
    best = 0
    least = _if_it_stays(network, sweep, lane, labels.nodes[0, 0])
    count = 1
    for node in range(len(network.stay) - 1, network.airports, -1):
        queue = network.queue[node]
        _join_queue(labels, node, queue)
        if labels.waiting[queue] == _NONE:
            continue
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            segment = network.segment[arc]
            tried_until = _take(taken, 2 * segment + (queue > network.airports), network, node, arc)
            onward = arc_value(network, sweep, arc, lane)
            ticket = labels.waiting[queue]
            while ticket != _NONE and labels.joined_at[ticket] < tried_until:
                label = ticket // 2
                ticket = labels.next_ticket[ticket]
                unlimited = labels.cost[label] + onward
                if unlimited >= least or not _extend(labels, label, count, resources, first, tasks[segment]):
                    continue
                labels.arc[count] = arc
                labels.cost[count] = labels.cost[label] + sweep.price[segment, lane] + network.delay_cost[arc]
                _land(labels, count, network.head[arc], network.private_head[arc])
                stays = labels.cost[count] + _if_it_stays(network, sweep, lane, network.head[arc])
                value = unlimited if _is_released(labels, count) else stays
                if value < least:
                    best = count
                    least = value
                count += 1
                if count == len(labels.cost):
                    return _FULL, least
    return best, least


@helper
def _take(taken: _LastTaken, slot: int, network: Network, node: int, arc: int) -> int:
    """Tickets that joined at the returned node or before have tried a copy that is no later and no dearer."""
    queue = network.queue[node]
    tried_until = np.iinfo(np.int32).max
    if taken.queue[slot] == queue:
        tried = taken.arc[slot]
        if network.copy[tried] <= network.copy[arc] and network.delay_cost[tried] <= network.delay_cost[arc]:
            tried_until = taken.node[slot]
    taken.queue[slot] = queue
    taken.node[slot] = node
    taken.arc[slot] = arc
    return tried_until


@helper
def _extend(labels: _Labels, label: int, new: int, resources: Resources, first: int, task: int) -> bool:
    labels.parent[new] = label
    for place in range(labels.left.shape[1]):
        labels.left[new, place] = spend(resources, first + place, labels.left[label, place], task)
        if labels.left[new, place] < 0:
            return False
    return True


@helper
def _land(labels: _Labels, label: int, node: int, private: int) -> None:
    labels.nodes[label, 0] = node
    labels.nodes[label, 1] = private
    if not _is_released(labels, label):  # or else the sweep knows its best way on
        for side in range(2):
            labels.next_ticket[2 * label + side] = labels.landing[labels.nodes[label, side]]
            labels.landing[labels.nodes[label, side]] = 2 * label + side


@helper
def _join_queue(labels: _Labels, node: int, queue: int) -> None:
    """The tickets that land on the node join the queue unless they are beaten, and push out those that they beat."""
    arriving = labels.landing[node]
    while arriving != _NONE:
        ticket = arriving
        arriving = labels.next_ticket[ticket]
        other = labels.waiting[queue]
        while other != _NONE and not _beats(labels, other // 2, ticket // 2):
            other = labels.next_ticket[other]
        if other != _NONE:
            continue
        labels.joined_at[ticket] = node
        labels.next_ticket[ticket] = labels.waiting[queue]
        labels.waiting[queue] = kept = ticket
        while labels.next_ticket[kept] != _NONE:
            other = labels.next_ticket[kept]
            if _beats(labels, ticket // 2, other // 2):
                labels.next_ticket[kept] = labels.next_ticket[other]
            else:
                kept = other


@helper
def _beats(labels: _Labels, one: int, other: int) -> bool:
    beats = labels.cost[one] <= labels.cost[other]
    for place in range(labels.left.shape[1]):
        beats &= labels.left[one, place] >= labels.left[other, place]
    return beats


@helper
def _is_released(labels: _Labels, label: int) -> bool:
    is_released = True
    for place in range(labels.left.shape[1]):
        is_released &= labels.left[label, place] == RELEASED
    return is_released


@helper
def _if_it_stays(network: Network, sweep: Sweep, lane: int, node: int) -> float:
    queue = network.queue[node]
    return sweep.ahead[queue, lane] if queue <= network.airports else np.inf


@helper
def _write_legs(network: Network, labels: _Labels, last: int, legs: np.ndarray) -> int:
    """Returns how many there are."""
    steps = 0
    label = last
    while label:
        steps += 1
        label = labels.parent[label]
    label = last
    for step in range(steps - 1, -1, -1):
        legs[step] = network.copy[labels.arc[label]]
        label = labels.parent[label]
    return steps
