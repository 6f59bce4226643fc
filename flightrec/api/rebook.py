"""Rebooking the passengers of a plan that is already decided."""

import time
from typing import Any

from flightrec.api.check import with_turns
from flightrec.api.crewing import AS_PLANNED, completed_crew_plan, crew_plan_for
from flightrec.api.options import check_options
from flightrec.api.outcome import relative_gap, require_agreement, status_of
from flightrec.api.result import Result
from flightrec.api.seating import cheapest_rebooking, completed
from flightrec.api.solved import NO_CREW_PLAN
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import shadow_prices
from flightrec.turns.lookup import resolve_turns


def rebook(
    scenario: Scenario,
    plan: Any,
    *,
    turns: Any = None,
    crew_plan: Any = None,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
) -> Result:
    """Find the cheapest rebooking for flights that are already decided.

    Args:
        scenario: The scenario, with its passengers.
        plan: A valid plan for it, as `check` takes one.
        turns: The turns to judge the plan by, as for `check`.
        crew_plan: Its crews, as for `check`, where the scenario has any. Their deadheads take seats.
        time_limit: Seconds, or None for no limit.
        gap: Stop once `(cost - lower_bound) / cost` is this small.
        threads: The most threads to use. None is one for each core.

    Returns:
        That plan with its `passenger_plan`. The cost is of all, and `lower_bound` holds for these flights and crews
        only.

    Raises:
        InputError: The scenario has no passengers to rebook, an option is out of range, or the plan or the crew plan
            cannot be read or breaks a rule.
        TypeError: `scenario` is not a `Scenario`.
    """
    check_options(scenario, time_limit=time_limit, gap=gap, threads=threads)
    require_passengers(scenario)
    began = time.perf_counter()
    day = scenario._day
    table = read_plan(plan, day)
    used_turns = resolve_turns(with_turns(scenario, turns))
    crewed = crew_plan_for(day, table, crew_plan)
    warnings = (AS_PLANNED,) if day.crews and crew_plan is None else ()
    flights = check_plan(day, table, used_turns.table, crew_plan=crewed)
    if not flights.valid:
        fix = "Only a valid plan can be rebooked: mend it, or give the turns and options that it was made with"
        faults = [Fault(str(violation), "plan") for violation in flights.violations]
        raise InputError([*map(Fault, warnings), *faults, Fault(fix)])
    table = completed(day, table)
    prepared = time.perf_counter()
    left = None if time_limit is None else max(0, time_limit - (prepared - began))
    found = cheapest_rebooking(day, table, flights.cost, crew_plan=crewed, time_limit=left, gap=gap, threads=threads)
    checking_from = time.perf_counter()
    verdict = check_plan(day, table, used_turns.table, found.passenger_plan, crewed)
    require_agreement(verdict, flights.cost + found.bound, flights.cost + found.cost)
    bound = float(min(flights.cost + found.bound, verdict.cost))
    reached = relative_gap(verdict.cost, bound)
    checking = prepared - began + time.perf_counter() - checking_from
    return Result(
        scenario=scenario,
        plan=table,
        passenger_plan=found.passenger_plan,
        crew_plan=NO_CREW_PLAN if crewed is None else completed_crew_plan(day, table, crewed),
        cost=verdict.cost,
        costs=verdict.costs,
        lower_bound=bound,
        gap=reached,
        status=status_of(reached, gap, found.stopped_by),
        turns=used_turns.table,
        baseline_cost=None,
        shadow_prices=shadow_prices([]),
        seconds=found.seconds | {"check": checking, "total": found.seconds["total"] + checking},
        iterations=0,
        turn_fallbacks=used_turns.fallbacks,
        _flights_fixed=True,
        _warnings=warnings,
    )


def require_passengers(scenario: Scenario) -> None:
    if scenario._day.passengers is None:
        fix = "Add an `itineraries` table, or set `rebook = true` under [passengers] to use the flights' head counts"
        raise InputError(Fault("The scenario has no passengers to rebook", fix=fix))
