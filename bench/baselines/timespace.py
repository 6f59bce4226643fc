"""The time-space network as one HiGHS integer program. Delays come in steps, so its optimum bounds no other plan.

Swap costs make each aircraft a commodity of its own. To keep the model small, an aircraft has only the arcs that it
can reach, and joins one anonymous flow for its fleet as soon as nothing ahead depends on which aircraft it is.
"""

import time
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bench.baselines.highs import add_columns, new_model, solve_integer
from bench.baselines.network import Network, build_network
from bench.baselines.outcome import Outcome
from bench.baselines.problem import NOBODY, Problem, Route
from flightrec import Scenario


class _Flows(NamedTuple):
    """Columns. Each takes one unit from the row `source` to the row `target`."""

    source: np.ndarray
    target: np.ndarray
    flight: np.ndarray
    departure: np.ndarray
    swap: np.ndarray
    cost: np.ndarray


def solve_timespace(
    scenario: Scenario, *, step: int = 30, time_limit: float = 600.0, threads: int | None = None
) -> Outcome:
    began = time.perf_counter()
    problem = Problem(scenario)
    flights = len(problem.flights)
    stations = len(problem.needed)
    settings = problem.day.settings
    slot_limits = _slot_limits(problem)
    # Rows: flights, stations at the end, airport slots, the swap cap, then the nodes of every flow.
    swap_row = flights + stations + len(slot_limits)
    flows, first_rows, rows = _all_flows(problem, step, swap_row + 1)
    supply = -np.bincount(list(first_rows.values()), minlength=rows)[swap_row + 1 :]
    cap = np.inf if settings.max_swaps is None else settings.max_swaps
    model = new_model(
        np.r_[np.ones(flights), problem.needed, np.full(len(slot_limits) + 1, -np.inf), supply],
        np.r_[np.ones(flights), np.full(stations, np.inf), slot_limits, cap, supply],
        threads,
    )
    slot_rows, slot_uses = _slot_entries(problem, flows, flights + stations)
    entries = np.c_[flows.source, flows.target, flows.flight, np.where(flows.swap, swap_row, -1), slot_rows]
    add_columns(model, flows.cost, entries, np.c_[np.tile([-1, 1, 1, 1], (len(entries), 1)), slot_uses])
    shortfalls = np.r_[problem.cancel_cost, np.full(stations, settings.costs.imbalance)]
    add_columns(model, shortfalls, np.arange(flights + stations)[:, None])
    built = time.perf_counter()

    solution, proven, trace = solve_integer(model, began, began + time_limit)
    routes = None if solution is None else _follow(flows, solution[: len(entries)], first_rows)
    return Outcome(
        status="optimal_in_steps" if proven else "time_limit",
        plan=None if routes is None else problem.plan(routes),
        cost=None if routes is None else problem.cost(routes),
        size=model.getNumCol(),
        trace=trace,
        phases={"build": built - began, "integer": time.perf_counter() - built},
        seconds=time.perf_counter() - began,
    )


def _all_flows(problem: Problem, step: int, rows: int) -> tuple[_Flows, dict[int, int], int]:
    parts = []
    first_rows = dict[int, int]()
    for fleet in sorted({one.type for one in problem.aircraft}):
        aircraft = [number for number, one in enumerate(problem.aircraft) if one.type == fleet]
        flights = [number for number, flight in enumerate(problem.flights) if flight.type == fleet]
        flows, starts, rows = _fleet_flows(problem, build_network(problem, aircraft, flights, step), rows)
        parts.append(flows)
        first_rows |= starts
    return _Flows(*map(np.concatenate, zip(*parts, strict=True))), first_rows, rows


def _fleet_flows(problem: Problem, network: Network, first_row: int) -> tuple[_Flows, dict[int, int], int]:
    """Arrays here have a line for each arc or node, and a column for each aircraft and then the anonymous flow."""
    aircraft = list(network.first_node)
    source = network.source
    target = network.target
    flown = network.flight != NOBODY

    def of_flight(values: np.ndarray, on_the_ground: float) -> np.ndarray:
        return np.append(values, on_the_ground)[network.flight]

    owner = of_flight(problem.owner, NOBODY)
    arrival = network.departure + of_flight(problem.block, 0)
    own = np.c_[owner[:, None] == np.array(aircraft), np.zeros(len(owner), bool)]
    barred = np.zeros_like(own)
    away = np.zeros_like(own)
    is_last = np.isin(np.arange(network.nodes), list(network.last_node.values()))
    for column, number in enumerate(aircraft):
        for begin, end in problem.groundings(number):
            barred[:, column] |= flown & (network.departure < end) & (arrival > begin)
        if problem.day.settings.costs.position:
            away[:, column] = is_last[target] & (target != network.last_node.get(int(problem.end_station[number])))

    # `tied`: the anonymous flow could do something ahead that this aircraft cannot. `named`: that, or an own flight.
    reached, tied, named = np.zeros((3, network.nodes, len(aircraft) + 1), bool)
    reached[list(network.first_node.values()), np.arange(len(aircraft))] = True
    for arc in range(len(source)):
        reached[target[arc]] |= reached[source[arc]] & ~barred[arc]
    for arc in reversed(range(len(source))):
        tied[source[arc]] |= barred[arc] | away[arc] | tied[target[arc]]
        named[source[arc]] |= own[arc] | named[target[arc]] | tied[source[arc]]
    present = reached & named
    present[:, -1] = reached.any(axis=1) & ~is_last

    row = first_row + np.cumsum(present).reshape(present.shape) - 1
    row[list(network.last_node.values()), -1] = len(problem.flights) + np.array(list(network.last_node))
    row = np.where(present, row, row[:, -1:])
    usable = present[source] & ~barred & reached[target].any(axis=1, keepdims=True)
    needs_name = own | named[target] | tied[source]
    needs_name[:, -1] = True
    arcs, columns = np.nonzero(usable & needs_name)
    joins = np.zeros_like(present)
    np.logical_or.at(joins, source, usable & ~needs_name)
    nodes, joiners = np.nonzero(joins)

    swap = (owner[arcs] != NOBODY) & ~own[arcs, columns]
    delay = of_flight(problem.delay_cost, 0) * (network.departure - of_flight(problem.scheduled, 0))
    cost = delay[arcs] + swap * of_flight(problem.swap_cost, 0)[arcs]
    flows = _Flows(
        source=np.r_[row[source[arcs], columns], row[nodes, joiners]],
        target=np.r_[row[target[arcs], columns], row[nodes, -1]],
        flight=np.r_[network.flight[arcs], np.full(len(nodes), NOBODY)],
        departure=np.pad(network.departure[arcs], (0, len(nodes))),
        swap=np.pad(swap, (0, len(nodes))),
        cost=np.pad(cost + away[arcs, columns] * problem.day.settings.costs.position, (0, len(nodes))),
    )
    starts = {number: int(row[network.first_node[number], column]) for column, number in enumerate(aircraft)}
    return flows, starts, first_row + int(present.sum())


def _slot_limits(problem: Problem) -> list[int]:
    """What past flights leave of each."""
    limits = []
    for slot in problem.day.slots:
        left = [f.left for f in problem.day.past if f.origin == slot.airport and slot.kind != "arrival_limit"]
        came = [f.landed for f in problem.day.past if f.destination == slot.airport and slot.kind != "departure_limit"]
        limits.append(max(0, slot.limit - sum(slot.start <= moment < slot.end for moment in left + came)))
    return limits


def _slot_entries(problem: Problem, flows: _Flows, first_row: int) -> tuple[np.ndarray, np.ndarray]:
    """For each column, the rows of the slots that it uses, and how many times it uses each."""
    copies, copy_of = np.unique(np.c_[flows.flight, flows.departure], axis=0, return_inverse=True)
    by_airport = defaultdict(list)
    for row, slot in enumerate(problem.day.slots, start=first_row):
        by_airport[slot.airport].append((row, slot))
    uses: list[dict[int, int]] = [defaultdict(int) for _ in copies]
    for used, (number, departure) in zip(uses, copies.tolist(), strict=True):
        if number == NOBODY:
            continue
        flight = problem.flights[number]
        leaves = departure + problem.day.start
        for airport, moment, exempt in (
            (flight.origin, leaves, "arrival_limit"),
            (flight.destination, leaves + flight.block, "departure_limit"),
        ):
            for row, slot in by_airport[airport]:
                if slot.kind != exempt and slot.start <= moment < slot.end:
                    used[row] += 1
    rows, counts = np.full((2, len(copies), max(map(len, uses))), -1)
    for line, used in enumerate(uses):
        rows[line, : len(used)] = list(used)
        counts[line, : len(used)] = list(used.values())
    return rows[copy_of.ravel()], counts[copy_of.ravel()]


def _follow(flows: _Flows, solution: np.ndarray, first_rows: dict[int, int]) -> dict[int, Route]:
    """Walk each aircraft along the flow, using it up."""
    onward: dict[int, list[int]] = defaultdict(list)
    for column in np.flatnonzero(solution).tolist():
        onward[flows.source[column]] += [column] * solution[column]
    routes: dict[int, Route] = {}
    for aircraft, row in first_rows.items():
        routes[aircraft] = []
        while onward[row]:
            column = onward[row].pop()
            if flows.flight[column] != NOBODY:
                routes[aircraft].append((int(flows.flight[column]), int(flows.departure[column])))
            row = flows.target[column]
    return routes
