"""The minutes of delay that a connection is expected to pass on, which a robust plan pays for as if they were real.

A minute more on the ground never saves more than a minute. So within a segment the first copy that an aircraft can
catch is still its cheapest, which enumeration, labelling and annealing all rely on.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Routes, Segments
from flightrec_kernels.compiling import helper, kernel

NO_RISK = -1
PER_MINUTE = 100  # the tables count in hundredths, since a turn has that many equally likely outcomes


class Risks(NamedTuple):
    """All are empty unless the day is robust. A table's columns are ground times, from its row's `shortest` on."""

    row: np.ndarray  # by task, or NO_RISK
    block: np.ndarray  # by task; 0 for maintenance, which does not land
    shortest: np.ndarray  # by row: a ground time that every turn exceeds
    passed_on: np.ndarray  # the expected delay; 0 in the last column
    longer: np.ndarray  # the chance of a longer turn; 0 in the last column
    last_chance: np.ndarray  # by segment: the last minute to leave before the next closure
    wait: np.ndarray  # by segment: the minutes of delay if that is missed
    landed: np.ndarray  # by aircraft: from its last past flight
    may_hold: bool  # whether crews or passengers can make a later copy worth its delay


@helper
def risk_of(risks: Risks, segments: Segments, segment: int, landed: int, leaves: int) -> int:
    """In whole minutes. It never falls as `landed` grows."""
    row = risks.row[segments.task[segment]] if len(risks.row) else NO_RISK
    if row == NO_RISK:
        return 0
    last = risks.passed_on.shape[1] - 1
    column = np.int64(leaves) - landed - risks.shortest[row]
    expected = risks.passed_on[row, min(max(column, 0), last)] + PER_MINUTE * max(-column, 0)
    column = np.int64(risks.last_chance[segment]) - landed - risks.shortest[row]
    expected += risks.wait[segment] * risks.longer[row, min(max(column, 0), last)]
    return (expected + PER_MINUTE // 2) // PER_MINUTE


@kernel
def cost_risks(routes: Routes, segments: Segments, risks: Risks) -> np.ndarray:
    """By route."""
    cost = np.zeros(len(routes.aircraft))
    _add_costs(routes, segments, risks, cost)
    return cost


@helper
def _add_costs(routes: Routes, segments: Segments, risks: Risks, cost: np.ndarray) -> None:
    for route in range(len(cost)):
        landed = risks.landed[routes.aircraft[route]]
        for copy in routes.legs[route]:
            if copy == NO_LEG:
                break
            segment = segments.of_copy[copy]
            if risks.block[segments.task[segment]]:
                leaves = segments.first_minute[segment] + copy - segments.first_copy[segment]
                cost[route] += segments.slope[segment] * risk_of(risks, segments, segment, landed, leaves)
                landed = leaves + risks.block[segments.task[segment]]
