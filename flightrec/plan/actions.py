"""What a controller must do to get from the plan in force to a new plan, in the order in which it falls due."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pyarrow as pa

from flightrec.plan.actions_swaps import Takeover, describe_takeovers, group_takeovers
from flightrec.plan.causes import Cause, Change, find_causes
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.route import Leg, missed_maintenance
from flightrec.plan.rows import clock_text
from flightrec.scenario.arrays import make_table
from flightrec.scenario.day import FOREVER, Announcement, Day, Flight
from flightrec.scenario.schema import TEXT, TIME

ACTIONS = pa.schema(
    {"time": TIME, "airport": TEXT, "kind": TEXT, "flights": TEXT, "tails": TEXT, "action": TEXT, "cause": TEXT}
)
# Within one minute: what frees an aircraft comes before what uses it.
KINDS = ("maintenance", "cancel", "reinstate", "swap", "assign", "ferry", "retime", "delay")
_BACK_TO_SCHEDULE = "The new plan has no need of the announced change."


class Action(NamedTuple):
    time: int  # the last minute at which it can be done
    airport: str
    kind: str
    flights: list[str]
    tails: list[str]
    action: str
    cause: str


def list_actions(day: Day, plan: pa.Table, turns: pa.Table) -> pa.Table:
    """The actions of a valid plan, by the `ACTIONS` schema."""
    decisions = read_decisions(day, plan)
    actions = find_actions(day, decisions, find_causes(day, decisions, turns))
    columns = {name: [getattr(action, name) for action in actions] for name in ACTIONS.names}
    columns |= {name: [", ".join(names) for names in columns[name]] for name in ("flights", "tails")}
    return make_table(columns, ACTIONS)


def find_actions(day: Day, decisions: Decisions, causes: Mapping[Change, Cause]) -> list[Action]:
    """The plan in force is the announced one, and the schedule for flights that it does not list."""
    in_force = {name: day.announced.get(name) or Announcement(f.tail, f.departure) for name, f in day.open.items()}
    actions = [_swap(group, causes) for group in group_takeovers(decisions, in_force)]
    for flight in decisions.cancelled:
        tail, departure = in_force[flight.name]
        if departure is not None:
            text, cause = f"Cancel {_route(flight)}", causes[Change("move", flight.name)].sentence
            actions.append(
                Action(departure, flight.origin, "cancel", [flight.name], [tail] if tail else [], text, cause)
            )
    for tail, route in decisions.routes.items():
        actions += _missed_maintenance(day, tail, route)
        for leg in route:
            if leg.flight is None or leg.departure != in_force[leg.name].departure:
                actions.append(_timing(day, tail, leg, in_force.get(leg.name), causes))
    actions = [action._replace(time=max(action.time, day.start)) for action in actions]
    return sorted(actions, key=lambda action: (action.time, KINDS.index(action.kind), action.flights, action.tails))


def _route(leg: Flight | Leg) -> str:
    return f"{leg.name} ({leg.origin}–{leg.destination})"


def _swap(group: list[Takeover], causes: Mapping[Change, Cause]) -> Action:
    first = group[0].legs[0]
    # One cause for each root: the two halves of an exchange would say the same twice.
    by_root: dict[str | None, str] = {}
    found = [(t.legs[0].name, causes.get(Change("move", t.legs[0].name))) for t in group]
    for name, cause in sorted(found, key=lambda named: bool(named[1] and named[1].borrowed)):
        if cause:
            by_root.setdefault(cause.root, f"{name}: {cause.sentence}" if len(group) > 1 else cause.sentence)
    returning = all(takeover.owner == takeover.tail for takeover in group)
    cause_text = " ".join(by_root.values()) or ("The earlier swap ends here." if returning else _BACK_TO_SCHEDULE)
    kind = "assign" if all(takeover.owner is None for takeover in group) else "swap"
    taken = [t.legs[:1] if t.owner == t.tail else t.legs for t in group]
    tails = dict.fromkeys([*(t.tail for t in group), *(t.owner for t in group if t.owner)])
    flights = [leg.name for legs in taken for leg in legs]
    return Action(first.departure, first.origin, kind, flights, list(tails), describe_takeovers(group), cause_text)


def _timing(day: Day, tail: str, leg: Leg, in_force: Announcement | None, causes: Mapping[Change, Cause]) -> Action:
    leaves = clock_text(day, leg.origin, leg.departure)
    cause, time = causes.get(Change("delay" if leg.flight else "move", leg.name)), leg.departure
    if in_force is None:
        kind, text = "ferry", f"Ferry {tail} from {leg.origin} to {leg.destination}"
    elif in_force.departure is None:
        kind, text = "reinstate", f"Reinstate {_route(leg)} at {leaves}"
    elif in_force.departure > leg.departure:
        kind, text = "retime", f"Bring {_route(leg)} forward to {leaves}"
    else:
        kind, text, time = "delay", f"Delay {_route(leg)} to {leaves}", in_force.departure
    return Action(time, leg.origin, kind, [leg.name], [tail], text, cause.sentence if cause else _BACK_TO_SCHEDULE)


def _missed_maintenance(day: Day, tail: str, route: list[Leg]) -> Iterator[Action]:
    aircraft = day.aircraft[tail]
    for due in missed_maintenance(aircraft, route) if aircraft.maintenance else ():
        window = f"from {clock_text(day, due.airport, due.start)}"
        if due.end < FOREVER:
            window += f" until {clock_text(day, due.airport, due.end)}"
        whole = due.minutes >= due.end - due.start
        cause = (
            f"{tail} is not at {due.airport} {'throughout' if whole else f'for {due.minutes} minutes of'} its window"
        )
        text = f"Rebook the maintenance of {tail} at {due.airport}"
        yield Action(due.start, due.airport, "maintenance", [], [tail], text, f"{cause}, {window}.")
