"""Builds a fleet's network, which is where the turn rule lives, and thins it."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import DEAD, Network, Segments
from flightrec_kernels.compiling import helper, kernel

_NEVER = np.iinfo(np.int32).max
_QUARTER = 15


class Links(NamedTuple):
    """Each lets the aircraft in one queue do one task. Sorted by `queue`; queues 1 to `airports` are the airports'."""

    queue: np.ndarray
    first_copy: np.ndarray
    stop_copy: np.ndarray
    turn_row: np.ndarray
    zone: np.ndarray
    longest_turn: np.ndarray  # caps the turn from the table
    shortest_stay: np.ndarray
    latest_landing: np.ndarray
    lag: np.ndarray  # how far the queue's clock runs ahead, which keeps moves that take no time in order
    block: np.ndarray
    to_queue: np.ndarray
    to_private_queue: np.ndarray
    by_arrival: np.ndarray  # the links, in order of their first landing


class Ground(NamedTuple):
    airports: int
    queues: int
    first_segment: int
    turns: np.ndarray  # [turn row, hour]
    hours: np.ndarray  # [zone, quarter hour]
    start_queue: np.ndarray  # [aircraft, 2]
    landed: np.ndarray  # by aircraft


@kernel
def build_network(links: Links, segments: Segments, ground: Ground) -> Network:
    first_of_link = np.zeros(len(links.queue) + 1, np.int32)
    for link in range(len(links.queue)):
        first_of_link[link + 1] = first_of_link[link] + links.stop_copy[link] - links.first_copy[link]
    arcs = first_of_link[-1]
    land_by = _landing_deadlines(links, segments, ground, arcs)
    place = _latest_first(land_by)

    arc_queue, arc_minute = np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    for link in range(len(links.queue)):
        for arc in range(first_of_link[link], first_of_link[link + 1]):
            arc_queue[place[arc]], arc_minute[place[arc]] = links.queue[link], land_by[arc]
    stay, first_arc, minute, earliest = _nodes(arc_queue, arc_minute, ground)

    start = np.empty_like(ground.start_queue)
    for aircraft in range(len(start)):
        for side in range(2):
            node = earliest[ground.start_queue[aircraft, side]]
            start[aircraft, side] = _wait_until(ground.landed[aircraft], node, stay, minute)

    copies, arc_segment, delay_cost = arc_queue, arc_minute, np.empty(arcs)  # the first two are free for reuse
    heads, private_heads = np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    for link in links.by_arrival:
        queue, private_queue = links.to_queue[link], links.to_private_queue[link]
        head, private_head = earliest[queue], earliest[private_queue]
        for step in range(links.stop_copy[link] - links.first_copy[link]):
            copy, arc = links.first_copy[link] + step, place[first_of_link[link] + step]
            segment = segments.of_copy[copy]
            waited = copy - segments.first_copy[segment]
            landing = segments.first_minute[segment] + waited + links.block[link]
            while minute[head] < landing:
                head = stay[head]
            while minute[private_head] < landing:
                private_head = stay[private_head]
            if step == 0:  # no later link lands before this
                earliest[queue], earliest[private_queue] = head, private_head
            copies[arc], arc_segment[arc] = copy, segment - ground.first_segment
            delay_cost[arc], heads[arc], private_heads[arc] = waited * segments.slope[segment], head, private_head
    return Network(ground.airports, stay, first_arc, copies, arc_segment, delay_cost, heads, private_heads, start)


@helper
def _landing_deadlines(links: Links, segments: Segments, ground: Ground, arcs: int) -> np.ndarray:
    """For each copy of each link, the minute by which an aircraft must have landed to take it."""
    land_by, arc = np.empty(arcs, np.int32), 0
    for link in range(len(links.queue)):
        for copy in range(links.first_copy[link], links.stop_copy[link]):
            segment = segments.of_copy[copy]
            leaves = segments.first_minute[segment] + copy - segments.first_copy[segment]
            turn = links.longest_turn[link]
            if turn > 0:
                turn = min(turn, ground.turns[links.turn_row[link], ground.hours[links.zone[link], leaves // _QUARTER]])
            stay = max(turn, links.shortest_stay[link])
            land_by[arc] = min(leaves - stay, links.latest_landing[link]) + links.lag[link]
            arc += 1
    return land_by


@helper
def _latest_first(minutes: np.ndarray) -> np.ndarray:
    """Each one's place in a stable counting sort."""
    first, last = _NEVER, -_NEVER
    for minute in minutes:
        first, last = min(first, minute), max(last, minute)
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


@helper
def _nodes(
    arc_queue: np.ndarray, arc_minute: np.ndarray, ground: Ground
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """A node for each run of arcs with one queue and minute: its stay, first arc and minute; and each queue's first."""
    nodes = ground.airports + 1
    for arc in range(len(arc_queue)):
        nodes += arc == 0 or arc_queue[arc] != arc_queue[arc - 1] or arc_minute[arc] != arc_minute[arc - 1]
    stay, first_arc, minute = np.zeros(nodes, np.int32), np.zeros(nodes + 1, np.int32), np.empty(nodes, np.int32)
    earliest = np.zeros(ground.queues, np.int32)
    for node in range(ground.airports + 1):
        earliest[node], minute[node] = node, _NEVER
    node = ground.airports + 1
    for arc in range(len(arc_queue)):
        queue = arc_queue[arc]
        if minute[earliest[queue]] != arc_minute[arc]:
            stay[node], first_arc[node], minute[node] = earliest[queue], arc, arc_minute[arc]
            earliest[queue] = node
            node += 1
    first_arc[nodes] = len(arc_queue)
    return stay, first_arc, minute, earliest


@helper
def _wait_until(landing: int, node: int, stay: np.ndarray, minute: np.ndarray) -> int:
    while minute[node] < landing:
        node = stay[node]
    return node


@kernel
def thin_network(network: Network, keep: np.ndarray) -> Network:
    """The part that uses only the copies in `keep` and can be reached. Nodes where nothing lands are merged."""
    landed_on, kept, arcs = _reach(network, keep)
    stay, first_arc, ends = network.stay, network.first_arc, network.airports + 1
    most_nodes = ends + min(arcs, len(stay))
    new_stay, new_first_arc = np.zeros(most_nodes, np.int32), np.zeros(most_nodes + 1, np.int32)
    copy, segment, delay_cost = np.empty(arcs, np.int32), np.empty(arcs, np.int32), np.empty(arcs)
    head, private_head = np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    renamed = np.empty(len(stay), np.int32)
    for node in range(ends):
        renamed[node] = node
    nodes, arcs = ends, 0
    for node in range(ends, len(stay)):
        if not landed_on[node]:
            continue
        merged = node
        while merged == node or not landed_on[merged]:
            for arc in range(first_arc[merged], first_arc[merged + 1]):
                if kept[arc]:
                    copy[arcs], segment[arcs] = network.copy[arc], network.segment[arc]
                    head[arcs], private_head[arcs] = renamed[network.head[arc]], renamed[network.private_head[arc]]
                    delay_cost[arcs] = network.delay_cost[arc]
                    arcs += 1
            merged = stay[merged]
        renamed[node] = renamed[merged]
        if arcs > new_first_arc[nodes]:
            renamed[node], new_stay[nodes], new_first_arc[nodes + 1] = nodes, renamed[merged], arcs
            nodes += 1
    start = np.empty_like(network.start)
    for aircraft in range(len(start)):
        for side in range(2):
            start[aircraft, side] = renamed[network.start[aircraft, side]]
    return Network(
        network.airports,
        new_stay[:nodes],
        new_first_arc[: nodes + 1],
        copy,
        segment,
        delay_cost,
        head,
        private_head,
        start,
    )


@helper
def _reach(network: Network, keep: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """The nodes where a route can land, the arcs that it can take, and how many those are."""
    stay, first_arc, copy = network.stay, network.first_arc, network.copy
    landed_on, waited_for = np.zeros(len(stay), np.bool_), np.zeros(len(stay), np.bool_)
    kept, arcs = np.zeros(len(copy), np.bool_), 0
    for node in range(DEAD, network.airports + 1):
        landed_on[node] = True
    for aircraft in range(len(network.start)):
        for side in range(2):
            landed_on[network.start[aircraft, side]] = True
    for node in range(len(stay) - 1, network.airports, -1):
        if landed_on[node] or waited_for[node]:
            waited_for[stay[node]] = True
            for arc in range(first_arc[node], first_arc[node + 1]):
                if keep[copy[arc]]:
                    kept[arc] = landed_on[network.head[arc]] = landed_on[network.private_head[arc]] = True
                    arcs += 1
    return landed_on, kept, arcs


@kernel
def most_legs(network: Network) -> int:
    """The length of the longest route."""
    ahead, most = np.zeros(len(network.stay), np.int32), 0
    for node in range(network.airports + 1, len(ahead)):
        legs = ahead[network.stay[node]]
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            legs = max(legs, 1 + max(ahead[network.head[arc]], ahead[network.private_head[arc]]))
        ahead[node], most = legs, max(most, legs)
    return most
