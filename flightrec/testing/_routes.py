"""Feasible routes, grown a leg at a time from the legs that the checker allows."""

from collections.abc import Collection
from datetime import UTC, datetime
from typing import Any

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from flightrec.plan.legs import Leg
from flightrec.plan.route import final_airport
from flightrec.plan.route_judge import RouteJudge, ferry_name
from flightrec.scenario.scenario import Scenario
from flightrec.testing._names import require_known

_MOST_LEGS = 8


def routes(scenario: Scenario, *, tail: str | None = None) -> st.SearchStrategy[dict[str, Any]]:
    """A strategy for routes that break no rule. They shrink to the empty route.

    Args:
        scenario: One scenario, and not a strategy for them.
        tail: The aircraft whose routes are drawn. None is any.

    Returns:
        A strategy for dicts of `tail`, `flights` and `departures`: one row of what `check_routes` takes.

    Raises:
        hypothesis.errors.InvalidArgument: `scenario` is not a `Scenario`, or `tail` is none of its aircraft.
        InputError: The scenario's turn model cannot be read.
    """
    if not isinstance(scenario, Scenario):
        raise InvalidArgument("routes() takes one Scenario. For drawn ones, use st.data() or scenarios().flatmap().")
    tails = list(scenario._day.aircraft)
    if tail is not None:
        require_known(tail, tails, "tail of the scenario")
    return _routes(RouteJudge(scenario), tails if tail is None else [tail])


@st.composite
def _routes(draw: st.DrawFn, judge: RouteJudge, tails: list[str]) -> dict[str, Any]:
    tail = draw(st.sampled_from(tails))
    legs = draw_legs(draw, judge, tail)
    departures = [datetime.fromtimestamp(leg.departure * 60, UTC) for leg in legs]
    return {"tail": tail, "flights": [leg.name for leg in legs], "departures": departures}


def draw_legs(draw: st.DrawFn, judge: RouteJudge, tail: str, taken: Collection[str] = ()) -> list[Leg]:
    legs: list[Leg] = []
    for _ in range(draw(st.integers(0, _MOST_LEGS))):
        options = _options(judge, tail, legs, taken)
        while options:
            name, minutes = options.pop(draw(st.integers(0, len(options) - 1)))
            # The earliest minute half the time, since that is where the rules bite.
            wait = draw(st.just(0) | st.integers(0, len(minutes) - 1))
            if leg := _first_allowed(judge, tail, legs, name, [*minutes[wait:], *minutes[:wait]]):
                legs.append(leg)
                break
        else:
            break
    return legs


def _options(judge: RouteJudge, tail: str, legs: list[Leg], taken: Collection[str]) -> list[tuple[str, range]]:
    """The legs from where the aircraft stands, each with the minutes that are worth trying."""
    day = judge.day
    aircraft = judge.day.aircraft[tail]
    airport = final_airport(aircraft, legs)
    ready = legs[-1].arrival if legs else day.start
    flown = {*taken, *(leg.name for leg in legs)}
    options = [
        (name, range(max(ready, flight.departure), min(day.end, flight.departure + flight.max_delay + 1)))
        for name, flight in day.open.items()
        if flight.origin == airport and name not in flown and aircraft.type in day.fliers[flight.type]
    ]
    options += [(ferry_name(*pair), range(ready, day.end)) for pair in day.ferry_routes if pair[0] == airport]
    return [(name, minutes) for name, minutes in options if minutes]


def _first_allowed(judge: RouteJudge, tail: str, legs: list[Leg], name: str, minutes: list[int]) -> Leg | None:
    names = [*(leg.name for leg in legs), name]
    departures = [leg.departure for leg in legs]
    allowed = (judge.leg(name, minute) for minute in minutes if judge(tail, names, [*departures, minute]).valid)
    return next(allowed, None)
