"""Sets of routes with their costs and coefficients."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes, Segments, Sparse
from flightrec_kernels.columns import cost_routes
from flightrec_kernels.duals import multiply

from flightrec.solver.part import Part
from flightrec.solver.rows import shortfall_cost


@dataclass(frozen=True)
class Columns:
    routes: Routes
    cost: np.ndarray
    matrix: Sparse

    def activity(self, weights: np.ndarray, rows: int) -> np.ndarray:
        return multiply(self.cost, self.matrix, weights, np.zeros(rows))[1]

    def reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        return multiply(self.cost, self.matrix, np.zeros(len(self.cost)), duals)[0]

    def sums(self, by_row: np.ndarray) -> np.ndarray:
        """Each column's coefficients times these."""
        return self.cost - self.reduced_costs(by_row)


def as_columns(part: Part, routes: Routes, segments: Segments | None = None) -> Columns:
    """Under `segments` with another `fit`, a route that it bars costs infinity."""
    return Columns(routes, *cost_routes(routes, segments or part.segments, part.ends, len(part.rows.lower)))


def plan_cost(part: Part, routes: Routes) -> float:
    """The cost of one route for each aircraft; infinite if together they break a row."""
    columns = as_columns(part, routes)
    activity = columns.activity(np.ones(len(columns.cost)), len(part.rows.lower))
    return float(columns.cost.sum()) + shortfall_cost(part.rows, activity)


def blank_routes(aircraft: np.ndarray, width: int) -> Routes:
    legs = np.full((len(aircraft), width), NO_LEG, np.int32)
    return Routes(aircraft.astype(np.int32), legs, np.zeros(len(aircraft), np.int32))


def empty_routes(part: Part, width: int) -> Routes:
    """Each aircraft stays where it is."""
    routes = blank_routes(np.arange(len(part.planes)), width)
    routes.end[:] = part.end_nodes(plane.airport for plane in part.planes)
    return routes


def take(routes: Routes, which: np.ndarray | slice) -> Routes:
    return Routes(routes.aircraft[which], routes.legs[which], routes.end[which])


def join(*sets: Routes) -> Routes:
    return Routes(*(np.concatenate(arrays) for arrays in zip(*sets, strict=True)))


def keys(routes: Routes) -> np.ndarray:
    """A 64-bit hash of each route."""
    factors = _factors(routes.legs.shape[1] + 1)
    return routes.legs @ factors[1:] + routes.aircraft * factors[0]


def without_repeats(routes: Routes) -> Routes:
    return take(routes, np.sort(np.unique(keys(routes), return_index=True)[1]))


@cache
def _factors(count: int) -> np.ndarray:
    return np.random.default_rng(0).integers(0, 2**63, count) | 1
