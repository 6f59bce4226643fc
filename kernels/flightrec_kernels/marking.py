"""The copies that cheap routes can use: a forward sweep, pruned by the backward one."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import Blocks, Network
from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.lanes import LANES, add, least, load, lower, prefetch, spread, store
from flightrec_kernels.pricing import LOOK_AHEAD, Sweep, members_of


class Marks(NamedTuple):
    limit: np.ndarray  # by aircraft; minus infinity leaves it out
    keep: np.ndarray  # by copy
    behind: np.ndarray  # working space, like `ahead`


@kernel
def mark_copies(network: Network, blocks: Blocks, block: int, sweep: Sweep, marks: Marks) -> None:
    """After the block's sweep, marks the copies on any route within its aircraft's limit, at its lane's prices."""
    _sweep_forward(network, blocks, block, sweep, marks, np.zeros(len(network.stay), np.bool_))


@helper
def _sweep_forward(
    network: Network, blocks: Blocks, block: int, sweep: Sweep, marks: Marks, reached: np.ndarray
) -> None:
    limit, keep, behind = marks
    ahead = sweep.ahead
    price = sweep.price
    stay = network.stay
    first_arc = network.first_arc
    for lane in range(LANES):
        for member in members_of(blocks, block, lane):
            aircraft = blocks.aircraft[member]
            if limit[aircraft] == -np.inf:
                continue
            for node in network.start[aircraft - blocks.first_aircraft]:
                _arrive(behind, reached, node, spread(np.inf))
                behind[node, lane] = min(behind[node, lane], -limit[aircraft])
    for node in range(len(stay) - 1, network.airports, -1):
        if not reached[node]:
            continue
        so_far = load(behind, node)
        if not least(add(so_far, load(ahead, node))) <= 0:
            continue
        _arrive(behind, reached, stay[node], so_far)
        for arc in range(first_arc[node + 1] - 1, first_arc[node] - 1, -1):
            soon = max(arc - LOOK_AHEAD, 0)
            prefetch(ahead, network.head[soon])
            prefetch(ahead, network.private_head[soon])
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
