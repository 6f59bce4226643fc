"""Why a plan treats a flight as it does, and what the other choices would cost."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NamedTuple

import pyarrow as pa

from flightrec.api.check import turns_for
from flightrec.api.crewing import AS_PLANNED, crew_plan_for
from flightrec.api.explain_answers import Alternative, Explanation, Question
from flightrec.api.explain_crews import aboard_text, objection_text, with_crews
from flightrec.api.explain_passengers import difference_text, fates_text, nearest_seated
from flightrec.api.options import check_options
from flightrec.api.seating import seat_passengers
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.causes import Travellers, find_causes, sentences
from flightrec.plan.causes.obstacles import Obstacles
from flightrec.plan.causes.time_limits import TimeLimits, last_minute
from flightrec.plan.checker import check_plan
from flightrec.plan.crews.rosters import Rosters, list_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.legs import Leg
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.passengers.groups import Group
from flightrec.plan.rows import plan_rows
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.arrays import list_values, table_of_rows
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Day, Flight, Lock
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.values import fold
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS

__all__ = ["Alternative", "Explanation", "explain"]


class _Given(NamedTuple):
    plan: pa.Table
    turns: pa.Table
    cost: float
    groups: list[Group]
    crew_plan: pa.Table | None
    rosters: Rosters


def explain(
    scenario: Scenario,
    plan: Any,
    flight: str,
    *,
    turns: Any = None,
    passenger_plan: Any = None,
    crew_plan: Any = None,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
) -> Explanation:
    """Why a flight is as it is in a valid plan, and what it would cost to have it otherwise.

    Each alternative is a solve of its own.

    Args:
        scenario: The scenario that the plan is for.
        plan: A valid plan, in any form that `check` takes.
        flight: The name of a flight of the scenario, or of a ferry of the plan.
        turns: As for `check`. None keeps the scenario's own.
        passenger_plan: As for `check`. None is the cheapest for `plan`.
        crew_plan: As for `check`. None leaves each crew on those of its planned legs that fly.
        time_limit: Seconds for each alternative, or None for no limit.
        gap: The relative gap at which each solve stops.
        threads: The most threads to use. None is one for each core.

    Returns:
        The decision, its cause and the alternatives. An impossible alternative is listed, and raises nothing.

    Raises:
        InputError: An option is out of range, a table or the turn model cannot be read, one of the plans is not valid,
            or `flight` is unknown.
        TypeError: `scenario` is not a `Scenario`.
        RuntimeError: HiGHS fails, or the checker refuses the solver's plan. Either is a bug to report.
    """
    options = {"time_limit": time_limit, "gap": gap, "threads": threads}
    check_options(scenario, **options)
    day = scenario._day
    plan = read_plan(plan, day)
    turns = turns_for(scenario, turns)
    crewed = crew_plan_for(day, plan, crew_plan)
    verdict = check_plan(day, plan, turns, crew_plan=crewed)
    if not verdict.valid:
        fix = "Only a valid plan can be explained: mend it, or give the turns and options that it was made with"
        assumed = [Fault(AS_PLANNED)] if day.crews and crew_plan is None else []
        raise InputError([*assumed, *(Fault(str(violation), "plan") for violation in verdict.violations), Fault(fix)])
    name = _find_name(day, read_decisions(day, plan), flight)
    plan, passenger_plan = seat_passengers(day, plan, passenger_plan, crewed, time_limit=time_limit, threads=threads)
    decisions = read_decisions(day, plan)
    cost = verdict.cost if passenger_plan is None else check_plan(day, plan, turns, passenger_plan, crewed).cost
    rosters = list_rosters(day, decisions, crewed)
    given = _Given(plan, turns, cost, list_groups(day, decisions, passenger_plan, crewed), crewed, rosters)
    causes = find_causes(day, decisions, turns, Travellers(day, decisions, given.groups), rosters)
    obstacles = Obstacles(day, decisions, TurnTimes(day, turns))
    alternatives = []
    for question, lock in _questions(day, decisions, name):
        minute, reason = _first_minute(day, obstacles, day.open[name], lock)
        if reason:
            alternatives.append(Alternative(question=question, status="impossible", reason=reason))
            continue
        answer = _solve(scenario, given, name, question, lock, options)
        if rosters:
            stops = objection_text(day, decisions, rosters, day.open[name], *_asked(answer, name, lock, minute))
            answer = replace(answer, crews=" ".join(filter(None, [stops, answer.crews])) or None)
        alternatives.append(answer)
        if answer.status == "interrupted":
            break
    return Explanation(
        flight=name,
        decision=_decision(day, decisions, name),
        cause=sentences(causes).get(name) or _why_unchanged(day, name),
        cost=cost,
        alternatives=tuple(alternatives),
        passengers=fates_text(name, given.groups) if day.passengers else None,
        crews=aboard_text(name, rosters),
    )


def _find_name(day: Day, decisions: Decisions, asked: str) -> str:
    names = [*day.flights, *(leg.name for route in decisions.routes.values() for leg in route if leg.flight is None)]
    if asked in names:
        return asked
    folded = fold(str(asked))
    if len(same := [name for name in names if fold(name) == folded]) == 1:
        return same[0]
    near = [name for name in names if folded in fold(name)][:8] or get_close_matches(folded.upper(), names)
    fix = f"Did you mean {' or '.join(near)}?" if near else "Give a name from the plan's flight column"
    raise InputError(Fault("is no flight of the scenario or the plan", value=asked, fix=fix))


def _placed(decisions: Decisions, name: str) -> Iterator[tuple[str, Leg]]:
    return ((tail, leg) for tail, route in decisions.routes.items() for leg in route if leg.name == name)


def _decision(day: Day, decisions: Decisions, name: str) -> str:
    flight = day.flights.get(name)
    flown = "".join(
        f"leaves at {clock_text(day, leg.origin, leg.departure)} on {tail}" for tail, leg in _placed(decisions, name)
    )
    if flight is None:
        leg = next(_placed(decisions, name))[1]
        return f"{name} ({leg.origin}–{leg.destination}) {flown}."
    planned = f"planned for {clock_text(day, flight.origin, flight.departure)} on {flight.tail or 'no tail'}"
    if flight.flown_by:
        flown = f"left at {clock_text(day, flight.origin, flight.left)} on {flight.flown_by}"
    outcome = flown or ("is cancelled" if name in day.open or flight.must_cancel else "is not touched")
    return f"{name} ({flight.origin}–{flight.destination}), {planned}, {outcome}."


def _why_unchanged(day: Day, name: str) -> str:
    if name in day.open:
        return "It flies as planned."
    if day.flights[name].flown_by:
        return "It left before recovery began, so no plan can change it."
    return "A disruption cancels it." if day.flights[name].must_cancel else "It is due after recovery ends."


def _questions(day: Day, decisions: Decisions, name: str) -> Iterator[tuple[Question, Lock]]:
    """Each with the lock that asks it. What the question is not about stays as the scenario locks it."""
    if (flight := day.open.get(name)) is None:
        return
    lock = day.locks.get(name, Lock(None, None))
    tail, leg = next(_placed(decisions, name), (None, None))
    if leg is None:
        yield "flown", lock
    if leg is None or leg.departure > flight.departure:
        yield "on_time", lock._replace(departure=flight.departure)
    if leg and flight.tail not in (None, tail):
        yield "planned_tail", lock._replace(tail=flight.tail)


def _first_minute(day: Day, obstacles: Obstacles, flight: Flight, lock: Lock) -> tuple[int, str | None]:
    """That the flight's own disruptions leave it. With the reason if that is too late, so that a solve is needless."""
    minute = flight.departure if lock.departure is None else lock.departure
    latest = last_minute(day, flight) if lock.departure is None else minute
    minute, obstacle = obstacles.opening_for_any_aircraft(flight, minute, latest)
    if lock.departure is None and (stop := TimeLimits(day, obstacles).stop(flight)):
        return minute, stop.text
    return minute, obstacle.text if obstacle and minute > latest else None


def _asked(answer: Alternative, name: str, lock: Lock, first_minute: int) -> tuple[int, str | None]:
    """The minute and the tail with which the answer flies the flight, or would have."""
    rows = plan_rows(answer.plan) if answer.plan else ()
    return next(((r.departure, r.tail) for r in rows if r.flight == name and r.departure), (first_minute, lock.tail))


def _solve(
    scenario: Scenario, given: _Given, name: str, question: Question, lock: Lock, options: dict[str, Any]
) -> Alternative:
    from flightrec.api.explain_nearest import Staffed, differences, nearest_plan  # late: these load the solver
    from flightrec.api.recover import recover

    day = scenario._day
    limits = {"time_limit": options["time_limit"], "threads": options["threads"]}
    if (day.passengers or day.crews) and options["time_limit"] is not None:  # such a search may take all it is given
        options = options | {"time_limit": options["time_limit"] / 2}
    rows = zip(*(list_values(scenario.locks[column]) for column in SCHEMAS["locks"].names), strict=True)
    locks = [*(row for row in rows if row[0] != name), (name, *lock)]
    try:
        locked = scenario.replace(locks=table_of_rows(locks, SCHEMAS["locks"]), turns=given.turns)
        result = recover(locked, **options)
    except InputError as error:
        if any(fault.file not in (None, "locks", "constraints") for fault in error.faults):
            raise
        return _refusal(question, name, error.faults)
    passenger_plan = None
    passengers = None
    if day.passengers:
        limits["time_limit"] = options["time_limit"]
        nearest, passenger_plan, crew_plan, nearest_cost = nearest_seated(result, given.plan, **limits)
        groups = list_groups(day, read_decisions(day, nearest), passenger_plan, crew_plan)
        passengers = f"{fates_text(name, groups)} {difference_text(given.groups, groups)}"
    else:
        nearest, crew_plan, nearest_cost = nearest_plan(
            result, Staffed(given.plan, given.crew_plan, given.cost), **limits
        )
    answer = Alternative(
        question=question,
        status=result.status,
        extra_cost=nearest_cost - given.cost,
        least_extra_cost=result.lower_bound - given.cost,
        plan=nearest,
        changes=differences(day, given.plan, nearest),
        passenger_plan=passenger_plan,
        passengers=passengers,
    )
    return with_crews(answer, day, name, given.rosters, crew_plan) if day.crews else answer


def _refusal(question: Question, name: str, faults: tuple[Fault, ...]) -> Alternative:
    """A proven conflict names the rows that cause it; a solve that gave up names none."""
    demands = [fault for fault in faults if fault.file]
    if not demands:
        return Alternative(question=question, status="undecided", reason="the search stopped before it found a way")
    others = [
        f"the lock on {fault.value}" if fault.file == "locks" else f"the constraint {fault.value}"
        for fault in demands
        if fault.column in ("flight", "constraint") and (fault.file, fault.value) != ("locks", name)
    ]
    reason = f"it conflicts with {' and '.join(others)}" if others else "no valid plan allows it, whatever else changes"
    return Alternative(question=question, status="impossible", reason=reason)
