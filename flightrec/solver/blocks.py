"""Deals a fleet's aircraft into the lanes of the pricing kernels."""

import numpy as np
from flightrec_kernels.arrays import Blocks, Segments
from flightrec_kernels.lanes import LANES

from flightrec.solver.part import Fleet, Part


def fleet_fit(fleet: Fleet, segments: Segments) -> np.ndarray:
    """A view of the fleet's share of `segments.fit`, by [segment, aircraft of the fleet]."""
    shape = len(fleet.segments), len(fleet.aircraft)
    first = segments.fit_offset[fleet.segments.start] + fleet.aircraft.start if fleet.segments else 0
    return segments.fit[first : first + shape[0] * shape[1]].reshape(shape)


def deal(part: Part, fleet: Fleet, members: np.ndarray, segments: Segments) -> Blocks:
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
