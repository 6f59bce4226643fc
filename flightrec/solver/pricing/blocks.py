"""Deals a fleet's aircraft into the lanes of the pricing kernels."""

import numpy as np
from flightrec_kernels.arrays import Blocks, Segments
from flightrec_kernels.lanes import LANES

from flightrec.solver.network.assignment_costs import fleet_costs, fleet_segments
from flightrec.solver.network.fleets import Fleet
from flightrec.solver.network.route_space import RouteSpace


def deal(space: RouteSpace, fleet: Fleet, aircraft: np.ndarray, segments: Segments) -> Blocks:
    """Those of `aircraft` that are in the fleet."""
    members = aircraft[(aircraft >= fleet.aircraft.start) & (aircraft < fleet.aircraft.stop)]
    lanes = np.full((-(-len(members) // LANES), LANES), -1, np.int32)
    lanes.ravel()[: len(members)] = members
    lane_of = np.full(len(space.layout.planes) + 1, -1, np.int32)
    lane_of[members] = np.arange(len(members))

    def blocked(table: np.ndarray) -> np.ndarray:
        is_whole_fleet = len(members) == table.shape[1]
        padded = np.full((len(table), lanes.size), np.inf)
        padded[:, : len(members)] = table if is_whole_fleet else table[:, members - fleet.first_aircraft]
        return np.ascontiguousarray(padded.reshape(len(table), *lanes.shape).transpose(1, 0, 2))

    return Blocks(
        aircraft=lanes,
        lane_of=lane_of,
        first_aircraft=fleet.first_aircraft,
        first_segment=fleet_segments(fleet, segments).start,
        assignment_cost=blocked(fleet_costs(fleet, segments)),
        end_cost=blocked(space.ends.cost[fleet.aircraft.start : fleet.aircraft.stop].T),
    )
