"""The flights that a solution spreads over several minutes, or partly cancels."""

from typing import NamedTuple

import numpy as np

from flightrec.solver.joint.bound.airline import Airline, Deadline
from flightrec.solver.master.columns import Solution
from flightrec.solver.parameters import Bounding


class Split(NamedTuple):
    deadline: Deadline  # as most of the weight has it
    doubt: float  # the weight on the other side
    minutes: float  # between the two sides


def find_splits(airline: Airline, routes: Solution, tuning: Bounding) -> list[Split]:
    """For each such flight, the one with most at stake."""
    moments = airline.moments
    route, _, moment = airline.flights_of(routes.paths)
    weight = np.bincount(moment, routes.weights[route], moments.count) * 1.0
    weight[moments.cancellation] = airline.cancelled(routes)
    used = np.flatnonzero(weight > tuning.whole)
    is_split = np.bincount(moments.ride[used]) > 1
    splits = []
    for flight in np.flatnonzero(is_split).tolist():
        own = used[moments.ride[used] == flight]
        minute = moments.minute[own]
        is_cancellation = own[-1] == moments.cancellation[flight]
        if is_cancellation:
            minute[-1] = minute[-2] + tuning.cancellation_minutes
        met = np.cumsum(weight[own])[:-1] / weight[own].sum()
        doubt = np.minimum(met, 1 - met)
        at = int(np.argmax(doubt * np.diff(minute)))
        # Halfway, or else the weight would only move by a minute.
        by = moments.latest[flight] if is_cancellation and at == len(met) - 1 else (minute[at] + minute[at + 1]) // 2
        deadline = Deadline(flight, int(by), bool(met[at] > 0.5))
        splits.append(Split(deadline, float(doubt[at]), float(minute[at + 1] - minute[at])))
    return splits
