"""What the page's script draws. Times are minutes from the start of recovery, and names are given once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from flightrec.plan.actions import CREW_KINDS, TracedPlan
from flightrec.plan.actions_record import Action
from flightrec.plan.causes import sentences
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, flight_leg, past_leg
from flightrec.plan.verdict import Violation
from flightrec.report.clocks import main_zone, offset_changes, zone_name
from flightrec.report.crews import crew_order, crew_row, crew_span, shown_duties
from flightrec.report.figures import Fragile, Risk
from flightrec.report.shading import Shade, airport_shades, interval_text, tail_shades
from flightrec.scenario.day import Day
from flightrec.scenario.schema import ONE_FLEET

_MARGIN = 30  # minutes shown before the start and after the last landing


class _Bar(NamedTuple):
    leg: Leg
    state: str
    planned_row: int | None
    row: int | None


def chart_data(
    day: Day,
    plan: TracedPlan,
    risks: Iterable[Risk],
    rosters: Rosters,
    fragile: Iterable[Fragile],
    violations: Sequence[Violation] = (),
) -> dict[str, Any]:
    decisions, every_cause, actions = plan
    causes = sentences({change: cause for change, cause in every_cause.items() if change.kind in ("delay", "move")})
    if violations:
        actions = [_as_action(day, decisions, violation) for violation in violations]
    rows = {tail: index for index, tail in enumerate(_row_order(day, actions))}
    first = day.start - _MARGIN
    bars = list(_bars(day, decisions, rows, first))
    last = max([day.start, *(max(leg.arrival, _scheduled(leg) + _block(leg)) for leg, *_ in bars)]) + _MARGIN
    bars += _earlier_bars(day, rosters, first)
    crews_first, crews_last = crew_span(day, rosters) if rosters else (first, last)
    places = {bar.leg.name: index for index, bar in enumerate(bars)}

    bands = [shade for shade in airport_shades(day, decisions) if first < shade.end and shade.start < last]
    codes = {code for leg, *_ in bars for code in (leg.origin, leg.destination)} | {band.airport for band in bands}
    airports = {code: index for index, code in enumerate(sorted(codes))}
    axis = main_zone(day)
    zones = list(dict.fromkeys([axis, *(day.clocks.get(code, axis) for code in airports)]))
    earliest = min([first, crews_first, *(min(leg.departure, _scheduled(leg)) for leg, *_ in bars)])
    latest = max(last, crews_last)

    def drawn(shade: Shade) -> dict[str, Any]:
        times = {"from": max(shade.start, first) - day.start, "to": min(shade.end, last) - day.start}
        return times | {"label": shade.label, "title": shade.title, "when": interval_text(day, shade)}

    def row(tail: str | None) -> dict[str, Any]:
        if tail is None:
            return {"name": "No tail", "type": "", "unassigned": True, "shades": []}
        aircraft = day.aircraft[tail]
        shades = [s for s in tail_shades(aircraft, decisions.routes[tail]) if first < s.end and s.start < last]
        return {
            "name": tail,
            "type": "" if aircraft.type == ONE_FLEET else aircraft.type,
            "shades": [drawn(shade) | {"look": shade.look} for shade in shades],
        }

    chart: dict[str, Any] = {
        "start": day.start,
        "from": first - day.start,
        "to": last - day.start,
        "axisZone": 0,
        "zones": [
            {
                "name": zone_name(zone, day.start),
                "offsets": [(minute - day.start, offset) for minute, offset in offset_changes(zone, earliest, latest)],
            }
            for zone in zones
        ],
        "airports": [{"name": code, "zone": zones.index(day.clocks.get(code, axis))} for code in airports],
        "tails": list(map(row, rows)),
        "bands": [drawn(band) | {"kind": band.look, "airport": airports[band.airport]} for band in bands],
        "flights": [
            (
                *(leg.name, airports[leg.origin], airports[leg.destination], _scheduled(leg) - day.start, _block(leg)),
                *(planned_row, flown_row, leg.departure - day.start, state),
            )
            for leg, state, planned_row, flown_row in bars
        ],
        "causes": {places[name]: sentence for name, sentence in causes.items()},
        "risks": {
            places[risk.flight]: f"{risk.ground} minutes after {risk.previous}, where the turn takes {risk.needed}."
            for risk in risks
        },
        "fragile": {places[each.flight]: _passes_on(each) for each in fragile},
        "astray": {places[name]: text for name, text in _astray(day, plan.actions) if name in places},
        "broken": _broken(violations, places),
        "actions": [
            {
                "airport": airports.get(action.airport),
                "flights": [places[name] for name in action.flights if name in places],
                "rows": [rows[tail] for tail in action.tails if tail in rows],
            }
            for action in actions
        ],
    }
    if rosters:
        crews = {name: index for index, name in enumerate(crew_order(rosters, actions))}
        called = {name for action in actions if action.kind in CREW_KINDS for name in action.crews}
        chart["crews"] = {
            "from": crews_first - day.start,
            "to": latest - day.start,
            "rows": [
                crew_row(rosters[name], places, every_cause, (crews_first, latest), is_called=name in called)
                for name in crews
            ],
        }
        for action, shown in zip(actions, chart["actions"], strict=True):
            shown |= {"crews": [crews[name] for name in action.crews], "forCrew": action.kind in CREW_KINDS}
    return chart


def _as_action(day: Day, decisions: Decisions, violation: Violation) -> Action:
    """The page lists it as it would an action, and so leads to its flight, its tail or its crew."""
    flights = [violation.flight] if violation.flight else []
    tails = [violation.tail] if violation.tail in decisions.routes else []
    action = Action(day.start, "", "violation", flights, tails, violation.message, violation.rule)
    if day.crews and violation.crew in day.crews.by_name:
        return action._replace(kind="crew", crews=(violation.crew,))
    return action


def _astray(day: Day, actions: Sequence[Action]) -> Iterator[tuple[str, str]]:
    """The past flights that do not land as planned, each with what is to be said of it."""
    for flight in day.past:
        if flight.bound_for:
            yield flight.name, f"Diverted. It was bound for {flight.bound_for}."
    yield from ((action.flights[0], action.cause) for action in actions if action.kind == "airborne")


def _broken(violations: Sequence[Violation], places: Mapping[str, int]) -> dict[int, str]:
    messages = defaultdict(list)
    for violation in violations:
        if violation.flight and violation.flight in places:
            messages[places[violation.flight]].append(violation.message)
    return {place: "; ".join(texts) for place, texts in messages.items()}


def _scheduled(leg: Leg) -> int:
    return leg.flight.departure if leg.flight else leg.departure


def _block(leg: Leg) -> int:
    return leg.arrival - leg.departure


def _bars(day: Day, decisions: Decisions, rows: Mapping[str | None, int], first: int) -> Iterator[_Bar]:
    for flight in decisions.cancelled:
        yield _Bar(flight_leg(flight, flight.departure), "cancelled", rows[flight.tail], None)
    decided = {*decisions.cancelled, *(leg.flight for route in decisions.routes.values() for leg in route)}
    for flight in day.open.values():
        if flight not in decided:  # by a plan that is not valid
            yield _Bar(flight_leg(flight, flight.departure), "undecided", rows[flight.tail], None)
    for tail, route in decisions.routes.items():
        for flight in day.aircraft[tail].past:
            if flight.landed > first:
                yield _Bar(past_leg(flight), "past", None, rows[tail])
        for leg in route:
            if leg.flight:
                yield _Bar(leg, "flown", rows[leg.flight.tail], rows[tail])
            else:
                yield _Bar(leg, "ferry", None, rows[tail])


def _earlier_bars(day: Day, rosters: Rosters, first: int) -> Iterator[_Bar]:
    """The legs of running duties that landed before the aircraft's chart begins. They are on no row of it."""
    steps = (step for roster in rosters.values() for duty in shown_duties(roster) for step in duty.steps)
    for name in dict.fromkeys(step.leg.name for step in steps if step.stage == "past" and step.leg.arrival <= first):
        yield _Bar(past_leg(day.flights[name]), "past", None, None)


def _passes_on(connection: Fragile) -> str:
    return f"{connection.ground} minutes after {connection.previous}. It passes on {connection.passed_on} on average."


def _row_order(day: Day, actions: Sequence[Action]) -> list[str | None]:
    """Tails in the order in which they need attention, each followed by those that it swaps with."""
    partners: defaultdict[str, list[str]] = defaultdict(list)
    for action in actions:
        for tail in () if action.kind in CREW_KINDS else action.tails:
            partners[tail] += action.tails
    ordered: dict[str, None] = {}
    for first in partners:
        waiting = [first]
        while waiting:
            if (tail := waiting.pop()) not in ordered:
                ordered[tail] = None
                waiting += reversed(partners[tail])
    untouched = sorted(day.aircraft, key=lambda tail: (day.aircraft[tail].type, tail))
    tails = [tail for tail in dict.fromkeys([*ordered, *untouched]) if tail in day.aircraft]
    return [None, *tails] if any(flight.tail is None for flight in day.open.values()) else [*tails]
