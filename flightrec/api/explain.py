"""Why a plan treats a flight as it does, and what the other choices would cost."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple

import pyarrow as pa

from flightrec.api.check import turns_for
from flightrec.api.explain_passengers import difference_text, fates_text, nearest_seated
from flightrec.api.options import check_options
from flightrec.api.seating import seat_passengers
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.causes import Travellers, find_causes, sentences
from flightrec.plan.causes.obstacles import Obstacles
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.legs import Leg
from flightrec.plan.passengers.figures import list_groups
from flightrec.plan.passengers.groups import Group
from flightrec.plan.rows import clock_text
from flightrec.plan.turn_times import TurnTimes
from flightrec.scenario.arrays import list_values, make_table
from flightrec.scenario.day import Day, Flight, Lock
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.values import fold
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import SCHEMAS

Question = Literal["flown", "on_time", "planned_tail"]


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """The cheapest plan found in which a flight is treated otherwise.

    Attributes:
        question: What is asked of the flight: that it is "flown", leaves "on_time", or stays on its "planned_tail".
        status: That of the solve, or "impossible", or "undecided" if the solve stopped before it knew. With those two,
            the costs and tables are None.
        reason: Why it is impossible or undecided. Otherwise None.
        extra_cost: What `plan` costs on top of the explained plan.
        least_extra_cost: A bound: no plan that does what is asked adds less.
        plan: The plan that was found.
        changes: The flights and ferries in which `plan` differs from the explained plan.
        passenger_plan: The one that goes with `plan`. None unless the scenario rebooks passengers.
        passengers: What then becomes of the flight's passengers and of all others, in words. None likewise.
    """

    question: Question
    status: str
    reason: str | None = None
    extra_cost: float | None = None
    least_extra_cost: float | None = field(default=None, repr=False)
    plan: pa.Table | None = field(default=None, repr=False)
    changes: pa.Table | None = field(default=None, repr=False)
    passenger_plan: pa.Table | None = field(default=None, repr=False)
    passengers: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What a plan does with a flight, and why.

    Attributes:
        flight: The flight's or ferry's name, as the scenario or the plan spells it.
        decision: What the plan does with it, in a sentence.
        cause: Why, in words.
        cost: The cost of the whole explained plan.
        alternatives: One for each way in which the plan changes the flight. The list ends at an interrupted one.
        passengers: What becomes of the flight's passengers, in words. None unless the scenario rebooks passengers.
    """

    flight: str
    decision: str
    cause: str
    cost: float
    alternatives: tuple[Alternative, ...]
    passengers: str | None = field(default=None, repr=False)


class _Given(NamedTuple):
    plan: pa.Table
    turns: pa.Table
    cost: float
    groups: list[Group]


def explain(
    scenario: Scenario,
    plan: Any,
    flight: str,
    *,
    turns: Any = None,
    passenger_plan: Any = None,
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
        time_limit: Seconds for each alternative, or None for no limit.
        gap: The relative gap at which each solve stops.
        threads: The most threads to use. None is one for each core.

    Returns:
        The decision, its cause and the alternatives. An impossible alternative is listed, and raises nothing.

    Raises:
        InputError: An option is out of range, a table or the turn model cannot be read, either plan is not valid, or
            `flight` is unknown.
        TypeError: `scenario` is not a `Scenario`.
        RuntimeError: HiGHS fails, or the checker refuses the solver's plan. Either is a bug to report.
    """
    options = {"time_limit": time_limit, "gap": gap, "threads": threads}
    check_options(scenario, **options)
    day = scenario._day
    plan = read_plan(plan, day)
    turns = turns_for(scenario, turns)
    verdict = check_plan(day, plan, turns)
    if not verdict.valid:
        fix = "Only a valid plan can be explained: mend it, or give the turns and options that it was made with"
        raise InputError([*(Fault(str(violation), "plan") for violation in verdict.violations), Fault(fix)])
    name = _find_name(day, read_decisions(day, plan), flight)
    plan, passenger_plan = seat_passengers(day, plan, passenger_plan, time_limit=time_limit, threads=threads)
    decisions = read_decisions(day, plan)
    cost = verdict.cost if passenger_plan is None else check_plan(day, plan, turns, passenger_plan).cost
    given = _Given(plan, turns, cost, list_groups(day, decisions, passenger_plan))
    causes = find_causes(day, decisions, turns, Travellers(day, decisions, given.groups))
    obstacles = Obstacles(day, decisions, TurnTimes(day, turns))
    alternatives = []
    for question, lock in _questions(day, decisions, name):
        if reason := _ruled_out(obstacles, day.open[name], lock):
            alternatives.append(Alternative(question=question, status="impossible", reason=reason))
        else:
            alternatives.append(_solve(scenario, given, name, question, lock, options))
            if alternatives[-1].status == "interrupted":
                break
    return Explanation(
        flight=name,
        decision=_decision(day, decisions, name),
        cause=sentences(causes).get(name) or _why_unchanged(day, name),
        cost=cost,
        alternatives=tuple(alternatives),
        passengers=fates_text(name, given.groups) if day.passengers else None,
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


def _ruled_out(obstacles: Obstacles, flight: Flight, lock: Lock) -> str | None:
    """The reason, where the flight's own disruptions leave it no minute and a solve is needless."""
    minute = flight.departure if lock.departure is None else lock.departure
    latest = minute + (flight.max_delay if lock.departure is None else 0)
    while obstacle := obstacles.for_any_aircraft(flight, minute):
        minute, reason = obstacle
        if minute > latest:
            return reason.text
    return None


def _solve(
    scenario: Scenario, given: _Given, name: str, question: Question, lock: Lock, options: dict[str, Any]
) -> Alternative:
    from flightrec.api.explain_nearest import differences, nearest_plan  # late: these load the solver
    from flightrec.api.recover import recover

    day = scenario._day
    if day.passengers and options["time_limit"] is not None:  # a search with passengers may take all that it is given
        options = options | {"time_limit": options["time_limit"] / 2}
    rows = zip(*(list_values(scenario.locks[column]) for column in SCHEMAS["locks"].names), strict=True)
    locks = [*(row for row in rows if row[0] != name), (name, *lock)]
    columns = dict(zip(SCHEMAS["locks"].names, zip(*locks, strict=True), strict=True))
    try:
        locked = scenario.replace(locks=make_table(columns, SCHEMAS["locks"]), turns=given.turns)
        result = recover(locked, **options)
    except InputError as error:
        if any(fault.file not in (None, "locks", "constraints") for fault in error.faults):
            raise
        return _refusal(question, name, error.faults)
    limits = {"time_limit": options["time_limit"], "threads": options["threads"]}
    passenger_plan = None
    passengers = None
    if day.passengers:
        nearest, passenger_plan, nearest_cost = nearest_seated(result, given.plan, **limits)
        groups = list_groups(day, read_decisions(day, nearest), passenger_plan)
        passengers = f"{fates_text(name, groups)} {difference_text(given.groups, groups)}"
    else:
        nearest, nearest_cost = nearest_plan(result, given.plan, **limits)
    return Alternative(
        question=question,
        status=result.status,
        extra_cost=nearest_cost - given.cost,
        least_extra_cost=result.lower_bound - given.cost,
        plan=nearest,
        changes=differences(day, given.plan, nearest),
        passenger_plan=passenger_plan,
        passengers=passengers,
    )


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
