"""One aircraft's route: the rules that it breaks and what it costs. Times are Unix minutes."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from flightrec.plan.flying_limits import flying_violations
from flightrec.plan.legs import Leg, last_leg
from flightrec.plan.notice import change_needing_notice
from flightrec.plan.risk import route_risks
from flightrec.plan.stays import list_stays
from flightrec.plan.turn_times import TurnTimes
from flightrec.plan.verdict import COST_KINDS, Verdict, Violation
from flightrec.scenario.clocks import clock_text, from_until
from flightrec.scenario.day import Aircraft, Day, Flight, Maintenance, Restriction

_Broken = Iterator[tuple[str, str]]  # a rule's name, and the rest of a sentence about the leg


def judge_route(day: Day, turns: TurnTimes, aircraft: Aircraft, legs: Sequence[Leg]) -> Verdict:
    """Judge open flights and ferries in the order flown, by every rule and cost that needs no other aircraft."""
    costs = no_costs(day)
    add_route_costs(costs, day, turns, aircraft, legs)
    return Verdict(violations=tuple(route_violations(day, turns, aircraft, legs)), costs=costs)


def route_violations(day: Day, turns: TurnTimes, aircraft: Aircraft, legs: Sequence[Leg]) -> list[Violation]:
    violations = []
    previous = last_leg(aircraft)
    airport = aircraft.airport
    tail = aircraft.tail
    flown = set()
    for leg in legs:
        broken = [*_any_leg(day, aircraft, leg)]
        broken += _flight(day, aircraft, previous, leg, leg.flight) if leg.flight else _ferry(day, leg)
        if leg.origin != airport:
            broken.append(("chain", f"leaves from {leg.origin}, but the aircraft is at {airport}"))
        if previous:
            broken += _turn(day, turns, aircraft, previous, leg, excused=bool(broken))
        if leg.flight in flown:
            broken.append(("cover", "is flown twice"))
        elif leg.flight:
            flown.add(leg.flight)
        for rule, text in broken:
            violations.append(Violation(rule=rule, flight=leg.name, tail=tail, message=f"{leg.name} on {tail} {text}"))
        previous = leg
        airport = leg.destination
    return [*violations, *flying_violations(aircraft, legs)]


def _leaves(day: Day, leg: Leg) -> str:
    return f"leaves {leg.origin} at {clock_text(day, leg.origin, leg.departure)}"


def _lands(day: Day, leg: Leg) -> str:
    return f"lands at {leg.destination} at {clock_text(day, leg.destination, leg.arrival)}"


def _any_leg(day: Day, aircraft: Aircraft, leg: Leg) -> _Broken:
    _, origin, destination, departure, arrival, flight = leg
    if departure < day.start:
        yield "too_early", f"{_leaves(day, leg)}, before recovery starts at {clock_text(day, origin, day.start)}"
    elif departure >= day.end:
        yield "too_late", f"{_leaves(day, leg)}, but recovery ends at {clock_text(day, origin, day.end)}"
    if departure < aircraft.available_from:
        ready = clock_text(day, origin, aircraft.available_from)
        yield "available", f"{_leaves(day, leg)}, but the aircraft is only available from {ready}"
    if arrival > aircraft.available_until:
        due = clock_text(day, destination, aircraft.available_until)
        yield "available", f"{_lands(day, leg)}, but the aircraft is only available until {due}"
    if day.start <= departure < day.notice_ends and (change := change_needing_notice(day, aircraft.tail, leg)):
        soonest = clock_text(day, origin, day.notice_ends)
        yield "notice", f"{_leaves(day, leg)}, but it is {change}, and `notice` allows that only from {soonest}"
    for start, end in day.closures.get(origin, ()):
        if start <= departure < end:
            yield "closure", f"{_leaves(day, leg)}, but it is closed {from_until(day, origin, start, end)}"
    for start, end in day.closures.get(destination, ()):
        if start <= arrival < end:
            yield "closure", f"{_lands(day, leg)}, but it is closed {from_until(day, destination, start, end)}"
    for start, end in aircraft.outages:
        if departure < end and start < arrival:
            yield "outage", f"is in the air, but the aircraft is grounded {from_until(day, origin, start, end)}"
    if arrival - departure > aircraft.range:
        yield "range", f"takes {arrival - departure} minutes, but the aircraft's range is {aircraft.range}"
    for bar in _restrictions_on(day, aircraft, flight):
        if (
            bar.type in (None, aircraft.type)
            and bar.airport in (None, origin, destination)
            and bar.origin in (None, origin)
            and bar.destination in (None, destination)
        ):
            row = ", ".join(f"{column} {value}" for column, value in bar._asdict().items() if value is not None)
            yield "restriction", f"is barred by the restriction on {row}"


def _restrictions_on(day: Day, aircraft: Aircraft, flight: Flight | None) -> Iterator[Restriction]:
    """Those that name no other tail and no other flight."""
    if day.restrictions:
        for subject in product((None, aircraft.tail), (None, flight.name) if flight else (None,)):
            yield from day.restrictions_by_subject.get(subject, ())


def _flight(day: Day, aircraft: Aircraft, previous: Leg | None, leg: Leg, flight: Flight) -> _Broken:
    delay = leg.departure - flight.departure
    if flight.must_cancel:
        yield "must_cancel", "is flown, but a disruption cancels it"
    if aircraft.type != flight.type and aircraft.type not in day.fliers.get(flight.type, ()):
        yield "type", f"needs type {flight.type}, but the aircraft is of type {aircraft.type}"
    if delay < 0:
        if leg.departure >= day.start:
            yield "too_early", f"{_leaves(day, leg)}, {-delay} minutes before its schedule"
    elif delay < flight.held:
        yield "held", f"{_leaves(day, leg)}, {delay} minutes late, but a disruption holds it for {flight.held}"
    if delay > flight.max_delay:
        yield "too_late", f"{_leaves(day, leg)}, {delay} minutes late, but at most {flight.max_delay} are allowed"
    if flight.through_from and (previous is None or previous.flight is not flight.through_from):
        yield "through", f"is a through flight, so it must come straight after {flight.through_from.name}"
    if lock := day.locks.get(flight.name):
        if lock.tail not in (None, aircraft.tail):
            yield "lock", f"is locked to {lock.tail}"
        if lock.departure is not None and lock.departure != leg.departure:
            yield "lock", f"{_leaves(day, leg)}, but is locked to {clock_text(day, leg.origin, lock.departure)}"


def _ferry(day: Day, leg: Leg) -> _Broken:
    if day.settings.ferry_routes == "off":
        yield "ferry", 'is a ferry, but `ferry_routes` is "off"'
    elif (leg.origin, leg.destination) not in day.ferry_routes:
        yield "ferry", f"flies from {leg.origin} to {leg.destination}, which is no allowed ferry route"


def _turn(day: Day, turns: TurnTimes, aircraft: Aircraft, previous: Leg, leg: Leg, *, excused: bool) -> _Broken:
    ground = leg.departure - previous.arrival
    if ground < 0:
        yield "turn", f"{_leaves(day, leg)}, {-ground} minutes before {previous.name} lands"
        return
    if leg.flight is None:
        needed = turns.usual(None, leg.origin, aircraft.type, leg.departure)
    elif (cap := turns.cap(previous.flight, leg.flight)) is not None and ground >= cap:
        return
    else:
        needed = turns.needed(previous.flight, leg.flight, aircraft.type, leg.departure)
    if needed is None:
        # The table need only cover legs that can occur, which one that breaks another rule cannot.
        if not excused:
            yield "turn", f"{_leaves(day, leg)}, for which the turns table has no row"
    elif ground < needed:
        yield "turn", f"{_leaves(day, leg)}, {ground} minutes after {previous.name} lands, but its turn takes {needed}"


def no_costs(day: Day) -> dict[str, float]:
    optional = {"operating": day.has_hourly_costs, "risk": day.settings.robust}
    return dict.fromkeys((*COST_KINDS, *(kind for kind, applies in optional.items() if applies)), 0.0)


def operating_cost(day: Day, aircraft: Aircraft, block: int) -> float:
    step = day.settings.billing_minutes
    return aircraft.hourly_cost * math.ceil(block / step) * step / 60


def add_route_costs(
    costs: dict[str, float], day: Day, turns: TurnTimes, aircraft: Aircraft, legs: Sequence[Leg]
) -> None:
    prices = day.settings.costs
    for leg in legs:
        flight = leg.flight
        if aircraft.hourly_cost:
            costs["operating"] += operating_cost(day, aircraft, leg.arrival - leg.departure)
        if flight is None:
            route = day.ferry_routes.get((leg.origin, leg.destination))
            costs["ferry"] += route.cost if route else prices.ferry
            continue
        delay = leg.departure - flight.departure
        if delay > 0:
            costs["delay"] += flight.delay_cost * delay
            if delay > day.settings.on_time:
                costs["late"] += prices.late
        if flight.tail != aircraft.tail:
            if flight.tail is not None:
                costs["swap"] += flight.swap_cost
            costs["spill"] += prices.spill * left_behind(day, flight, aircraft)
        if flight.type != aircraft.type:
            costs["type_change"] += prices.type_change
        if (announced := day.announced.get(flight.name)) and announced != (aircraft.tail, leg.departure):
            costs["change"] += prices.change
    if day.settings.robust:
        costs["risk"] += sum(flight.delay_cost * risk for flight, risk in route_risks(day, turns, aircraft, legs))
    if final_airport(aircraft, legs) != aircraft.end_airport:
        costs["position"] += prices.position
    if aircraft.maintenance:
        costs["maintenance"] += prices.maintenance * len(missed_maintenance(aircraft, legs))


def final_airport(aircraft: Aircraft, legs: Sequence[Leg]) -> str:
    return legs[-1].destination if legs else aircraft.airport


def left_behind(day: Day, flight: Flight, aircraft: Aircraft) -> int:
    """Passengers who would have had a seat on the planned tail and have none on `aircraft`."""
    if aircraft.seats is None:
        return 0
    planned = day.aircraft[flight.tail].seats if flight.tail is not None else None
    return max(0, (flight.passengers if planned is None else min(flight.passengers, planned)) - aircraft.seats)


def missed_maintenance(aircraft: Aircraft, legs: Sequence[Leg]) -> list[Maintenance]:
    stays = list_stays(aircraft, legs)
    return [due for due in aircraft.maintenance if not any(stay.allows(due) for stay in stays)]
