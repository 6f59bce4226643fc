"""Routes that break one rule: a planned rotation, with one change to it or to its scenario."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hypothesis import strategies as st

from flightrec.plan.route_judge import ferry_name
from flightrec.plan.verdict import RULES
from flightrec.scenario.scenario import Scenario
from flightrec.testing._draft import Draft, Row
from flightrec.testing._names import require_known
from flightrec.testing._scenarios import finish
from flightrec.testing._schedule import draw_schedule


@dataclass
class _Route:
    tail: str
    legs: list[Row]  # copies of flights' rows, with the times that are flown
    delay: int


def _type(draft: Draft, route: _Route) -> None:
    route.tail = "S1"
    draft.add("aircraft", tail="S1", type="Y", airport=route.legs[0]["origin"], family=draft.maybe("wide"))


def _too_early(draft: Draft, route: _Route) -> None:
    route.legs[0]["departure"] -= route.delay + draft.number(1, 3)


def _too_late(draft: Draft, route: _Route) -> None:
    route.legs[-1]["departure"] += draft.settings["max_delay"] - route.delay + draft.number(1, 3)
    draft.end += draft.pick(5, 0)


def _chain(draft: Draft, route: _Route) -> None:
    if draft.pick(True, False):
        draft.aircraft[0]["airport"] = route.legs[0]["destination"]
    else:
        del route.legs[0]


def _available(draft: Draft, route: _Route) -> None:
    leg = draft.pick(*route.legs)
    draft.aircraft[0] |= draft.pick({"available_from": leg["departure"] + 1}, {"available_until": leg["arrival"] - 1})


def _turn(draft: Draft, route: _Route) -> None:
    index = draft.number(1, len(route.legs) - 1)
    leg = route.legs[index]
    ground = leg["departure"] - route.legs[index - 1]["arrival"]
    key = draft.pick({"flight": leg["flight"]}, {"airport": leg["origin"]}, {"type": "X"})
    draft.add("turns", **key, minutes=ground + draft.number(1, 3))
    draft.settings["trust_schedule"] = False


def _closure(draft: Draft, route: _Route) -> None:
    leg = draft.pick(*route.legs)
    airport, minute = draft.pick((leg["origin"], leg["departure"]), (leg["destination"], leg["arrival"]))
    draft.disrupt("closure", airport, start=minute - draft.number(0, 2), end=minute + draft.number(1, 3))


def _outage(draft: Draft, route: _Route) -> None:
    leg = draft.pick(*route.legs)
    minute = draft.number(leg["departure"], leg["arrival"] - 1)
    draft.disrupt("outage", route.tail, start=minute, end=minute + draft.number(1, 3))


def _held(draft: Draft, route: _Route) -> None:
    draft.disrupt("delay", draft.pick(*route.legs)["flight"], value=route.delay + draft.number(1, 3))


def _must_cancel(draft: Draft, route: _Route) -> None:
    draft.disrupt("cancel", draft.pick(*route.legs)["flight"])


def _notice(draft: Draft, route: _Route) -> None:
    leg = draft.pick(*route.legs)
    told = draft.pick({"status": "cancelled"}, {"status": "flown", "departure": leg["departure"] + 1})
    draft.add("announced", flight=leg["flight"], **told)
    draft.settings["notice"] = leg["departure"] + draft.number(1, 3)


def _restriction(draft: Draft, route: _Route) -> None:
    leg = draft.pick(*route.legs)
    column = draft.pick("flight", "origin", "destination")
    where = draft.pick({column: leg[column]}, {"airport": leg["origin"]}, {"airport": leg["destination"]})
    draft.add("restrictions", **draft.pick({"tail": route.tail}, {"type": "X"}), **where)


def _range(draft: Draft, route: _Route) -> None:
    flight = _row_of(draft, route.legs[-1])
    draft.aircraft[0]["range"] = flight["arrival"] - flight["departure"]
    flight["arrival"] += draft.number(1, 3)


def _through(draft: Draft, route: _Route) -> None:
    first = route.legs.pop(0)
    _row_of(draft, route.legs[0])["through_from"] = first["flight"]
    route.tail = "S1"
    draft.add("aircraft", tail="S1", type="X", airport=first["destination"])


def _ferry_back(draft: Draft, route: _Route) -> Row:
    last = route.legs[-1]
    ends = {"origin": last["destination"], "destination": last["origin"]}
    departure = last["arrival"] + draft.settings["turn"] + draft.number(0, 2)
    route.legs.append({"flight": ferry_name(**ends), "departure": departure})
    draft.end = max(draft.end, departure + 1)
    return ends


def _ferry(draft: Draft, route: _Route) -> None:
    ends = _ferry_back(draft, route)
    draft.settings["ferry_routes"] = draft.pick("off", "listed")
    draft.add("ferries", origin=ends["destination"], destination=ends["origin"], minutes=1)


def _cover(draft: Draft, route: _Route) -> None:
    last = route.legs[-1]
    draft.add("ferries", **_ferry_back(draft, route), minutes=1)
    again = route.legs[-1]["departure"] + 1 + draft.settings["turn"]
    route.legs.append({**last, "departure": again})
    draft.settings |= {"ferry_routes": "listed", "max_delay": again}
    draft.end = max(draft.end, again + 1)


def _lock(draft: Draft, route: _Route) -> None:
    leg = draft.pick(*route.legs)
    draft.add("aircraft", tail="S1", type="X", airport=leg["origin"])
    draft.settings["max_delay"] += 1
    draft.end += 1
    draft.add("locks", flight=leg["flight"], **draft.pick({"tail": "S1"}, {"departure": leg["departure"] + 1}))


def _flying_limit(draft: Draft, route: _Route) -> None:
    """The maintenance is made after the last leg, or missed."""
    last = route.legs[-1]
    minutes = sum(leg["arrival"] - leg["departure"] for leg in route.legs)
    column, flown = draft.pick(("flight_minutes", minutes), ("cycles", len(route.legs)))
    stay = {"airport": draft.pick(last["destination"], last["origin"]), "start": last["arrival"], "value": 1}
    draft.disrupt("maintenance", route.tail, **stay, **{column: flown - draft.number(1, flown)})


def _tail(draft: Draft, route: _Route) -> None:
    route.tail = "T0"


def _not_open(draft: Draft, route: _Route) -> None:
    draft.end = _row_of(draft, route.legs[-1])["departure"]
    for leg in route.legs:
        leg["departure"] -= route.delay


def _row_of(draft: Draft, leg: Row) -> Row:
    return next(flight for flight in draft.flights if flight["flight"] == leg["flight"])


_BREAKERS: dict[str, Callable[[Draft, _Route], None]] = {
    "available": _available,
    "chain": _chain,
    "closure": _closure,
    "cover": _cover,
    "ferry": _ferry,
    "flying_limit": _flying_limit,
    "held": _held,
    "lock": _lock,
    "must_cancel": _must_cancel,
    "not_open": _not_open,
    "notice": _notice,
    "outage": _outage,
    "range": _range,
    "restriction": _restriction,
    "tail": _tail,
    "through": _through,
    "too_early": _too_early,
    "too_late": _too_late,
    "turn": _turn,
    "type": _type,
}

ROUTE_RULES: tuple[str, ...] = tuple(rule for rule in RULES if rule in _BREAKERS)


def broken_routes(rule: str) -> st.SearchStrategy[tuple[Scenario, dict[str, Any]]]:
    """A strategy for routes that break one rule, and no other.

    Args:
        rule: One of `ROUTE_RULES`.

    Returns:
        A strategy for pairs of a tiny scenario and such a route, as one row of what `check_routes` takes.

    Raises:
        hypothesis.errors.InvalidArgument: `rule` is not in `ROUTE_RULES`.
    """
    require_known(rule, ROUTE_RULES, "rule that one route can break")
    return _broken_routes(rule)


@st.composite
def _broken_routes(draw: st.DrawFn, rule: str) -> tuple[Scenario, dict[str, Any]]:
    draft = draw_schedule(draw, frozenset(), range(2, 6), max_tails=2, connected=True)
    rotation = [flight for flight in draft.flights if flight["tail"] == "T1"]
    delay = draft.number(0, draft.settings["max_delay"])
    legs = [{**f, "departure": f["departure"] + delay, "arrival": f["arrival"] + delay} for f in rotation]
    route = _Route("T1", legs[: draft.number(2, len(legs))], delay)
    _BREAKERS[rule](draft, route)
    flights = [leg["flight"] for leg in route.legs]
    departures = [draft.moment(leg["departure"]) for leg in route.legs]
    return finish(draft), {"tail": route.tail, "flights": flights, "departures": departures}
