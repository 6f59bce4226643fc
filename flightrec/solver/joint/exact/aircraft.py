"""Each aircraft as a flow over its fleet's network. The costs and the rows are the master's, so no rule is here."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import DEAD, Network, Routes, Sparse
from flightrec_kernels.columns import Ends, cost_routes

from flightrec.solver.formulation.components import Component
from flightrec.solver.instance.legs import NONE
from flightrec.solver.joint.exact.program import Program, Terms
from flightrec.solver.network.segments import minutes_of
from flightrec.solver.support import sparse


class Flown(NamedTuple):
    """A column that flies a leg."""

    column: int
    aircraft: int
    leg: int
    minute: int


def add_aircraft(program: Program, component: Component, usable: list[np.ndarray], budget: float) -> list[Flown]:
    """`usable` has each fleet's arcs. Those that cost an aircraft more than `budget` are left out."""
    space = component.aircraft.space
    master = component.master
    flows = _Flows(program, component, budget)
    for fleet, timetable, arcs in zip(space.layout.fleets, space.timetables, usable, strict=True):
        stops = _stops(timetable.network, arcs)
        for aircraft, start in zip(fleet.aircraft, timetable.network.start.tolist(), strict=True):
            space.layout.instance.check_clock()
            flows.add(aircraft, start, timetable.network, arcs, stops)
    for subproblem in master.subproblems:
        if subproblem is not component.aircraft:
            for paths in subproblem.paths_within(np.zeros(len(master.book)), np.inf, master.parameters.exact.most_arcs):
                columns = subproblem.columns(paths)
                for cost, rows in zip(columns.cost.tolist(), _listed(columns.matrix), strict=True):
                    program.column(cost, rows, whole=subproblem.is_integral)
    return flows.flown


class _Flows:
    """A state is a node, with those of the aircraft's resources that still hold."""

    def __init__(self, program: Program, component: Component, budget: float) -> None:
        self._program = program
        self._space = space = component.aircraft.space
        self._budget = budget
        self.flown: list[Flown] = []

        # A step goes into an equation that carries the total on, since it would count in every later row.
        self._row_for = list(range(space.row_count))
        first_steps = space.totals.first_steps
        given = np.bincount(first_steps.row, first_steps.value, space.row_count)
        for run in space.totals.runs:
            before: Terms = []
            for row in run:
                total = program.column(0, [(row, 1)])
                self._row_for[row] = program.equation([*before, (total, -1)], -given[row])
                before = [(total, 1)]

    def add(self, aircraft: int, start: list[int], network: Network, arcs: np.ndarray, stops: list[int]) -> None:
        program = self._program
        space = self._space
        resources = space.resources
        costs, entries = self._costs_and_entries(aircraft, network.copy[arcs], network.delay_cost[arcs])
        tasks = space.segments.task[space.segments.of_copy[network.copy[arcs]]].tolist()
        minutes = minutes_of(space.segments, network.copy[arcs]).tolist()
        heads = np.column_stack([network.head[arcs], network.private_head[arcs]]).tolist()
        leaving = defaultdict(list)
        for place, node in enumerate(network.tail[arcs].tolist()):
            if costs[place] <= self._budget and costs[place] < np.inf:
                leaving[node].append(place)
        own = range(resources.first[aircraft], resources.first[aircraft + 1])
        limit_row = {resource: program.row(upper=resources.limit[resource]) for resource in own}
        releases = {r: resources.release_task[resources.first_release[r] : resources.first_release[r + 1]] for r in own}
        state_row: dict[tuple[int, tuple[int, ...]], int] = {}
        waiting = []

        def move(cost: float, rows: Terms, nodes: list[int], held: tuple[int, ...], *, whole: bool) -> list[int]:
            """A column for each of the nodes that the aircraft may go on from."""
            states = [(stops[node], held) for node in nodes if stops[node] != DEAD]
            for state in states:
                if state not in state_row:
                    state_row[state] = program.equation()
                    waiting.append(state)
            return [program.column(cost, [*rows, (state_row[state], 1)], upper=1, whole=whole) for state in states]

        move(0, [(int(space.ends.convexity_row[aircraft]), 1)], start, tuple(own), whole=True)
        while waiting:
            node, held = state = waiting.pop()
            out: Terms = [(state_row[state], -1)]
            if node <= network.airports:
                ends = [(row, 1.0) for row in space.ends.row[aircraft, node].tolist() if row != NONE]
                program.column(space.ends.cost[aircraft, node], out + ends, upper=1)
                continue
            move(0, out, [network.stay[node]], held, whole=False)
            for place in leaving[node]:
                task = tasks[place]
                still = tuple(resource for resource in held if task not in releases[resource])
                used = [(limit_row[resource], resources.use[resources.measure[resource], task]) for resource in still]
                columns = move(costs[place], out + entries[place] + used, heads[place], still, whole=True)
                if (leg := int(space.layout.tasks.leg[task])) != NONE:
                    self.flown += [Flown(column, aircraft, leg, minutes[place]) for column in columns]

    def _costs_and_entries(
        self, aircraft: int, copies: np.ndarray, delay_cost: np.ndarray
    ) -> tuple[list[float], list[Terms]]:
        """Those of routes that do one copy each, and count for nothing else. The arcs' `delay_cost` has their risk."""
        space = self._space
        undelayed = space.segments.first_copy[space.segments.of_copy[copies]]
        routes = Routes(
            np.full(len(copies), aircraft, np.int32), undelayed.reshape(-1, 1), np.zeros(len(copies), np.int32)
        )
        ends = space.ends
        no_ends = Ends(np.full_like(ends.convexity_row, NONE), np.zeros_like(ends.cost), np.full_like(ends.row, NONE))
        cost, matrix = cost_routes(routes, space.segments, no_ends, space.row_count)
        entries = [[(self._row_for[row], value) for row, value in own] for own in _listed(matrix)]
        return (cost + delay_cost).tolist(), entries


def _stops(network: Network, arcs: np.ndarray) -> list[int]:
    """By node: the first from there on in its queue that one of the arcs leaves, or else the queue's end."""
    tails = set(network.tail[arcs].tolist())
    stops: list[int] = []
    for node, stay in enumerate(network.stay.tolist()):
        stops.append(node if node <= network.airports or node in tails else stops[stay])
    return stops


def _listed(matrix: Sparse) -> list[Terms]:
    listed: list[Terms] = [[] for _ in matrix.first[1:]]
    for item, row, value in zip(sparse.items(matrix).tolist(), matrix.row.tolist(), matrix.value.tolist(), strict=True):
        listed[item].append((row, value))
    return listed
