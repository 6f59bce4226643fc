"""Deals a fleet's aircraft into the lanes of the pricing kernels."""

import numpy as np
from flightrec_kernels.arrays import Blocks, Segments
from flightrec_kernels.lanes import LANES

from flightrec.solver.network.assignment_costs import fleet_segments
from flightrec.solver.network.fleets import Fleet
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.parameters import Pricing
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import GROUP, starts


def likenesses(space: RouteSpace, segments: Segments) -> np.ndarray:
    """By aircraft: a number that it shares with those of its fleet with which it may share a lane.

    One with a resource, a task of its own or a ban would make the lane's prices far too low for some in it.
    """
    assignments = segments.assignments
    personal = assignments.personal
    is_reserved = assignments.stranger[sparse.items(personal)] == np.inf
    is_alone = np.diff(space.resources.first) > 0
    is_alone[personal.row[is_reserved != (personal.value == np.inf)]] = True
    home = space.ends.cost.argmin(axis=1)
    return assignments.kind * np.int64(GROUP) + np.where(is_alone, GROUP // 2 + np.arange(len(home)), home)


def block_count(blocks: Blocks) -> int:
    return len(blocks.first) // LANES


def members(blocks: Blocks, block: int) -> np.ndarray:
    return blocks.aircraft[blocks.first[block * LANES] : blocks.first[(block + 1) * LANES]]


def is_shared(blocks: Blocks) -> bool:
    """Whether any lane has several aircraft."""
    return bool(len(blocks.aircraft) and blocks.lane_of[blocks.aircraft[-1]] < len(blocks.aircraft) - 1)


def deal(
    space: RouteSpace,
    fleet: Fleet,
    aircraft: np.ndarray,
    segments: Segments,
    likeness: np.ndarray,
    tuning: Pricing | None = None,
) -> Blocks:
    """Those of `aircraft` that are in the fleet, a lane for each; or with `tuning`, in as few blocks as it allows."""
    own = aircraft[(aircraft >= fleet.aircraft.start) & (aircraft < fleet.aircraft.stop)]
    own = own[np.argsort(likeness[own], kind="stable")]
    lane = np.arange(len(own)) if tuning is None else _share_lanes(likeness[own], tuning)
    lane_of = np.full(len(space.layout.planes) + 1, -1, np.int32)
    lane_of[own] = lane
    return Blocks(
        first=starts(lane, LANES * (lane[-1] // LANES + 1) if len(lane) else 0),
        aircraft=own.astype(np.int32),
        lane_of=lane_of,
        first_aircraft=fleet.first_aircraft,
        first_segment=fleet_segments(fleet, segments).start,
        assignments=segments.assignments,
        end_cost=space.ends.cost,
    )


def _share_lanes(likeness: np.ndarray, tuning: Pricing) -> np.ndarray:
    """Each one's lane, given their likenesses in ascending order. It spreads them over all lanes of their blocks."""
    _, first, group, size = np.unique(likeness, return_index=True, return_inverse=True, return_counts=True)
    lanes_by_crowd = -(-size // np.arange(tuning.fewest_a_lane, tuning.most_a_lane + 1)[:, None])
    blocks_by_crowd = -(-lanes_by_crowd.sum(axis=1) // LANES)
    lanes = lanes_by_crowd[blocks_by_crowd.argmin()]
    place = np.arange(len(likeness)) - first[group]
    return (np.cumsum(lanes) - lanes)[group] + place * lanes[group] // size[group]
