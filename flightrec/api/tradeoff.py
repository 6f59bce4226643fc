"""Cost against punctuality or swaps: the same solve under ever tighter caps on the count."""

import math
import time
from contextlib import closing
from dataclasses import fields
from typing import Literal

import numpy as np

from flightrec.api.options import check_options
from flightrec.api.outcome import result_of
from flightrec.api.recover import recover
from flightrec.api.result import Result
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.settings import Costs
from flightrec.solver.capped import CappedSolves
from flightrec.solver.problem import read_problem
from flightrec.solver.supervision import Supervisor
from flightrec.solver.workers import Workers, available_cores
from flightrec.turns.lookup import resolve_turns

_MEASURES = {"on_time": "late", "swaps": "swapped"}


def tradeoff(
    scenario: Scenario,
    *,
    against: Literal["on_time", "swaps"] = "on_time",
    max_points: int = 20,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
) -> list[Result]:
    """The plans that no other beats in both cost and the number of late, or swapped, flights. Cheapest first.

    If there may be more than `max_points`, they are spread evenly between the two extremes. `time_limit` is for all of
    them together. From the second on, each result's scenario has a side constraint that caps the count.
    """
    check_options(scenario, max_points=max_points, time_limit=time_limit, gap=gap, threads=threads)
    if against not in _MEASURES:
        raise InputError(Fault("is nothing to trade cost against", value=against, fix="Give on_time or swaps"))
    measure, seconds = _MEASURES[against], math.inf if time_limit is None else time_limit
    found = [recover(scenario, time_limit=seconds / 3, gap=gap, threads=threads)]
    deadline, most = time.perf_counter() + seconds - found[0].seconds["total"], _count(found[0], measure)
    if most and found[0].status != "interrupted":
        fewest = _fewest_late(found[0], seconds / 6, threads) if measure == "late" and most >= max_points else 0
        caps = np.unique(np.linspace(fewest, most, max_points).round().astype(int))[::-1].tolist()
        with closing(Workers(threads or available_cores())) as workers:
            Supervisor(workers).run(lambda: _descend(found, measure, caps, gap, workers, deadline), lambda: None)
    return _non_dominated(found, measure)[:max_points]


def _descend(found: list[Result], measure: str, caps: list[int], gap: float, workers: Workers, deadline: float) -> None:
    """Adds a plan for each cap. A plan is known to be non-dominated once one fewer is known to cost more."""
    scenario, name = found[0].scenario, f"at most so many {measure}"
    while name in {side.name for side in scenario._day.constraints}:
        name += "'"

    def capped(cap: int) -> Scenario:
        return scenario.constrain(name, at_most=cap, **{measure: list(scenario._day.open)})  # type: ignore[arg-type]

    loose = capped(caps[0])
    solves = CappedSolves(read_problem(loose.flights, loose._day, resolve_turns(loose)), name, caps[0], workers)
    known: dict[int, Result | None] = {}

    def under(cap: int, solves_left: int) -> Result | None:
        if cap not in known:
            began = time.perf_counter()
            workers.deadline = began + (deadline - began) * min(1, 2 / solves_left)
            workers.seconds.clear()
            solve = solves.solve(cap, gap) if cap >= 0 and workers.remaining() > 0 else None
            known[cap] = result_of(capped(cap), solve, workers, gap, began) if solve and solve.cost < math.inf else None
        return known[cap]

    for place, cap in enumerate(caps):
        if place and cap >= _count(found[-1], measure):
            continue
        point = under(cap, len(caps) - place) if place else found[0]
        while point:
            found.append(point)
            tighter = under(_count(point, measure) - 1, len(caps) - place)
            point = tighter if tighter and tighter.cost <= point.cost + 1e-6 else None


def _count(result: Result, measure: str) -> int:
    rows = result.plan.select(["status", "delay", "tail", "planned_tail"]).to_pylist()
    if measure == "late":
        return sum(
            row["status"] == "cancelled" or (row["delay"] or 0) > result.scenario.settings.on_time for row in rows
        )
    return sum(row["status"] == "flown" and row["planned_tail"] not in (None, row["tail"]) for row in rows)


def _fewest_late(cheapest: Result, seconds: float, threads: int | None) -> int:
    """By a solve in which nothing else costs anything."""
    scenario = cheapest.scenario
    punctual = scenario.replace(
        flights=scenario.flights.drop_columns(["delay_cost", "cancel_cost", "swap_cost"]),
        ferries=scenario.ferries.drop_columns(["cost"]),
        announced=cheapest.plan,  # a valid start, whatever the locks
        costs={kind.name: float(kind.name == "late") for kind in fields(Costs)},
    )
    return round(recover(punctual, time_limit=seconds, threads=threads).cost)


def _non_dominated(found: list[Result], measure: str) -> list[Result]:
    front: list[tuple[int, Result]] = []
    for _, count, _, result in sorted(
        (round(r.cost, 6), _count(r, measure), place, r) for place, r in enumerate(found)
    ):
        if not front or count < front[-1][0]:
            front.append((count, result))
    return [result for _, result in front]
