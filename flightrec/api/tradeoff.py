"""Cost against punctuality or swaps: the same solve under ever tighter caps on the count."""

import math
import time
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Literal

import numpy as np

from flightrec.api.options import check_options
from flightrec.api.outcome import result_of
from flightrec.api.recover import recover
from flightrec.api.result import Result
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.settings import Costs
from flightrec.solver import CappedSolves, with_capped_solves

_MEASURES = {"on_time": "late", "swaps": "swapped"}
_ROUNDING = 1e-12  # relative: costs that are summed in another order are still the same

_Solve = Callable[[int, float], Result | None]  # under a cap, by a deadline


def tradeoff(
    scenario: Scenario,
    *,
    against: Literal["on_time", "swaps"] = "on_time",
    max_points: int = 20,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
) -> list[Result]:
    """Find the plans that no other beats in both cost and the number of late, or swapped, flights.

    With passengers or crews, each point is a search of its own, so only those with the status "optimal" are proven
    unbeaten.

    Args:
        scenario: The problem to solve.
        against: "on_time" counts the flights that are late or cancelled, and "swaps" those on another tail than
            planned.
        max_points: The most plans, from 2 up. If there may be more, they are spread evenly between the two extremes.
        time_limit: Seconds for all of them together, or None for no limit.
        gap: The relative gap at which each solve stops.
        threads: The most threads to use. None is one for each core.

    Returns:
        The results, cheapest first. From the second on, each one's scenario has a side constraint that caps the count.

    Raises:
        InputError: `against` is unknown, `max_points` is out of range, or as for `recover`.
        TypeError: `scenario` is not a `Scenario`.
        RuntimeError: HiGHS fails, or the checker refuses the solver's plan. Either is a bug to report.
    """
    check_options(scenario, max_points=max_points, time_limit=time_limit, gap=gap, threads=threads)
    if against not in _MEASURES:
        raise InputError(Fault("is nothing to trade cost against", value=against, fix="Give on_time or swaps"))
    measure = _MEASURES[against]
    seconds = math.inf if time_limit is None else time_limit
    found = [recover(scenario, time_limit=seconds / 3, gap=gap, threads=threads)]
    deadline = time.perf_counter() + seconds - found[0].seconds["total"]
    most = _count(found[0], measure)
    if most and found[0].status != "interrupted":
        fewest = _fewest_late(found[0], seconds / 6, threads) if measure == "late" and most >= max_points else 0
        caps = np.unique(np.linspace(fewest, most, max_points).round().astype(int))[::-1].tolist()
        descent = _Descent(found, measure, gap, deadline)
        if scenario._day.passengers or scenario._day.crews:
            descent.run(partial(descent.solve_afresh, threads), caps)
        else:
            with_capped_solves(
                descent.capped(caps[0]),
                descent.name,
                threads,
                lambda solves: descent.run(partial(descent.solve_again, solves), caps),
            )
    return _non_dominated(found, measure)[:max_points]


class _Descent:
    """Adds a plan to `found` for each cap. A plan is known to be non-dominated once one fewer is known to cost more."""

    def __init__(self, found: list[Result], measure: str, gap: float, deadline: float) -> None:
        self._found = found
        self._scenario = found[0].scenario
        self._measure = measure
        self._gap = gap
        self._deadline = deadline
        self._known: dict[int, Result | None] = {}
        self._is_interrupted = False
        self.name = f"at most so many {measure}"
        while self.name in {side.name for side in self._scenario._day.constraints}:
            self.name += "'"

    def capped(self, cap: int) -> Scenario:
        flights = {self._measure: list(self._scenario._day.open)}
        return self._scenario.constrain(self.name, at_most=cap, **flights)  # type: ignore[arg-type]

    def solve_again(self, solves: CappedSolves, cap: int, deadline: float) -> Result | None:
        outcome = solves.solve(cap, self._gap, deadline)
        return result_of(self.capped(cap), outcome, self._gap) if outcome else None

    def solve_afresh(self, threads: int | None, cap: int, deadline: float) -> Result | None:
        """The aircraft's master, which `solve_again` reuses, knows nothing of passengers or crews."""
        seconds = deadline - time.perf_counter()
        if seconds <= 0 or self._is_interrupted:
            return None
        try:
            result = recover(self.capped(cap), time_limit=seconds, gap=self._gap, threads=threads)
        except InputError:  # the scenario itself has been solved, so it is the cap that leaves no plan
            return None
        except KeyboardInterrupt:
            self._is_interrupted = True
            return None
        self._is_interrupted = result.status == "interrupted"
        return result

    def run(self, solve: _Solve, caps: list[int]) -> None:
        found = self._found
        for place, cap in enumerate(caps):
            if place and cap >= _count(found[-1], self._measure):
                continue
            solves_left = len(caps) - place
            point = self._under(solve, cap, solves_left) if place else found[0]
            while point:
                found.append(point)
                tighter = self._under(solve, _count(point, self._measure) - 1, solves_left)
                point = tighter if tighter and _is_no_dearer(tighter, point) else None

    def _under(self, solve: _Solve, cap: int, solves_left: int) -> Result | None:
        if cap >= 0 and cap not in self._known:
            now = time.perf_counter()
            self._known[cap] = solve(cap, now + (self._deadline - now) * min(1, 2 / solves_left))
        return self._known.get(cap)


def _is_no_dearer(result: Result, other: Result) -> bool:
    return result.cost <= other.cost + _ROUNDING * abs(other.cost)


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
        aircraft=scenario.aircraft.drop_columns(["hourly_cost"]),
        passengers={"rebook": False},
        ferries=scenario.ferries.drop_columns(["cost"]),
        announced=cheapest.plan,  # a valid start, whatever the locks
        costs={kind.name: float(kind.name == "late") for kind in fields(Costs)},
    )
    return round(recover(punctual, time_limit=seconds, threads=threads).cost)


def _non_dominated(found: list[Result], measure: str) -> list[Result]:
    front: list[tuple[int, Result]] = []
    for _, count, _, result in sorted((r.cost, _count(r, measure), place, r) for place, r in enumerate(found)):
        if not front or count < front[-1][0]:
            if front and _is_no_dearer(result, front[-1][1]):
                front.pop()
            front.append((count, result))
    return [result for _, result in front]
