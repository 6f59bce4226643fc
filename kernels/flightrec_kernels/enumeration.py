"""Every route of one aircraft within a reduced cost, by a depth-first search that can pause when its buffer is full."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Network, Resources, Routes, Segments
from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.pricing import Sweep, arc_value
from flightrec_kernels.resources import has_resources, keeps_resources

_START = -1
_STEPS_A_CALL = 20_000  # then the caller gets to look at the clock


class Walk(NamedTuple):
    """The search's state between calls. Row d of `choices` holds the arcs still to try as leg d."""

    aircraft: int  # in the component
    start: np.ndarray
    lane: int
    first_segment: int
    choices: np.ndarray  # [most legs + 1, segments]
    left: np.ndarray  # how many choices remain, by depth
    path: np.ndarray  # arcs
    spent: np.ndarray  # the reduced cost before each leg
    depth: np.ndarray  # one number; -1 before the first call


@kernel
def enumerate_routes(
    network: Network,
    segments: Segments,
    resources: Resources,
    sweep: Sweep,
    walk: Walk,
    limit: float,
    found: Routes,
    count: int,
) -> tuple[int, bool]:
    """Adds routes to `found` from place `count` on. Returns the new count, and whether the search is over.

    No route does a flight twice, or exceeds a resource. Of a segment's copies only the first that can be caught is
    tried, since a later one uses the same rows, costs no less and allows nothing more.
    """
    depth = walk.depth[0]
    lane = walk.lane
    chosen_at = np.full(walk.choices.shape[1], -1, np.int32)
    over = False
    for _ in range(_STEPS_A_CALL):
        if count == len(found.end):
            break
        if depth == _START:
            node = walk.start[0]
            private = walk.start[1]
        elif walk.left[depth] == 0:
            if depth == 0:
                over = True
                break
            depth -= 1
            continue
        else:
            walk.left[depth] -= 1
            arc = walk.path[depth] = walk.choices[depth, walk.left[depth]]
            if _done_before(network, segments, walk, depth):
                continue
            if has_resources(resources, walk.aircraft):
                copies = found.legs[count]  # free until the next route is found
                for step in range(depth + 1):
                    copies[step] = network.copy[walk.path[step]]
                if not keeps_resources(resources, segments, walk.aircraft, copies, depth + 1):
                    continue
            walk.spent[depth + 1] = (
                walk.spent[depth] + sweep.price[network.segment[arc], lane] + network.delay_cost[arc]
            )
            node = network.head[arc]
            private = network.private_head[arc]
        depth += 1
        budget = limit - walk.spent[depth]
        walk.left[depth] = 0
        _add_choices(network, sweep, walk, depth, private, budget, chosen_at)
        end = _add_choices(network, sweep, walk, depth, node, budget, chosen_at)
        for choice in range(walk.left[depth]):
            chosen_at[network.segment[walk.choices[depth, choice]]] = -1
        if end <= network.airports and sweep.ahead[end, lane] <= budget:
            found.aircraft[count] = walk.aircraft
            found.end[count] = end
            for step in range(found.legs.shape[1]):
                found.legs[count, step] = network.copy[walk.path[step]] if step < depth else NO_LEG
            count += 1
    walk.depth[0] = depth
    return count, over


@helper
def _add_choices(
    network: Network, sweep: Sweep, walk: Walk, depth: int, node: int, budget: float, chosen_at: np.ndarray
) -> int:
    """Collects the affordable arcs from `node` along its queue, and returns the node where that stopped."""
    while node > network.airports and sweep.ahead[node, walk.lane] <= budget:
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            if arc_value(network, sweep, arc, walk.lane) <= budget:
                place = chosen_at[network.segment[arc]]
                if place < 0:
                    chosen_at[network.segment[arc]] = walk.left[depth]
                    walk.choices[depth, walk.left[depth]] = arc
                    walk.left[depth] += 1
                elif _is_preferred(network, arc, walk.choices[depth, place]):
                    walk.choices[depth, place] = arc
        node = network.stay[node]
    return node


@helper
def _is_preferred(network: Network, arc: int, other: int) -> bool:
    """The earlier copy; and of one copy's arcs, the one with less risk."""
    if network.copy[arc] == network.copy[other]:
        return network.delay_cost[arc] < network.delay_cost[other]
    return network.copy[arc] < network.copy[other]


@helper
def _done_before(network: Network, segments: Segments, walk: Walk, depth: int) -> bool:
    segment = walk.first_segment + network.segment[walk.path[depth]]
    if not segments.repeats[segment]:
        for step in range(depth):
            if segments.job[walk.first_segment + network.segment[walk.path[step]]] == segments.job[segment]:
                return True
    return False
