"""Comparing a new plan with a given one, and taking out the differences that gain nothing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

import pyarrow as pa

from flightrec.api.recover import recover
from flightrec.api.result import Result
from flightrec.plan.changes import list_changes
from flightrec.plan.checker import check_plan
from flightrec.plan.crews.rosters import list_rosters
from flightrec.plan.decisions import read_decisions
from flightrec.plan.rows import plan_rows
from flightrec.plan.tabulating import Routes, tabulate
from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.day import Announcement, Day
from flightrec.scenario.duties import CrewLeg
from flightrec.scenario.errors import InputError
from flightrec.scenario.schema import CREW_PLAN

_ROUNDING = 1e-12  # relative

_Owner = tuple[Literal["tail", "crew"], str]
_Steps = dict[_Owner, set[tuple[object, object]]]  # each leg: its flight, and how it is flown


class Staffed(NamedTuple):
    plan: pa.Table
    crew_plan: pa.Table | None  # None on a day without crews
    cost: float


def nearest_plan(result: Result, given: Staffed, *, time_limit: float | None, threads: int | None) -> Staffed:
    """A plan that costs no more than the result's and differs little from `given`."""
    day = result.scenario._day
    prices = result.scenario.settings.costs
    found = _put_back(day, result.turns, given, _staffed(day, result))
    changes = len(differences(day, given.plan, found.plan))
    is_proven = result.status == "optimal"
    spent = result.seconds["total"]
    seconds = min(max(2, 3 * spent), math.inf if time_limit is None else time_limit - spent)
    # A search with crews is seldom proven, and then changes much by chance.
    is_worth_it = is_proven or (day.crews and result.status != "interrupted")
    if changes <= 1 or not is_worth_it or seconds <= 0 or (day.announced and prices.change):
        return found
    # A second solve, so that the token price of a change stays out of the first one's cost and bound.
    least = min((price for price in (prices.delay, prices.swap) if price > 0), default=abs(found.cost) or 1)
    anchored = result.scenario.replace(
        announced=tabulate(day, read_decisions(day, given.plan).routes),
        costs={"change": least / 1000 if is_proven else least},
    )
    with suppress(InputError):  # it may find no plan in the time
        again = recover(anchored, time_limit=seconds, gap=0 if is_proven else 1e-4, threads=threads)
        other = _put_back(day, result.turns, given, _staffed(day, again)) if day.crews else _staffed(day, again)
        margin = _ROUNDING * abs(found.cost)
        is_nearer = len(differences(day, given.plan, other.plan)) < changes
        if other.cost <= found.cost + margin and (is_nearer or (not is_proven and other.cost < found.cost - margin)):
            return other
    return found


def _staffed(day: Day, result: Result) -> Staffed:
    """Costed for `day`, which need not be the one that was solved."""
    crew_plan = result.crew_plan if day.crews else None
    return Staffed(result.plan, crew_plan, check_plan(day, result.plan, result.turns, crew_plan=crew_plan).cost)


def _put_back(day: Day, turns: pa.Table, given: Staffed, found: Staffed) -> Staffed:
    """`found`, with each group of aircraft and crews put back as `given` where that is valid and no dearer."""
    old = _Ways.of(day, given)
    ways = _Ways.of(day, found)
    groups = list(_differing_groups(old.steps(day), ways.steps(day)))
    # Most groups can be put back, so halving needs far fewer checks than trying each.
    waiting = [groups] if groups else []
    while waiting:
        tried = waiting.pop()
        restored = ways.with_those_of(old, set().union(*tried))
        plan, crew_plan = restored.tables(day)
        verdict = check_plan(day, plan, turns, crew_plan=crew_plan)
        if verdict.valid and verdict.cost <= found.cost + _ROUNDING * abs(found.cost):
            ways = restored
            found = Staffed(plan, crew_plan, verdict.cost)
        elif len(tried) > 1:
            waiting += [tried[: len(tried) // 2], tried[len(tried) // 2 :]]
    return found


class _Ways(NamedTuple):
    """The legs of each aircraft and of each crew."""

    routes: Routes
    crews: dict[str, list[CrewLeg]]

    @staticmethod
    def of(day: Day, staffed: Staffed) -> "_Ways":
        decisions = read_decisions(day, staffed.plan)
        rosters = list_rosters(day, decisions, staffed.crew_plan)
        return _Ways(decisions.routes, {name: roster.open_legs for name, roster in rosters.items()})

    def steps(self, day: Day) -> _Steps:
        """A ferry goes by its tail, since its name is only a count."""
        steps: _Steps = {
            ("tail", tail): {(leg.flight or tail, leg[1:]) for leg in legs} for tail, legs in self.routes.items()
        }
        for name, legs in self.crews.items():
            steps["crew", name] = {(day.open.get(leg.name) or leg.tail, leg[1:]) for leg in legs}
        return steps

    def with_those_of(self, other: "_Ways", owners: set[_Owner]) -> "_Ways":
        routes = {tail: (other if ("tail", tail) in owners else self).routes[tail] for tail in self.routes}
        return _Ways(routes, {name: (other if ("crew", name) in owners else self).crews[name] for name in self.crews})

    def tables(self, day: Day) -> tuple[pa.Table, pa.Table | None]:
        plan = tabulate(day, self.routes)
        if not self.crews:
            return plan, None
        names = {(row.tail, row.departure): row.flight for row in plan_rows(plan)}
        rows = [
            (crew, names.get((leg.tail, leg.departure), leg.name), "operate" if leg.operates else "deadhead")
            for crew, legs in self.crews.items()
            for leg in legs
        ]
        return plan, table_of_rows(rows, CREW_PLAN)


def differences(day: Day, given: pa.Table, plan: pa.Table) -> pa.Table:
    """The flights and ferries that `plan` changes in `given`."""
    routes = read_decisions(day, given).routes
    before = dict.fromkeys(day.open, Announcement(None, None))
    before |= {
        leg.name: Announcement(tail, leg.departure) for tail, legs in routes.items() for leg in legs if leg.flight
    }
    changes = list_changes(replace(day, announced=before), plan, tabulate(day, routes))
    return changes.rename_columns([name.replace("announced", "given") for name in changes.column_names])


def _differing_groups(old: _Steps, new: _Steps) -> Iterator[set[_Owner]]:
    """The aircraft and crews whose legs differ, in groups that pass flights only among themselves."""
    differing = {owner: {flight for flight, _ in old[owner] ^ new[owner]} for owner in old if old[owner] != new[owner]}
    fliers = defaultdict(set)
    for owner, flights in differing.items():
        for flight in flights:
            fliers[flight].add(owner)
    seen: set[_Owner] = set()
    for first in differing:
        group = set()
        waiting = [first]
        while waiting:
            if (owner := waiting.pop()) not in seen:
                seen.add(owner)
                group.add(owner)
                waiting += (other for flight in differing[owner] for other in fliers[flight])
        if group:
            yield group
