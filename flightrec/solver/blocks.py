"""Deals a fleet's aircraft into the lanes of the pricing kernels."""

import numpy as np
from flightrec_kernels.arrays import Blocks, Segments
from flightrec_kernels.lanes import LANES

from flightrec.solver.part import Fleet, Part

_MOST_IN_A_LANE = 8


def fleet_fit(fleet: Fleet, segments: Segments) -> np.ndarray:
    """A view of the fleet's share of `segments.fit`, by [segment, aircraft of the fleet]."""
    shape = len(fleet.segments), len(fleet.aircraft)
    first = segments.fit_offset[fleet.segments.start] + fleet.aircraft.start if fleet.segments else 0
    return segments.fit[first : first + shape[0] * shape[1]].reshape(shape)


def deal(part: Part, fleet: Fleet, members: np.ndarray, segments: Segments) -> Blocks:
    """One aircraft to a lane."""
    lanes = np.full((-(-len(members) // LANES), LANES), -1, np.int32)
    lanes.ravel()[: len(members)] = members
    lane_of = np.full(len(part.planes) + 1, -1, np.int32)
    lane_of[members] = np.arange(len(members))

    def blocked(table: np.ndarray) -> np.ndarray:
        padded = np.full((len(table), lanes.size), np.inf)
        padded[:, : len(members)] = table if len(members) == table.shape[1] else table[:, members - first]
        return np.ascontiguousarray(padded.reshape(len(table), *lanes.shape).transpose(1, 0, 2))

    first, end_cost = fleet.aircraft.start, part.ends.cost[fleet.aircraft.start : fleet.aircraft.stop].T
    return Blocks(
        lanes, lane_of, first, int(fleet.segments.start), blocked(fleet_fit(fleet, segments)), blocked(end_cost)
    )


def share_lanes(blocks: Blocks) -> Blocks:
    """Stacks the blocks on top of each other, lane on lane."""
    stacks = -(-len(blocks.aircraft) // _MOST_IN_A_LANE)
    height = -(-len(blocks.aircraft) // stacks)
    firsts = range(0, len(blocks.aircraft), height)
    aircraft = np.full((len(firsts), height * LANES), -1, np.int32)
    aircraft.ravel()[: blocks.aircraft.size] = blocks.aircraft.ravel()
    block, lane = np.divmod(blocks.lane_of, LANES)
    fit, end_cost = (
        np.stack([table[first : first + height].min(axis=0) for first in firsts])
        for table in (blocks.fit, blocks.end_cost)
    )
    lane_of = np.where(block < 0, -1, block // height * LANES + lane).astype(np.int32)
    return blocks._replace(aircraft=aircraft, lane_of=lane_of, fit=fit, end_cost=end_cost)
