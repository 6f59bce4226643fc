"""Builds a fleet's network, which is where the turn rule lives."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Network, Segments
from flightrec_kernels.compiling import allocating_helper, helper, kernel
from flightrec_kernels.risks import Risks, risk_of
from flightrec_kernels.thinning import used_segments

_NEVER = np.iinfo(np.int32).max
QUARTER = 15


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


class _Hung(NamedTuple):
    """The arcs in order of link and copy. Unless there are risks, each copy has one, and the last two are empty."""

    first_of_link: np.ndarray
    land_by: np.ndarray  # the minute by which an aircraft must have landed to take the arc
    copy: np.ndarray
    risk: np.ndarray


class _Nodes(NamedTuple):
    stay: np.ndarray
    queue: np.ndarray
    minute: np.ndarray
    first_arc: np.ndarray
    tail: np.ndarray  # by arc
    earliest: np.ndarray  # by queue


@kernel
def build_network(links: Links, segments: Segments, ground: Ground, risks: Risks) -> Network:
    hung = _one_arc_a_copy(links, segments, ground)
    has_risks = len(risks.row) > 0
    if has_risks:
        hung = _with_safer_arcs(links, segments, risks, hung)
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
def _one_arc_a_copy(links: Links, segments: Segments, ground: Ground) -> _Hung:
    """Each hangs from the last landing that leaves time for its turn."""
    first_of_link = np.zeros(len(links.queue) + 1, np.int32)
    for link in range(len(links.queue)):
        first_of_link[link + 1] = first_of_link[link] + links.stop_copy[link] - links.first_copy[link]
    land_by = np.empty(first_of_link[-1], np.int32)
    arc = 0
    for link in range(len(links.queue)):
        for copy in range(links.first_copy[link], links.stop_copy[link]):
            segment = segments.of_copy[copy]
            leaves = segments.first_minute[segment] + copy - segments.first_copy[segment]
            longest = links.longest_turn[link]
            turn = (
                ground.turns[links.turn_row[link], ground.hours[links.zone[link], leaves // QUARTER]] if longest else 0
            )
            deadline = landing_deadline(leaves, turn, longest, links.shortest_stay[link], links.latest_landing[link])
            land_by[arc] = deadline + links.lag[link]
            arc += 1
    return _Hung(first_of_link, land_by, np.empty(0, np.int32), np.empty(0, np.int32))


@allocating_helper
def _with_safer_arcs(links: Links, segments: Segments, risks: Risks, tight: _Hung) -> _Hung:
    """A copy also hangs from earlier landings: from the last one with each lower risk."""
    first_of_link = np.zeros_like(tight.first_of_link)
    arcs = 0
    hung = tight
    for _ in range(2):  # to count the arcs, and then to write them
        hung = _Hung(first_of_link, np.empty(arcs, np.int32), np.empty(arcs, np.int32), np.empty(arcs, np.int32))
        arcs = _hang_safer_arcs(links, segments, risks, tight, hung)
    return hung


@helper
def _hang_safer_arcs(links: Links, segments: Segments, risks: Risks, tight: _Hung, hung: _Hung) -> int:
    """Writes as many as fit, and counts them all.

    An aircraft that could have caught an earlier copy of the segment has no use for this one, unless it may be held.
    So most copies keep their one arc, which overcharges only such an aircraft.
    """
    arcs = 0
    for link in range(len(links.queue)):
        lag = links.lag[link]
        caught_until = -_NEVER
        for copy in range(links.first_copy[link], links.stop_copy[link]):
            segment = segments.of_copy[copy]
            leaves = segments.first_minute[segment] + copy - segments.first_copy[segment]
            deadline = tight.land_by[tight.first_of_link[link] + copy - links.first_copy[link]] - lag
            if risks.may_hold or copy == segments.first_copy[segment]:
                caught_until = -_NEVER
            landed = deadline
            risk = _NEVER
            while risk > 0 and (landed == deadline or landed > caught_until):
                lower = risk_of(risks, segments, segment, landed, leaves)
                if lower < risk:
                    risk = lower
                    if arcs < len(hung.copy):
                        hung.land_by[arcs] = landed + lag
                        hung.copy[arcs] = copy
                        hung.risk[arcs] = risk
                    arcs += 1
                landed -= 1
            caught_until = max(caught_until, deadline)
        hung.first_of_link[link + 1] = arcs
    return arcs


@helper
def landing_deadline(leaves: int, turn: int, longest_turn: int, shortest_stay: int, latest_landing: int) -> int:
    """By the terms of a link, and the turn that the table has for the minute at which it leaves."""
    return min(leaves - max(min(turn, longest_turn), shortest_stay), latest_landing)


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
