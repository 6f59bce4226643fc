"""The method of He et al. (2022): enumerate every route, price them by two rules, then solve over those chosen.

One thing is changed, in its favour: pricing includes the swap cap's dual, so that the LP ends at a true bound.
"""

import os
import time
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial

import highspy
import numpy as np

from bench.baselines.highs import GAP, add_columns, checked, new_model, solve_integer
from bench.baselines.outcome import Moment, Outcome
from bench.baselines.problem import NOBODY, Problem, Route, refuse_levers
from bench.baselines.route_trees import (
    BYTES_A_ROUTE,
    Timetable,
    Tree,
    entries_of,
    enumerate_routes,
    first_departure,
    price_routes,
)
from flightrec import Scenario

_TOLERANCE = 1e-6
_SHARE_FOR_THE_LP = 0.8  # of the time limit, so that a run that is cut short still ends in a plan
_PRIMAL_SIMPLEX = 4
_DUAL_SIMPLEX = 1


class _Stopped(Exception):
    """Its argument is the status."""


def solve_by_enumeration(
    scenario: Scenario, *, time_limit: float = 600.0, memory_gb: float = 4.0, threads: int | None = None
) -> Outcome:
    began = time.perf_counter()
    # Enumeration flies each leg as early as it can, and a limit may call for waiting.
    refuse_levers(scenario._day, airport_limits=scenario._day.slots)
    problem = Problem(scenario)
    table = _timetable(problem)
    with ThreadPoolExecutor(threads or os.cpu_count()) as pool:
        try:
            trees = _enumerate(problem, table, pool, int(memory_gb * 1e9 / BYTES_A_ROUTE), began + time_limit)
        except _Stopped as stop:
            return Outcome(status=stop.args[0], seconds=time.perf_counter() - began)
        phases = {"enumeration": time.perf_counter() - began, "lp": 0.0, "pricing": 0.0}
        rotations = {aircraft: _repaired_rotation(problem, table, aircraft) for aircraft in range(len(trees))}
        master = _Master(problem, threads)
        master.add([*rotations.items(), *((aircraft, []) for aircraft in rotations)])
        first_cost = problem.cost(rotations)
        bound = 0.0
        converged = False
        trace = []
        while not converged and (lp_began := time.perf_counter()) < began + _SHARE_FOR_THE_LP * time_limit:
            value, duals = master.solve_relaxation()
            pricing_began = time.perf_counter()
            priced = list(pool.map(partial(_price, master, duals), rotations, trees))
            bound = max(bound, value + sum(min(0, least) for least, _ in priced))
            converged = not master.add([column for _, columns in priced for column in columns])
            phases["lp"] += pricing_began - lp_began
            phases["pricing"] += time.perf_counter() - pricing_began
            trace.append(Moment(time.perf_counter() - began, first_cost, bound))

    integer_began = time.perf_counter()
    checked(master.model.setOptionValue("simplex_strategy", _DUAL_SIMPLEX))
    solution, finished, improvements = solve_integer(master.model, began, began + time_limit)
    routes = rotations if solution is None else min(master.routes(solution), rotations, key=problem.cost)
    cost = problem.cost(routes)
    unproven = "unproven" if converged and finished else "time_limit"
    return Outcome(
        status="optimal" if cost - bound <= GAP * cost else unproven,
        plan=problem.plan(routes),
        cost=cost,
        lower_bound=min(bound, cost),
        relaxation=value if converged else None,
        size=sum(len(tree.legs) for tree in trees),
        trace=trace + [Moment(moment.seconds, min(moment.cost, first_cost), bound) for moment in improvements],
        phases=phases | {"integer": time.perf_counter() - integer_began},
        seconds=time.perf_counter() - began,
    )


def _timetable(problem: Problem) -> Timetable:
    leaving = np.lexsort((-problem.latest, problem.origin))
    first_leaving = np.searchsorted(problem.origin[leaving], np.arange(len(problem.needed) + 1))
    return Timetable(leaving, first_leaving, *(getattr(problem, name) for name in Timetable._fields[2:]))


def _groundings(problem: Problem, aircraft: int) -> np.ndarray:
    return np.array(problem.groundings(aircraft), np.int64).reshape(-1, 2)


def _enumerate(problem: Problem, table: Timetable, pool: Executor, room: int, deadline: float) -> list[Tree]:
    counts: list[int] = []

    def routes_of(aircraft: int) -> Tree:
        if time.perf_counter() > deadline:
            raise _Stopped("time_limit")
        tree = Tree.empty(max(0, room - sum(counts)))  # pages that stay untouched cost no memory
        start = problem.first_station[aircraft], problem.landed[aircraft], problem.first_follower[aircraft]
        count = enumerate_routes(table, _groundings(problem, aircraft), *start, tree)
        counts.append(room if count < 0 else count)
        if count < 0 or sum(counts) > room:
            raise _Stopped("memory_limit")
        for array in tree:
            array.resize(count, refcheck=False)
        return tree

    return list(pool.map(routes_of, range(len(problem.aircraft))))


def _repaired_rotation(problem: Problem, table: Timetable, aircraft: int) -> Route:
    """Its own flights in order, less those that it can no longer fly."""
    station = problem.first_station[aircraft]
    landed = problem.landed[aircraft]
    follower = problem.first_follower[aircraft]
    groundings = _groundings(problem, aircraft)
    route = []
    for flight in np.flatnonzero(problem.owner == aircraft).tolist():
        if problem.origin[flight] != station or problem.flights[flight].type != problem.aircraft[aircraft].type:
            continue
        if (departure := first_departure(table, groundings, flight, landed, bool(flight == follower))) >= 0:
            route.append((flight, departure))
            station = problem.destination[flight]
            follower = problem.follower[flight]
            landed = departure + problem.block[flight]
    return route


class _Master:
    """Rows: flights, stations at the end, aircraft, the swap cap. Columns: cancellations, shortfalls, routes."""

    def __init__(self, problem: Problem, threads: int | None) -> None:
        self.problem = problem
        settings = problem.day.settings
        flights = len(problem.flights)
        stations = len(problem.needed)
        aircraft = len(problem.aircraft)
        self.first_station = flights
        self.first_aircraft = flights + stations
        self.swap_row = flights + stations + aircraft
        cap = np.inf if settings.max_swaps is None else settings.max_swaps
        self.model = new_model(
            np.r_[np.ones(flights), problem.needed, np.ones(aircraft), -np.inf],
            np.r_[np.ones(flights), np.full(stations, np.inf), np.ones(aircraft), cap],
            threads,
        )
        checked(self.model.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX))
        shortfalls = np.r_[problem.cancel_cost, np.full(stations, settings.costs.imbalance)]
        add_columns(self.model, shortfalls, np.arange(flights + stations)[:, None])
        self.columns: dict[tuple[int, tuple[tuple[int, int], ...]], None] = {}  # an ordered set

    def add(self, columns: list[tuple[int, Route]]) -> int:
        """Returns how many were new."""
        new = [key for key in dict.fromkeys((a, tuple(route)) for a, route in columns) if key not in self.columns]
        self.columns |= dict.fromkeys(new)
        rows = np.full((len(new), 3 + max((len(legs) for _, legs in new), default=0)), -1)
        values = np.ones(rows.shape)
        costs = []
        for line, (aircraft, legs) in enumerate(new):
            route = list(legs)
            values[line, 0] = swaps = len(self.problem.swaps(aircraft, route))
            rows[line, : 3 + len(route)] = [
                self.swap_row if swaps else -1,
                self.first_aircraft + aircraft,
                self.first_station + self.problem.last_station(aircraft, route),
                *(flight for flight, _ in route),
            ]
            costs.append(self.problem.route_cost(aircraft, route))
        if new:
            add_columns(self.model, costs, rows, values)
        return len(new)

    def solve_relaxation(self) -> tuple[float, np.ndarray]:
        checked(self.model.run())
        if self.model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError("HiGHS did not solve the master")
        return self.model.getInfo().objective_function_value, np.array(self.model.getSolution().row_dual)

    def routes(self, solution: np.ndarray) -> dict[int, Route]:
        chosen = zip(self.columns, solution[self.first_aircraft :], strict=True)
        return {aircraft: list(legs) for (aircraft, legs), used in chosen if used}


def _price(master: _Master, duals: np.ndarray, aircraft: int, tree: Tree) -> tuple[float, list[tuple[int, Route]]]:
    """The aircraft's least reduced cost, and the route that each selection rule picks, where it would help."""
    problem = master.problem
    swapped = (problem.owner != aircraft) & (problem.owner != NOBODY)
    flying = problem.delay_cost * (problem.earliest - problem.scheduled) - duals[: master.first_station]
    flying += swapped * (problem.swap_cost - duals[master.swap_row])
    ending = problem.day.settings.costs.position * (problem.destination != problem.end_station[aircraft])
    ending = ending - duals[master.first_station + problem.destination] - duals[master.first_aircraft + aircraft]
    least, least_at, least_mean, least_mean_at = price_routes(tree, flying, problem.delay_cost, ending)
    columns = []
    for value, route in ((least, least_at), (least_mean, least_mean_at)):
        if value < -_TOLERANCE:
            entries = entries_of(tree, route)
            flights = tree.flight[entries]
            departures = problem.earliest[flights] + tree.wait[entries]
            columns.append((aircraft, list(zip(flights.tolist(), departures.tolist(), strict=True))))
    return least, columns
