"""The cheapest route of each aircraft under the master's duals: a backward sweep with an aircraft in each lane."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Blocks, Network, Prices, Routes, Segments
from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.lanes import LANES, add, least, load, lower, prefetch, spread, store

_LOOK_AHEAD = 16  # arcs


class Sweep(NamedTuple):
    """One block's working tables, each with a column for each lane."""

    price: np.ndarray  # by segment
    ahead: np.ndarray  # by node: the least reduced cost from there to the end


class Cheapest(NamedTuple):
    routes: Routes
    value: np.ndarray  # each route's reduced cost, before its aircraft's own dual
    slope: np.ndarray  # by segment, which decides ties


class Marks(NamedTuple):
    limit: np.ndarray  # by aircraft
    keep: np.ndarray  # by copy
    behind: np.ndarray  # working space, like `ahead`


@kernel
def price_segments(segments: Segments, which: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By segment: the reduced cost for an aircraft other than the owner, and how much less the owner pays.

    Only the places in `which` are set.
    """
    price = np.empty(len(segments.cost))
    rebate = np.empty(len(segments.cost))
    rows = segments.rows
    swap_rows = segments.swap_rows
    for segment in which:
        price[segment] = segments.cost[segment]
        rebate[segment] = 0
        for entry in range(swap_rows.first[segment], swap_rows.first[segment + 1]):
            rebate[segment] -= swap_rows.value[entry] * duals[swap_rows.row[entry]]
        for entry in range(rows.first[segment], rows.first[segment + 1]):
            price[segment] -= rows.value[entry] * duals[rows.row[entry]]
        price[segment] += rebate[segment]
    return price, rebate


@kernel
def sweep_back(network: Network, blocks: Blocks, block: int, prices: Prices, sweep: Sweep) -> None:
    price = sweep.price
    ahead = sweep.ahead
    assignment_cost = blocks.assignment_cost[block]
    end_cost = blocks.end_cost[block]
    for segment in network.used:
        in_component = blocks.first_segment + segment
        store(price, segment, add(load(assignment_cost, segment), spread(prices.segment[in_component])))
        if prices.owner_rebate[in_component] != 0:
            lane = blocks.lane_of[prices.owner[in_component]] - block * LANES
            if 0 <= lane < LANES:
                price[segment, lane] -= prices.owner_rebate[in_component]
    for node in range(network.airports + 1):
        store(ahead, node, add(load(end_cost, node), spread(prices.end[node])))

    # One flat loop: a loop over each node's few arcs would mostly mispredict where it ends.
    stay = network.stay
    tail = network.tail
    segments = network.segment
    delay_cost = network.delay_cost
    head = network.head
    private_head = network.private_head
    last_node = 0
    for arc in range(len(tail)):
        prefetch(ahead, head[min(arc + _LOOK_AHEAD, len(tail) - 1)])
        node = tail[arc]
        otherwise = load(ahead, stay[np.uint32(node)] + (node == last_node) * (node - stay[np.uint32(node)]))
        onward = lower(load(ahead, head[arc]), load(ahead, private_head[arc]))
        store(ahead, node, lower(otherwise, add(add(load(price, segments[arc]), spread(delay_cost[arc])), onward)))
        last_node = node


@kernel
def cheapest_routes(
    network: Network, blocks: Blocks, which: tuple[int, int], prices: Prices, sweep: Sweep, best: Cheapest
) -> None:
    """For the blocks in the range `which`, writes each aircraft's cheapest route at its place in `best`."""
    for block in range(which[0], which[1]):
        sweep_back(network, blocks, block, prices, sweep)
        for lane, aircraft in enumerate(blocks.aircraft[block]):
            if aircraft >= 0:
                node, private = network.start[aircraft - blocks.first_aircraft]
                best.value[aircraft] = min(sweep.ahead[node, lane], sweep.ahead[private, lane])
                finish_route(network, blocks, sweep, best, lane, aircraft, (node, private), 0)


@helper
def finish_route(
    network: Network,
    blocks: Blocks,
    sweep: Sweep,
    best: Cheapest,
    lane: int,
    aircraft: int,
    nodes: tuple[int, int],
    step: int,
) -> None:
    """Writes the cheapest way on from the two nodes, as the route's legs from `step` on."""
    node, private = nodes
    routes = best.routes
    ahead = sweep.ahead
    stay = network.stay
    while True:
        landed = node = private if ahead[private, lane] < ahead[node, lane] else node
        goal = ahead[node, lane]
        while node > network.airports and ahead[stay[node], lane] == goal:
            node = stay[node]
        if node <= network.airports:
            break
        arc = network.first_arc[node]
        while arc + 1 < network.first_arc[node + 1] and arc_value(network, sweep, arc, lane) != goal:
            arc += 1
        if best.slope[blocks.first_segment + network.segment[arc]] == 0:
            arc = _first_tie(network, sweep, landed, arc, lane)
        routes.legs[aircraft, step] = network.copy[arc]
        node = network.head[arc]
        private = network.private_head[arc]
        step += 1
    routes.end[aircraft] = node
    for unused in range(step, routes.legs.shape[1]):
        routes.legs[aircraft, unused] = NO_LEG


@helper
def arc_value(network: Network, sweep: Sweep, arc: int, lane: int) -> float:
    """Sums in the sweep's order, so that it equals the sweep's value to the last bit."""
    onward = min(sweep.ahead[network.head[arc], lane], sweep.ahead[network.private_head[arc], lane])
    return sweep.price[network.segment[arc], lane] + network.delay_cost[arc] + onward


@helper
def _first_tie(network: Network, sweep: Sweep, node: int, chosen: int, lane: int) -> int:
    """Where waiting is free, the earliest arc that is as good: nobody wants a delay for no reason."""
    goal = arc_value(network, sweep, chosen, lane)
    while True:
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            if arc == chosen:
                return arc
            if network.copy[arc] < network.copy[chosen] and arc_value(network, sweep, arc, lane) == goal:
                return arc
        node = network.stay[node]


@kernel
def mark_copies(
    network: Network, blocks: Blocks, which: tuple[int, int], prices: Prices, sweep: Sweep, marks: Marks
) -> None:
    """For the blocks in the range `which`, marks the copies on any route that is within its aircraft's limit."""
    for block in range(which[0], which[1]):
        sweep_back(network, blocks, block, prices, sweep)
        _sweep_forward(network, blocks, block, sweep, marks)


@helper
def _sweep_forward(network: Network, blocks: Blocks, block: int, sweep: Sweep, marks: Marks) -> None:
    limit, keep, behind = marks
    ahead = sweep.ahead
    price = sweep.price
    stay = network.stay
    first_arc = network.first_arc
    reached = np.zeros(len(stay), np.bool_)
    for lane, aircraft in enumerate(blocks.aircraft[block]):
        if aircraft >= 0:
            for node in network.start[aircraft - blocks.first_aircraft]:
                _arrive(behind, reached, node, spread(np.inf))
                behind[node, lane] = -limit[aircraft]
    for node in range(len(stay) - 1, network.airports, -1):
        if not reached[node]:
            continue
        so_far = load(behind, node)
        if not least(add(so_far, load(ahead, node))) <= 0:
            continue
        _arrive(behind, reached, stay[node], so_far)
        for arc in range(first_arc[node], first_arc[node + 1]):
            head = network.head[arc]
            private = network.private_head[arc]
            landed = add(so_far, add(load(price, network.segment[arc]), spread(network.delay_cost[arc])))
            if least(add(landed, lower(load(ahead, head), load(ahead, private)))) <= 0:
                keep[network.copy[arc]] = True
                _arrive(behind, reached, head, landed)
                _arrive(behind, reached, private, landed)


@helper
def _arrive(behind: np.ndarray, reached: np.ndarray, node: int, cost: np.ndarray) -> None:
    store(behind, node, lower(load(behind, node), cost) if reached[node] else cost)
    reached[node] = True
