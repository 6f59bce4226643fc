"""Routes as columns of the master."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Routes, Segments, Sparse
from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import brief_kernel, helper, kernel


class Ends(NamedTuple):
    """What a route costs and counts for besides its tasks."""

    convexity_row: np.ndarray  # by aircraft
    cost: np.ndarray  # by [aircraft, end node]
    row: np.ndarray  # by [aircraft, end node, any]: the balance rows, or -1


@kernel
def cost_routes(routes: Routes, segments: Segments, ends: Ends, row_count: int) -> tuple[np.ndarray, Sparse]:
    """Each route's cost and coefficients."""
    count = len(routes.aircraft)
    most = _most_entries(routes, segments) + count * (1 + ends.row.shape[2])
    cost = np.empty(count)
    matrix = Sparse(np.zeros(count + 1, np.int32), np.empty(most, np.int32), np.empty(most))
    size = _fill(routes, segments, ends, np.full(row_count, -1, np.int32), cost, matrix)
    return cost, Sparse(matrix.first, matrix.row[:size], matrix.value[:size])


@helper
def _most_entries(routes: Routes, segments: Segments) -> int:
    rows = segments.rows
    swap_rows = segments.swap_rows
    most = 0
    for route in range(len(routes.aircraft)):
        for copy in routes.legs[route]:
            if copy == NO_LEG:
                break
            segment = segments.of_copy[copy]
            most += rows.first[segment + 1] - rows.first[segment]
            most += swap_rows.first[segment + 1] - swap_rows.first[segment]
    return most


@helper
def _fill(
    routes: Routes, segments: Segments, ends: Ends, entry_of_row: np.ndarray, cost: np.ndarray, matrix: Sparse
) -> int:
    """Returns the number of entries."""
    rows = segments.rows
    swap_rows = segments.swap_rows
    first, row, value = matrix
    size = 0
    for route in range(len(cost)):
        aircraft = routes.aircraft[route]
        end = routes.end[route]
        cost[route] = ends.cost[aircraft, end]
        for place in range(-1, ends.row.shape[2]):
            own_row = ends.convexity_row[aircraft] if place < 0 else ends.row[aircraft, end, place]
            if own_row >= 0:
                row[size] = own_row
                value[size] = 1
                size += 1
        for copy in routes.legs[route]:
            if copy == NO_LEG:
                break
            segment = segments.of_copy[copy]
            cost[route] += segments.cost[segment] + segments.slope[segment] * (copy - segments.first_copy[segment])
            cost[route] += assignment_cost(segments.assignments, segment, aircraft)
            size = _add_entries(rows, segment, first[route], size, entry_of_row, row, value)
            if segments.owner[segment] != aircraft:
                size = _add_entries(swap_rows, segment, first[route], size, entry_of_row, row, value)
        first[route + 1] = size
    return size


@helper
def _add_entries(
    source: Sparse, segment: int, first: int, size: int, entry_of_row: np.ndarray, row: np.ndarray, value: np.ndarray
) -> int:
    """Adds a segment's coefficients to the column that begins at entry `first`, and returns the new size."""
    for entry in range(source.first[segment], source.first[segment + 1]):
        if entry_of_row[source.row[entry]] < first:
            entry_of_row[source.row[entry]] = size
            row[size] = source.row[entry]
            value[size] = 0
            size += 1
        value[entry_of_row[source.row[entry]]] += source.value[entry]
    return size


@brief_kernel
def unseen(seen: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The places of the `keys` that are neither among those `seen` nor repeats. All are hashes already."""
    slots = 2
    while slots < 2 * (len(seen) + len(keys)):
        slots *= 2
    table = np.empty(slots, np.int64)
    is_full = np.zeros(slots, np.bool_)
    places = np.empty(len(keys), np.int64)
    count = 0
    for place in range(-len(seen), len(keys)):
        key = seen[place] if place < 0 else keys[place]
        slot = (key >> 24) & (slots - 1)  # the low bits of a product are the least mixed
        while is_full[slot] and table[slot] != key:
            slot = (slot + 1) & (slots - 1)
        if place >= 0 and not is_full[slot]:
            places[count] = place
            count += 1
        is_full[slot] = True
        table[slot] = key
    return places[:count]
