"""Assertions that say which rule broke, and where. They raise by hand, so `python -O` keeps them."""

from collections.abc import Mapping
from math import isclose
from typing import Any

from flightrec.api.check import check
from flightrec.api.check_routes import read_routes
from flightrec.plan.route_judge import RouteJudge
from flightrec.plan.verdict import Verdict
from flightrec.scenario.scenario import Scenario, require_scenario
from flightrec.testing._broken_routes import ROUTE_RULES
from flightrec.testing._names import require_known


def assert_valid_route(scenario: Scenario, route: Mapping[str, Any], *, cost: float | None = None) -> None:
    """Assert that a route breaks no rule.

    Args:
        scenario: The scenario that the route is for.
        route: `tail`, `flights` and `departures`: one row of what `check_routes` takes.
        cost: What it must cost as `check_routes` counts it, to within 1e-9, relative or absolute. None takes any cost.

    Raises:
        AssertionError: The route breaks a rule, or has another cost.
        InputError: The route or the scenario's turn model cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """
    __tracebackhide__ = True
    if complaint := _complaint("route", _judge(scenario, route), cost):
        raise AssertionError(complaint)


def assert_route_breaks(scenario: Scenario, route: Mapping[str, Any], rule: str) -> None:
    """Assert that a route breaks one rule, and no other.

    Args:
        scenario: The scenario that the route is for.
        route: `tail`, `flights` and `departures`: one row of what `check_routes` takes.
        rule: One of `ROUTE_RULES`.

    Raises:
        AssertionError: The route keeps that rule, or breaks another.
        hypothesis.errors.InvalidArgument: `rule` is not in `ROUTE_RULES`.
        InputError: The route or the scenario's turn model cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """
    __tracebackhide__ = True
    require_known(rule, ROUTE_RULES, "rule that one route can break")
    verdict = _judge(scenario, route)
    if {violation.rule for violation in verdict.violations} != {rule}:
        found = "it is valid." if verdict.valid else f"it breaks:{_listed(verdict)}"
        raise AssertionError(f"The route should break {rule!r} alone, but {found}")


def assert_valid_plan(
    scenario: Scenario, plan: Any, *, cost: float | None = None, passenger_plan: Any = None, crew_plan: Any = None
) -> None:
    """Assert that a plan breaks no rule.

    Args:
        scenario: The scenario that the plan is for.
        plan: In any form that `check` takes.
        cost: What it must cost, to within 1e-9, relative or absolute. None takes any cost.
        passenger_plan: As for `check`. It must break no rule either, and its costs count. With None, the scenario's
            passengers count at their cheapest rebooking.
        crew_plan: Likewise. With None, each of the scenario's crews keeps those of its planned legs that fly.

    Raises:
        AssertionError: A plan breaks a rule, or the cost is another.
        InputError: A plan or the scenario's turn model cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """
    __tracebackhide__ = True
    verdict = check(scenario, plan, passenger_plan=passenger_plan, crew_plan=crew_plan)
    if complaint := _complaint("plan", verdict, cost):
        raise AssertionError(complaint)


def _judge(scenario: Scenario, route: Mapping[str, Any]) -> Verdict:
    require_scenario(scenario)
    [plain] = read_routes(scenario, [route])
    return RouteJudge(scenario)(*plain)


def _listed(verdict: Verdict) -> str:
    return "".join(f"\n  {violation}" for violation in verdict.violations)


def _complaint(what: str, verdict: Verdict, cost: float | None) -> str | None:
    if not verdict.valid:
        return f"The {what} is not valid:{_listed(verdict)}"
    if cost is not None and not isclose(verdict.cost, cost, rel_tol=1e-9, abs_tol=1e-9):
        kinds = ", ".join(f"{kind} {amount:.12g}" for kind, amount in verdict.costs.items() if amount)
        return f"The {what} costs {verdict.cost:.12g}, not {cost:.12g}" + (f": {kinds}." if kinds else ".")
    return None
