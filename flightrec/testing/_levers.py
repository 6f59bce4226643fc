"""Locks, side constraints and announced plans. They are read off one valid plan, so that they cannot conflict."""

from itertools import count

import pyarrow as pa
from hypothesis import strategies as st

from flightrec.plan.checker import check_plan
from flightrec.plan.legs import Leg
from flightrec.plan.route_judge import RouteJudge
from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.day import Day
from flightrec.scenario.schema import MEASURES, PLAN
from flightrec.testing._draft import Draft, Row
from flightrec.testing._routes import draw_legs

LEVERS = ("locks", "constraints", "announced", "conflicts")
Flown = dict[str, tuple[str, int]]  # each flown flight's tail and delay


def draw_plan(draw: st.DrawFn, judge: RouteJudge) -> dict[str, list[Leg]]:
    """A valid plan of a scenario without locks or side constraints."""
    routes: dict[str, list[Leg]] = {}
    for tail in draw(st.permutations(list(judge.day.aircraft))):
        routes[tail] = draw_legs(draw, judge, tail, {leg.name for legs in routes.values() for leg in legs})
        while routes[tail] and not check_plan(judge.day, plan_table(judge.day, routes), judge.turn_table).valid:
            routes[tail].pop()
    return routes


def plan_table(day: Day, routes: dict[str, list[Leg]]) -> pa.Table:
    numbers = count(1)
    rows: list[tuple[object, ...]] = [
        (*((leg.name, "flown") if leg.flight else (f"ferry-{next(numbers)}", "ferry")), tail, *leg[1:5])
        for tail, legs in routes.items()
        for leg in legs
    ]
    flown = {row[0] for row in rows}
    rows += [(name, "cancelled", *[None] * 5) for name in day.open if name not in flown]
    return table_of_rows(rows, PLAN)


def add_levers(draft: Draft) -> None:
    judge = RouteJudge(draft.build())
    day = judge.day
    if not day.open:
        return

    def some_plan() -> Flown:
        routes = draw_plan(draft.draw, judge).items()
        return {
            leg.name: (tail, leg.departure - leg.flight.departure)
            for tail, legs in routes
            for leg in legs
            if leg.flight
        }

    plan = some_plan()
    if "locks" in draft.features and plan:
        _lock(draft, day, plan)
    if "constraints" in draft.features:
        _constrain(draft, day, plan)
    if "announced" in draft.features:
        as_scheduled = {name: (flight.tail, 0) for name, flight in day.open.items() if flight.tail}
        _announce(draft, day, draft.pick(plan, plan, as_scheduled))
    if "conflicts" in draft.features:
        # Taken from different plans, each can be met alone, but perhaps not with the others.
        for _ in range(3):
            if other := some_plan():
                _lock(draft, day, other)
            _constrain(draft, day, other)


def _decision(day: Day, plan: Flown, name: str) -> Row:
    tail, delay = plan[name]
    return {"tail": tail, "departure": day.open[name].departure + delay - day.start}


def _lock(draft: Draft, day: Day, plan: Flown) -> None:
    # The most disturbed flights come first: a lock on one that would fly that way anyhow does nothing.
    names = sorted(plan, key=lambda name: (plan[name][0] == day.open[name].tail, -plan[name][1]))
    for _ in draft.times(2):
        name = draft.pick(*names)
        if all(lock["flight"] != name for lock in draft.tables["locks"]):
            fixed = draft.pick(("tail", "departure"), ("departure",), ("tail",), ())
            draft.add("locks", flight=name, **{column: _decision(day, plan, name)[column] for column in fixed})


def _announce(draft: Draft, day: Day, plan: Flown) -> None:
    draft.costs["change"] = draft.number(1, 40)
    for name in day.open:
        decision = {"status": "flown", **_decision(day, plan, name)} if name in plan else {"status": "cancelled"}
        draft.add("announced", flight=name, **decision)


def _measure(day: Day, plan: Flown, name: str, measure: str) -> int:
    if name not in day.open:
        return 0
    if name not in plan:
        return measure in ("cancelled", "late")
    tail, delay = plan[name]
    swapped = day.open[name].tail not in (None, tail)
    return {"cancelled": 0, "late": delay > day.settings.on_time, "swapped": swapped, "delay": delay}[measure]


def _constrain(draft: Draft, day: Day, plan: Flown) -> None:
    for _ in draft.times(2):
        terms = {
            (draft.pick(*day.open, *day.flights), draft.pick(*MEASURES)): draft.pick(1, -1, 2, -2, 0.5)
            for _ in draft.times(4)
        }
        total = sum(coefficient * _measure(day, plan, *term) for term, coefficient in terms.items())
        at_least, at_most = draft.pick((total, total), (None, total), (total, None), (total - 1, total + 0.5))
        bounds = {"constraint": f"C{len(draft.tables['constraints'])}", "at_least": at_least, "at_most": at_most}
        for (name, measure), coefficient in terms.items():
            draft.add("constraints", **bounds, flight=name, measure=measure, coefficient=coefficient)
