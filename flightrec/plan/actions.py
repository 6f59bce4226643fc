"""What a controller must do to get from the plan in force to a new plan, in the order in which it falls due."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa

from flightrec.plan.actions_airborne import (
    airborne_actions,
    is_new_recovery_leg,
    recovery_action,
    unflown_recovery_action,
)
from flightrec.plan.actions_crews import crew_actions
from flightrec.plan.actions_record import BACK_TO_SCHEDULE, Action
from flightrec.plan.actions_swaps import Takeover, describe_takeovers, group_takeovers
from flightrec.plan.causes import Cause, Change, Travellers, find_causes
from flightrec.plan.crews.rosters import Rosters, list_rosters
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.legs import Leg
from flightrec.plan.passengers.groups import Group
from flightrec.plan.route import missed_maintenance
from flightrec.plan.rows import count
from flightrec.scenario.arrays import make_table
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import FOREVER, AnnouncedFerry, Announcement, Day, Flight
from flightrec.scenario.schema import TEXT, TIME

ACTIONS = pa.schema(
    {"time": TIME, "airport": TEXT, "kind": TEXT, "flights": TEXT, "tails": TEXT, "action": TEXT, "cause": TEXT}
)
CREW_KINDS = ("relieve", "call_out", "report", "crew", "deadhead", "left_away")
# Within one minute: what frees an aircraft or a crew comes before what uses it.
KINDS = (
    *("airborne", "maintenance", "cancel", "reinstate", "swap", "assign", "ferry", "recover", "retime", "delay"),
    *CREW_KINDS,
)


class TracedPlan(NamedTuple):
    """A valid plan, with why it changes what it does and how to carry that out."""

    decisions: Decisions
    causes: dict[Change, Cause]
    actions: list[Action]


def trace_plan(
    day: Day,
    plan: pa.Table,
    turns: pa.Table,
    groups: Sequence[Group] = (),
    crew_plan: pa.Table | None = None,
) -> TracedPlan:
    decisions = read_decisions(day, plan)
    travellers = Travellers(day, decisions, groups)
    rosters = list_rosters(day, decisions, crew_plan)
    causes = find_causes(day, decisions, turns, travellers, rosters)
    actions = [*airborne_actions(day), *_flight_actions(day, decisions, causes, travellers)]
    if rosters:
        actions = [*_with_crews(actions, rosters), *crew_actions(decisions, rosters, causes)]
    actions = [action._replace(time=max(action.time, day.start)) for action in actions]
    actions.sort(key=lambda action: (action.time, KINDS.index(action.kind), action.flights, action.tails))
    return TracedPlan(decisions, causes, actions)


def actions_table(actions: list[Action], *, with_crews: bool = False) -> pa.Table:
    schema = ACTIONS.append(pa.field("crews", TEXT)) if with_crews else ACTIONS
    columns = {name: [getattr(action, name) for action in actions] for name in schema.names}
    columns |= {name: list(map(", ".join, columns[name])) for name in ("flights", "tails", "crews") if name in columns}
    return make_table(columns, schema)


def _with_crews(actions: list[Action], rosters: Rosters) -> Iterator[Action]:
    """Each with the crews that are on its flights, or were to be on one that is cancelled."""
    aboard = defaultdict(list)
    planned = defaultdict(list)
    for name, roster in rosters.items():
        for leg in roster.open_legs:
            aboard[leg.name].append(name)
        for own in roster.crew.planned:
            planned[own.flight].append(name)
    for action in actions:
        crews = planned if action.kind in ("cancel", "airborne") else aboard
        yield action._replace(crews=tuple(dict.fromkeys(name for flight in action.flights for name in crews[flight])))


def _flight_actions(
    day: Day, decisions: Decisions, causes: Mapping[Change, Cause], travellers: Travellers
) -> list[Action]:
    """The plan in force is the announced one, and the schedule for flights that it does not list."""
    in_force = {name: day.in_force(flight) for name, flight in day.open.items()}
    actions = [_swap(group, causes) for group in group_takeovers(decisions, in_force)]
    for flight in decisions.cancelled:
        tail, departure = in_force[flight.name]
        if is_new_recovery_leg(day, flight):
            cause = causes[Change("move", flight.name)].because
            actions.append(unflown_recovery_action(flight, travellers.fate(flight.name), cause))
        elif departure is not None:
            text = "; ".join(filter(None, [f"Cancel {_route(flight)}", travellers.fate(flight.name)]))
            cause = causes[Change("move", flight.name)].because
            actions.append(
                Action(departure, flight.origin, "cancel", [flight.name], [tail] if tail else [], text, cause)
            )
    ordered = dict.fromkeys(day.announced_ferries, True)
    for tail, route in decisions.routes.items():
        actions += _missed_maintenance(day, tail, route)
        for leg in route:
            if leg.flight is None:
                if not ordered.pop(AnnouncedFerry(tail, leg.origin, leg.destination, leg.departure), False):
                    actions.append(_ferry(tail, leg, travellers.load(leg.name), causes))
            elif is_new_recovery_leg(day, leg.flight):
                late = causes.get(Change("delay", leg.name))
                actions.append(recovery_action(day, tail, leg, late.sentence if late else "Its flight was diverted."))
            elif leg.departure != in_force[leg.name].departure:
                actions.append(_timing(day, tail, leg, in_force[leg.name], causes))
    for ferried, origin, destination, leaves in ordered:
        text = f"Cancel the ferry of {ferried} from {origin} to {destination}"
        actions.append(Action(leaves, origin, "cancel", [], [ferried], text, "The new plan has no such ferry."))
    return actions


def _route(leg: Flight | Leg) -> str:
    return f"{leg.name} ({leg.origin}–{leg.destination})"


def _swap(group: list[Takeover], causes: Mapping[Change, Cause]) -> Action:
    first = group[0].legs[0]
    found = [cause for takeover in group if (cause := causes.get(Change("move", takeover.legs[0].name)))]
    # One cause for each root: the two halves of an exchange would say the same twice.
    by_root: dict[str | None, str] = {}
    for cause in sorted(found, key=lambda cause: cause.borrowed):
        by_root.setdefault(cause.root, cause.because)
    kind = "assign" if all(takeover.owner is None for takeover in group) else "swap"
    flights = [leg.name for takeover in group for leg in takeover.legs]
    tails = list(dict.fromkeys([*(t.tail for t in group), *(t.owner for t in group if t.owner)]))
    why = " ".join(by_root.values()) or BACK_TO_SCHEDULE
    return Action(first.departure, first.origin, kind, flights, tails, describe_takeovers(group), why)


def _ferry(tail: str, leg: Leg, load: int, causes: Mapping[Change, Cause]) -> Action:
    route = f"{tail} from {leg.origin} to {leg.destination}"
    text = f"Fly {route} as an extra flight, with {count(load, 'passenger')}" if load else f"Ferry {route}"
    return Action(
        leg.departure, leg.origin, "ferry", [leg.name], [tail], text, causes[Change("move", leg.name)].because
    )


def _timing(day: Day, tail: str, leg: Leg, in_force: Announcement, causes: Mapping[Change, Cause]) -> Action:
    leaves = clock_text(day, leg.origin, leg.departure)
    cause = causes.get(Change("delay", leg.name))
    time = leg.departure
    if in_force.departure is None:
        kind = "reinstate"
        text = f"Reinstate {_route(leg)} at {leaves} on {tail}"
    elif in_force.departure > leg.departure:
        kind = "retime"
        text = f"Bring {_route(leg)} forward to {leaves}"
    else:
        kind = "delay"
        text = f"Delay {_route(leg)} to {leaves}"
        if cause and cause.held_for:
            awaited = count(sum(wait.passengers for wait in cause.held_for), "passenger")
            text = f"Hold {_route(leg)} until {leaves} for {awaited}"
        time = in_force.departure
    why = BACK_TO_SCHEDULE if cause is None else cause.sentence
    return Action(time, leg.origin, kind, [leg.name], [tail], text, why)


def _missed_maintenance(day: Day, tail: str, route: list[Leg]) -> Iterator[Action]:
    aircraft = day.aircraft[tail]
    for due in missed_maintenance(aircraft, route) if aircraft.maintenance else ():
        start = clock_text(day, due.airport, due.start)
        window = f"from {start} " + (f"until {clock_text(day, due.airport, due.end)}" if due.end < FOREVER else "on")
        if due.minutes < min(due.end - due.start, FOREVER // 2):
            window = f"for {count(due.minutes, 'minute')} in the time {window}"
        cause = f"{tail} misses its maintenance, which needs it at {due.airport} {window}."
        text = f"Rebook the maintenance of {tail} at {due.airport}"
        yield Action(due.start, due.airport, "maintenance", [], [tail], text, cause)
