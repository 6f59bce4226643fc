"""Slow, obvious twins of the kernels, and tiny parts to try them on."""

from collections import Counter

import numpy as np
from hypothesis import strategies as st

from flightrec.solver.columns import blank_routes
from flightrec.solver.problem import read_problem
from flightrec.solver.solve import prepare_pricing
from flightrec.solver.workers import Workers
from flightrec.testing import FEATURES, scenarios
from flightrec.turns.lookup import resolve_turns

# Ferries repeat, so even a tiny day has too many routes to list. The whole solver's properties cover them.
LISTABLE = [name for name in FEATURES if "ferr" not in name and name != "conflicts"]


def pricing_of(scenario, threads=1):
    problem = read_problem(scenario.flights, scenario._day, resolve_turns(scenario))
    return prepare_pricing(problem, problem.types, Workers(threads))


@st.composite
def tiny_scenarios(draw, without=()):
    allowed = [name for name in LISTABLE if not any(word in name for word in without)]
    features = draw(st.lists(st.sampled_from(allowed), max_size=5, unique=True))
    return draw(scenarios(features=features, min_flights=2, max_flights=3))


def some_duals(pricing, seed):
    return np.random.default_rng(seed).integers(-30, 120, len(pricing.part.rows.lower)).astype(float)


def paths(network, nodes):
    """Every way from these nodes to an end, as (copies, end node)."""
    found = set()
    for node in nodes:
        while node > network.airports:
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                onward = paths(network, (network.head[arc], network.private_head[arc]))
                found |= {((int(network.copy[arc]), *copies), end) for copies, end in onward}
            node = network.stay[node]
        if node:
            found.add(((), int(node)))
    return found


def all_routes(pricing):
    """Every path that an aircraft is not barred from, as (aircraft, copies, end node)."""
    return {
        (aircraft, copies, end)
        for fleet, network in zip(pricing.part.fleets, pricing.networks, strict=True)
        for aircraft, start in zip(fleet.aircraft, network.start, strict=True)
        for copies, end in paths(network, start)
        if column(pricing.part, (aircraft, copies, end))[0] < np.inf
    }


def column(part, route):
    aircraft, copies, end = route
    segments, rows = part.segments, Counter({aircraft: 1})
    cost = part.ends.cost[aircraft, end]
    if part.ends.row[aircraft, end] >= 0:
        rows[part.ends.row[aircraft, end]] += 1
    for copy in copies:
        segment = segments.of_copy[copy]
        cost += segments.cost[segment] + segments.slope[segment] * (copy - segments.first_copy[segment])
        cost += segments.fit[segments.fit_offset[segment] + aircraft]
        for table in [segments.rows] + [segments.swap_rows] * int(segments.owner[segment] != aircraft):
            for entry in range(table.first[segment], table.first[segment + 1]):
                rows[table.row[entry]] += table.value[entry]
    return cost, rows


def value(part, route, duals):
    """The reduced cost, before the aircraft's own dual."""
    cost, rows = column(part, route)
    return cost - sum(duals[row] * coefficient for row, coefficient in rows.items()) + duals[route[0]]


def least_values(pricing, routes, duals):
    return np.array([min(value(pricing.part, r, duals) for r in routes if r[0] == a) for a in pricing.aircraft])


def as_tuples(routes):
    return [(int(a), tuple(int(c) for c in legs if c >= 0), int(end)) for a, legs, end in zip(*routes, strict=True)]


def as_arrays(routes, width):
    arrays = blank_routes(np.array([route[0] for route in routes]), width)
    for place, (_, copies, end) in enumerate(routes):
        arrays.legs[place, : len(copies)], arrays.end[place] = copies, end
    return arrays


def segments_of(part, route):
    return tuple(part.segments.of_copy[copy] for copy in route[1])


def repeats_a_task(part, route):
    tasks = [part.segments.task[segment] for segment in segments_of(part, route)]
    return len(set(tasks)) < len(tasks)
