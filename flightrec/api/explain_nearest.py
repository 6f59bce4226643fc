"""Comparing a new plan with a given one, and taking out the differences that gain nothing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pyarrow as pa

from flightrec.api.recover import recover
from flightrec.api.result import Result
from flightrec.plan.changes import list_changes
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import read_decisions
from flightrec.plan.tabulating import Routes, tabulate
from flightrec.scenario.day import Announcement, Day
from flightrec.scenario.errors import InputError

_ROUNDING = 1e-12  # relative


def nearest_plan(
    result: Result, given: pa.Table, *, time_limit: float | None, threads: int | None
) -> tuple[pa.Table, float]:
    """A plan that costs no more than the result's and differs little from `given`, with its cost."""
    day = result.scenario._day
    turns = result.turns
    prices = result.scenario.settings.costs
    plan, cost = _put_back(day, turns, given, result.plan)
    changes = len(differences(day, given, plan))
    spent = result.seconds["total"]
    seconds = min(max(2, 3 * spent), math.inf if time_limit is None else time_limit - spent)
    if changes <= 1 or result.status != "optimal" or seconds <= 0 or (day.announced and prices.change):
        return plan, cost
    # A second solve, so that the token price of a change stays out of the first one's cost and bound.
    token = min((price for price in (prices.delay, prices.swap) if price > 0), default=abs(cost) or 1) / 1000
    anchored = result.scenario.replace(
        announced=tabulate(day, read_decisions(day, given).routes), costs={"change": token}
    )
    with suppress(InputError):  # it may find no plan in the time
        other = recover(anchored, time_limit=seconds, gap=0, threads=threads).plan
        other_cost = check_plan(day, other, turns).cost
        if other_cost <= cost + _ROUNDING * abs(cost) and len(differences(day, given, other)) < changes:
            return other, other_cost
    return plan, cost


def _put_back(day: Day, turns: pa.Table, given: pa.Table, found: pa.Table) -> tuple[pa.Table, float]:
    """`found`, with each group of aircraft put back on its `given` routes where that is valid and no dearer."""
    old = read_decisions(day, given).routes
    routes = read_decisions(day, found).routes
    plan = found
    cost = check_plan(day, found, turns).cost
    groups = list(_differing_groups(old, routes))
    # Most groups can be put back, so halving needs far fewer checks than trying each.
    waiting = [groups] if groups else []
    while waiting:
        tried = waiting.pop()
        restored = routes | {tail: old[tail] for group in tried for tail in group}
        candidate = tabulate(day, restored)
        verdict = check_plan(day, candidate, turns)
        if verdict.valid and verdict.cost <= cost + _ROUNDING * abs(cost):
            routes = restored
            plan = candidate
            cost = verdict.cost
        elif len(tried) > 1:
            waiting += [tried[: len(tried) // 2], tried[len(tried) // 2 :]]
    return plan, cost


def differences(day: Day, given: pa.Table, plan: pa.Table) -> pa.Table:
    """The flights and ferries that `plan` changes in `given`."""
    routes = read_decisions(day, given).routes
    before = dict.fromkeys(day.open, Announcement(None, None))
    before |= {
        leg.name: Announcement(tail, leg.departure) for tail, legs in routes.items() for leg in legs if leg.flight
    }
    changes = list_changes(replace(day, announced=before), plan, tabulate(day, routes))
    return changes.rename_columns([name.replace("announced", "given") for name in changes.column_names])


def _differing_groups(old: Routes, new: Routes) -> Iterator[set[str]]:
    """The tails whose routes differ, in groups that pass flights only among themselves."""
    differing = [tail for tail in old if [leg[1:] for leg in old[tail]] != [leg[1:] for leg in new[tail]]]
    fliers = defaultdict(set)
    for tail in differing:
        for leg in (*old[tail], *new[tail]):
            fliers[leg.flight or tail].add(tail)
    seen: set[str] = set()
    for first in differing:
        group = set()
        waiting = [first]
        while waiting:
            if (tail := waiting.pop()) not in seen:
                seen.add(tail)
                group.add(tail)
                waiting += (other for leg in (*old[tail], *new[tail]) for other in fliers[leg.flight or tail])
        if group:
            yield group
