"""The cheapest route of each aircraft under the master's duals: a backward sweep with aircraft in its lanes."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Assignments, Blocks, Network, Prices, Routes, Segments, Sparse
from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import brief_kernel, helper, kernel
from flightrec_kernels.lanes import LANES, add, load, lower, prefetch, spread, store

LOOK_AHEAD = 16  # arcs


class Sweep(NamedTuple):
    """One block's working tables, each with a column for each lane."""

    price: np.ndarray  # by segment
    ahead: np.ndarray  # by node: the least reduced cost from there to the end


class Cheapest(NamedTuple):
    routes: Routes
    value: np.ndarray  # each route's reduced cost, before its aircraft's own dual
    surcharge: np.ndarray  # how much of that its lane does not pay. No route of the aircraft costs less than the rest
    slope: np.ndarray  # by segment, which decides ties


@brief_kernel
def price_segments(segments: Segments, which: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By segment: the reduced cost for an aircraft other than the owner, and how much less the owner pays.

    Only the places in `which` are set.
    """
    price = np.empty(len(segments.cost))
    rebate = np.empty(len(segments.cost))
    cost = segments.cost
    for segment in which:
        rebate[segment] = -_dual_sum(segments.swap_rows, segment, duals)
        price[segment] = cost[segment] - _dual_sum(segments.rows, segment, duals) + rebate[segment]
    return price, rebate


@helper
def _dual_sum(rows: Sparse, segment: int, duals: np.ndarray) -> float:
    total = 0.0
    for entry in range(np.uint32(rows.first[segment]), np.uint32(rows.first[segment + 1])):
        total += rows.value[entry] * duals[np.uint32(rows.row[entry])]
    return total


@kernel
def sweep_back(network: Network, blocks: Blocks, block: int, prices: Prices, sweep: Sweep) -> None:
    kinds = np.empty(LANES, np.int32)
    barred = np.full((LANES, LANES), np.inf)  # [place in `kinds`, lane]: 0 where the lane is of that kind
    count = _start_lanes(network, blocks, block, prices, sweep.ahead, kinds, barred)
    _price_strangers(network, blocks, prices, kinds[:count], barred, sweep.price)
    _price_known(network, blocks, block, prices, sweep.price)
    _relax_arcs(network, sweep.price, sweep.ahead)


@helper
def members_of(blocks: Blocks, block: int, lane: int) -> range:
    """Their places in `blocks.aircraft`."""
    return range(blocks.first[block * LANES + lane], blocks.first[block * LANES + lane + 1])


@helper
def _start_lanes(
    network: Network,
    blocks: Blocks,
    block: int,
    prices: Prices,
    ahead: np.ndarray,
    kinds: np.ndarray,
    barred: np.ndarray,
) -> int:
    """Prices the end nodes, and lists the lanes' kinds. Returns how many those are."""
    count = 0
    for node in range(network.airports + 1):
        store(ahead, node, spread(np.inf))
    for lane in range(LANES):
        for member in members_of(blocks, block, lane):
            aircraft = blocks.aircraft[member]
            if count == 0 or kinds[count - 1] != blocks.assignments.kind[aircraft]:
                kinds[count] = blocks.assignments.kind[aircraft]
                count += 1
            barred[count - 1, lane] = 0
            for node in range(network.airports + 1):
                ahead[node, lane] = blocks.end_cost[aircraft, node] + prices.end[node]
            break  # the others are alike
    return count


@helper
def _price_strangers(
    network: Network, blocks: Blocks, prices: Prices, kinds: np.ndarray, barred: np.ndarray, price: np.ndarray
) -> None:
    assignments = blocks.assignments
    for own in network.used:
        segment = np.uint32(blocks.first_segment + own)
        by_kind = spread(np.inf)
        for place in range(len(kinds)):
            cost = assignments.by_kind[np.uint64(assignments.offset[segment] + kinds[place])]
            by_kind = lower(by_kind, add(spread(cost), load(barred, place)))
        store(price, own, add(add(by_kind, spread(assignments.stranger[segment])), spread(prices.segment[segment])))


@helper
def _price_known(network: Network, blocks: Blocks, block: int, prices: Prices, price: np.ndarray) -> None:
    """Corrects the prices for the few aircraft that each segment treats otherwise than a stranger."""
    personal = blocks.assignments.personal
    for own in network.used:
        segment = np.uint32(blocks.first_segment + own)
        for entry in range(np.uint32(personal.first[segment]), np.uint32(personal.first[segment + 1])):
            _price_for(blocks, block, prices, own, personal.row[entry], price)
        if prices.owner_rebate[segment] != 0:
            _price_for(blocks, block, prices, own, prices.owner[segment], price)


@helper
def _price_for(blocks: Blocks, block: int, prices: Prices, own: int, aircraft: int, price: np.ndarray) -> None:
    dealt = blocks.lane_of[aircraft]
    lane = dealt - block * LANES
    if 0 <= lane < LANES:
        others = price[own, lane] if blocks.first[dealt + 1] - blocks.first[dealt] > 1 else np.inf
        price[own, lane] = min(others, _own_price(blocks.assignments, prices, blocks.first_segment + own, aircraft))


@helper
def _relax_arcs(network: Network, price: np.ndarray, ahead: np.ndarray) -> None:
    """One flat loop: a loop over each node's few arcs would mostly mispredict where it ends."""
    stay = network.stay
    tail = network.tail
    segments = network.segment
    delay_cost = network.delay_cost
    head = network.head
    private_head = network.private_head
    last_node = 0
    for arc in range(len(tail)):
        soon = min(arc + LOOK_AHEAD, len(tail) - 1)
        prefetch(ahead, head[soon])
        prefetch(ahead, private_head[soon])
        node = tail[arc]
        otherwise = load(ahead, stay[np.uint32(node)] + (node == last_node) * (node - stay[np.uint32(node)]))
        onward = lower(load(ahead, head[arc]), load(ahead, private_head[arc]))
        store(ahead, node, lower(otherwise, add(add(load(price, segments[arc]), spread(delay_cost[arc])), onward)))
        last_node = node


@helper
def _own_price(assignments: Assignments, prices: Prices, segment: int, aircraft: int) -> float:
    """Sums in the order of `_price_strangers`, so that the two agree to the last bit."""
    price = assignment_cost(assignments, segment, aircraft) + prices.segment[segment]
    return price - prices.owner_rebate[segment] if prices.owner[segment] == aircraft else price


@kernel
def cheapest_routes(
    network: Network, blocks: Blocks, which: tuple[int, int], prices: Prices, sweep: Sweep, best: Cheapest
) -> None:
    """For the blocks in the range `which`, writes in `best` each aircraft's cheapest route at its lane's prices."""
    for block in range(which[0], which[1]):
        sweep_back(network, blocks, block, prices, sweep)
        _trace_lanes(network, blocks, block, prices, sweep, best)


@helper
def _trace_lanes(network: Network, blocks: Blocks, block: int, prices: Prices, sweep: Sweep, best: Cheapest) -> None:
    for lane in range(LANES):
        for member in members_of(blocks, block, lane):
            aircraft = blocks.aircraft[member]
            node, private = network.start[aircraft - blocks.first_aircraft]
            surcharge = finish_route(network, blocks, prices, sweep, best, lane, aircraft, (node, private), 0)
            best.value[aircraft] = min(sweep.ahead[node, lane], sweep.ahead[private, lane]) + surcharge
            best.surcharge[aircraft] = surcharge


@helper
def finish_route(
    network: Network,
    blocks: Blocks,
    prices: Prices,
    sweep: Sweep,
    best: Cheapest,
    lane: int,
    aircraft: int,
    nodes: tuple[int, int],
    step: int,
) -> float:
    """Writes the lane's cheapest way on from the two nodes, as the route's legs from `step` on.

    Returns how much more than the lane the aircraft pays for it.
    """
    surcharge = 0.0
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
        own = network.segment[arc]
        surcharge += (
            _own_price(blocks.assignments, prices, blocks.first_segment + own, aircraft) - sweep.price[own, lane]
        )
        node = network.head[arc]
        private = network.private_head[arc]
        step += 1
    routes.end[aircraft] = node
    for unused in range(step, routes.legs.shape[1]):
        routes.legs[aircraft, unused] = NO_LEG
    return surcharge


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
