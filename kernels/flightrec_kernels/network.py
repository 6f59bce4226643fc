"""Builds a fleet's network from its hung arcs."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Network, Segments
from flightrec_kernels.compiling import allocating_helper, helper, kernel
from flightrec_kernels.hanging import Ground, Links, hang_arcs
from flightrec_kernels.risks import Risks
from flightrec_kernels.thinning import used_segments

_NEVER = np.iinfo(np.int32).max


class _Nodes(NamedTuple):
    stay: np.ndarray
    queue: np.ndarray
    minute: np.ndarray
    first_arc: np.ndarray
    tail: np.ndarray  # by arc
    earliest: np.ndarray  # by queue


@kernel
def build_network(links: Links, segments: Segments, ground: Ground, risks: Risks) -> Network:
    hung = hang_arcs(links, segments, ground, risks)
    has_risks = len(hung.risk) > 0
    first_of_link = hung.first_of_link
    land_by = hung.land_by
    arcs = first_of_link[-1]
    place = _latest_first(land_by)

    arc_queue = np.empty(arcs, np.int32)
    arc_minute = np.empty(arcs, np.int32)
    for link in range(len(links.queue)):
        for arc in range(first_of_link[link], first_of_link[link + 1]):
            arc_queue[place[arc]] = links.queue[link]
            arc_minute[place[arc]] = land_by[arc]
    nodes = _nodes(arc_queue, arc_minute, ground)
    stay = nodes.stay
    minute = nodes.minute
    earliest = nodes.earliest

    start = np.empty_like(ground.start_queue)
    for aircraft in range(len(start)):
        for side in range(2):
            node = earliest[ground.start_queue[aircraft, side]]
            start[aircraft, side] = _wait_until(ground.landed[aircraft], node, stay, minute)

    copies = arc_queue  # this array and the next are free for reuse
    arc_segment = arc_minute
    delay_cost = np.empty(arcs)
    heads = np.empty(arcs, np.int32)
    private_heads = np.empty(arcs, np.int32)
    for link in links.by_arrival:
        queue = links.to_queue[link]
        private_queue = links.to_private_queue[link]
        head = earliest[queue]
        private_head = earliest[private_queue]
        for step in range(first_of_link[link + 1] - first_of_link[link]):
            own = first_of_link[link] + step
            copy = hung.copy[own] if has_risks else links.first_copy[link] + step
            arc = int(place[own])
            segment = segments.of_copy[copy]
            waited = copy - segments.first_copy[segment]
            landing = segments.first_minute[segment] + waited + links.block[link]
            while minute[head] < landing:
                head = stay[head]
            while minute[private_head] < landing:
                private_head = stay[private_head]
            if step == 0:  # no later link lands before this
                earliest[queue] = head
                earliest[private_queue] = private_head
            copies[arc] = copy
            arc_segment[arc] = segment - ground.first_segment
            delay_cost[arc] = (waited + (hung.risk[own] if has_risks else 0)) * segments.slope[segment]
            heads[arc] = head
            private_heads[arc] = private_head
    return Network(
        ground.airports,
        ground.queues,
        stay,
        nodes.queue,
        nodes.first_arc,
        nodes.tail,
        copies,
        arc_segment,
        delay_cost,
        heads,
        private_heads,
        start,
        used_segments(arc_segment),
    )


@allocating_helper
def _latest_first(minutes: np.ndarray) -> np.ndarray:
    """Each one's place in a stable counting sort."""
    first = _NEVER
    last = -_NEVER
    for minute in minutes:
        first = min(first, minute)
        last = max(last, minute)
    next_place = np.zeros(max(0, last - first) + 2, np.int32)
    for minute in minutes:
        next_place[last - minute + 1] += 1
    for age in range(1, len(next_place)):
        next_place[age] += next_place[age - 1]
    place = np.empty(len(minutes), np.int32)
    for index in range(len(minutes)):
        place[index] = next_place[last - minutes[index]]
        next_place[last - minutes[index]] += 1
    return place


@allocating_helper
def _nodes(arc_queue: np.ndarray, arc_minute: np.ndarray, ground: Ground) -> _Nodes:
    """A node for each run of arcs with one queue and one minute."""
    tail = np.empty(len(arc_queue), np.int32)
    node = ground.airports
    for arc in range(len(arc_queue)):
        node += (arc == 0) | (arc_queue[arc] != arc_queue[arc - 1]) | (arc_minute[arc] != arc_minute[arc - 1])
        tail[arc] = node
    count = node + 1
    stay = np.zeros(count, np.int32)
    first_arc = np.zeros(count + 1, np.int32)
    earliest = np.zeros(ground.queues, np.int32)
    queue = np.empty(count, np.int32)
    minute = np.empty(count, np.int32)
    for arc in range(len(tail)):
        first_arc[tail[arc] + 1] = arc + 1
        queue[tail[arc]] = arc_queue[arc]
        minute[tail[arc]] = arc_minute[arc]
    for node in range(ground.airports + 1):
        earliest[node] = node
        queue[node] = node
        minute[node] = _NEVER
    for node in range(ground.airports + 1, count):
        stay[node] = earliest[queue[node]]
        earliest[queue[node]] = node
    return _Nodes(stay, queue, minute, first_arc, tail, earliest)


@helper
def _wait_until(landing: int, node: int, stay: np.ndarray, minute: np.ndarray) -> int:
    while minute[node] < landing:
        node = stay[node]
    return node


@kernel
def most_legs(network: Network) -> int:
    """The length of the longest route."""
    ahead = np.zeros(len(network.stay), np.int32)
    most = 0
    for node in range(network.airports + 1, len(ahead)):
        legs = ahead[network.stay[node]]
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            legs = max(legs, 1 + max(ahead[network.head[arc]], ahead[network.private_head[arc]]))
        ahead[node] = legs
        most = max(most, legs)
    return most
