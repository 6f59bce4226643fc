"""Slow, obvious twins of the kernels, and tiny components to try them on."""

from collections import Counter
from itertools import takewhile

import numpy as np
from hypothesis import strategies as st

from flightrec.solver.formulation.components import Formulation
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.support.workers import Workers
from flightrec.testing import FEATURES, scenarios
from flightrec.turns.lookup import resolve_turns

# Ferries repeat, so even a tiny day has too many routes to list. The whole solver's properties cover them.
LISTABLE = [name for name in FEATURES if "ferr" not in name and name != "conflicts"]


def component_of(scenario, parameters=DEFAULTS, may_hold=False):
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario), may_hold=may_hold)
    return Formulation(instance, parameters).build(instance.types, Workers(1))


def sweeper_of(scenario, parameters=DEFAULTS):
    return component_of(scenario, parameters).aircraft.sweeper


@st.composite
def tiny_scenarios(draw, without=(), always=()):
    allowed = [name for name in LISTABLE if not any(word in name for word in without)]
    features = draw(st.lists(st.sampled_from(allowed), max_size=5, unique=True))
    return draw(scenarios(features=[*always, *features], min_flights=2, max_flights=3))


def some_duals(sweeper, seed):
    return np.random.default_rng(seed).integers(-30, 120, sweeper.space.row_count).astype(float)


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


def all_routes(sweeper):
    return {route for route in all_paths(sweeper) if keeps_resources(sweeper.space, route)}


def all_paths(sweeper):
    """Every path that an aircraft is not barred from, as (aircraft, copies, end node)."""
    return {
        (aircraft, copies, end)
        for fleet, network in zip(sweeper.space.layout.fleets, sweeper.networks, strict=True)
        for aircraft, start in zip(fleet.aircraft, network.start, strict=True)
        for copies, end in paths(network, start)
        if column(sweeper.space, (aircraft, copies, end))[0] < np.inf
    }


def assignment_cost(assignments, segment, aircraft):
    first, known, costs = assignments.personal
    personal = {known[entry]: costs[entry] for entry in range(first[segment], first[segment + 1])}
    by_kind = assignments.by_kind[assignments.offset[segment] + assignments.kind[aircraft]]
    return by_kind + personal.get(aircraft, assignments.stranger[segment])


def column(space, route):
    aircraft, copies, end = route
    segments, rows = space.segments, Counter({space.ends.convexity_row[aircraft]: 1})
    cost = space.ends.cost[aircraft, end]
    rows.update(row for row in space.ends.row[aircraft, end] if row >= 0)
    for copy in copies:
        segment = segments.of_copy[copy]
        cost += segments.cost[segment] + segments.slope[segment] * (copy - segments.first_copy[segment])
        cost += assignment_cost(segments.assignments, segment, aircraft)
        for table in [segments.rows] + [segments.swap_rows] * int(segments.owner[segment] != aircraft):
            for entry in range(table.first[segment], table.first[segment + 1]):
                rows[table.row[entry]] += table.value[entry]
    first, row, _ = space.totals.first_steps
    rows.update(row[first[aircraft] : first[aircraft + 1]])
    for run in space.totals.runs:
        for later in run[1:]:
            rows[later] += rows[later - 1]
    return cost, {row: value for row, value in rows.items() if value or not space.totals}


def keeps_resources(space, route):
    resources = space.resources
    tasks = [space.segments.task[segment] for segment in segments_of(space, route)]
    for resource in range(*resources.first[route[0] : route[0] + 2]):
        releasing = set(resources.release_task[slice(*resources.first_release[resource : resource + 2])])
        before = takewhile(lambda task: task not in releasing, tasks)  # noqa: B023
        if sum(resources.use[resources.measure[resource], task] for task in before) > resources.limit[resource]:
            return False
    return True


def value(space, route, duals):
    """The reduced cost, before the aircraft's own dual."""
    cost, rows = column(space, route)
    return (
        cost
        - sum(duals[row] * coefficient for row, coefficient in rows.items())
        + duals[space.ends.convexity_row[route[0]]]
    )


def least_values(sweeper, routes, duals):
    return np.array([min(value(sweeper.space, r, duals) for r in routes if r[0] == a) for a in sweeper.aircraft])


def as_tuples(routes):
    return [(int(a), tuple(int(c) for c in legs if c >= 0), int(end)) for a, legs, end in zip(*routes, strict=True)]


def as_arrays(space, routes):
    arrays = space.blank_routes(np.array([route[0] for route in routes]))
    for place, (_, copies, end) in enumerate(routes):
        arrays.legs[place, : len(copies)], arrays.end[place] = copies, end
    return arrays


def segments_of(space, route):
    return tuple(space.segments.of_copy[copy] for copy in route[1])


def repeats_a_task(space, route):
    jobs = [space.segments.job[segment] for segment in segments_of(space, route)]
    return len(set(jobs)) < len(jobs)
