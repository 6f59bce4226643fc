"""Judges and costs a whole plan, in plain Python and with no logic of the solver's."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain

import pyarrow as pa

from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.legs import past_leg
from flightrec.plan.parking import parking_violations
from flightrec.plan.route import add_route_costs, final_airport, route_violations
from flightrec.plan.rows import clock_text
from flightrec.plan.turn_times import TurnTimes
from flightrec.plan.verdict import COST_KINDS, Verdict, Violation
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.tolerance import limits_with_tolerance

_COUNTED = {"departure_limit": "departures", "arrival_limit": "arrivals", "movement_limit": "movements"}
CANCELLED_MEASURES = {"cancelled": 1, "late": 1, "swapped": 0, "delay": 0}


def check_plan(day: Day, plan: pa.Table, turns: pa.Table) -> Verdict:
    """`plan` has the columns of `schema.PLAN`, of which the derived `delay` and `planned_tail` are not read."""
    decisions = read_decisions(day, plan)
    turn_times = TurnTimes(day, turns)
    violations = list(decisions.violations)
    costs = dict.fromkeys(COST_KINDS, 0.0)
    for tail, legs in decisions.routes.items():
        violations += route_violations(day, turn_times, day.aircraft[tail], legs)
        add_route_costs(costs, day, day.aircraft[tail], legs)
    prices = day.settings.costs
    for flight in decisions.cancelled:
        costs["cancel"] += flight.cancel_cost
        costs["late"] += prices.late
        if day.announced.get(flight.name, (None, None)) != (None, None):
            costs["change"] += prices.change
        if flight.name in day.locks:
            message = f"{flight.name} is cancelled, but it is locked"
            violations.append(Violation(rule="lock", flight=flight.name, message=message))
    costs["imbalance"] += prices.imbalance * shortfalls(day, decisions).total()
    violations += chain(_swap_cap(day, decisions), _airport_limits(day, decisions), _constraints(day, decisions))
    violations += parking_violations(day, decisions.routes)
    return Verdict(violations=tuple(violations), costs=costs)


def shortfalls(day: Day, decisions: Decisions) -> Counter[tuple[str, str]]:
    """How many aircraft are lacking at the end, by type and airport."""
    fleet = day.aircraft.values()
    wanted = Counter((aircraft.type, aircraft.end_airport) for aircraft in fleet)
    return wanted - Counter((a.type, final_airport(a, decisions.routes[a.tail])) for a in fleet)


def count_swaps(decisions: Decisions) -> int:
    routes = decisions.routes.items()
    return sum(leg.flight.tail not in (None, tail) for tail, legs in routes for leg in legs if leg.flight)


def flown_measures(day: Day, flight: Flight, tail: str, departure: int) -> dict[str, int]:
    """What a flown flight counts for in side constraints."""
    delay = max(0, departure - flight.departure)
    late = delay > day.settings.on_time
    swapped = flight.tail not in (None, tail)
    return {"cancelled": 0, "late": late, "swapped": swapped, "delay": delay}


def _swap_cap(day: Day, decisions: Decisions) -> Iterator[Violation]:
    cap = day.settings.max_swaps
    if cap is not None and (swaps := count_swaps(decisions)) > cap:
        yield Violation(
            rule="max_swaps", message=f"flights on another tail than planned: {swaps}, but at most {cap} may be"
        )


def _airport_limits(day: Day, decisions: Decisions) -> Iterator[Violation]:
    if not day.slots:
        return
    limited = {slot.airport for slot in day.slots}
    moves: defaultdict[tuple[str, str], list[tuple[int, bool, str]]] = defaultdict(list)
    for is_open, legs in ((False, map(past_leg, day.past)), (True, chain(*decisions.routes.values()))):
        for leg in legs:
            if leg.origin in limited:
                for kind in ("departure_limit", "movement_limit"):
                    moves[kind, leg.origin].append((leg.departure, is_open, leg.name))
            if leg.destination in limited:
                for kind in ("arrival_limit", "movement_limit"):
                    moves[kind, leg.destination].append((leg.arrival, is_open, leg.name))
    for times in moves.values():
        times.sort()
    for kind, airport, start, end, limit in day.slots:
        times = moves[kind, airport]
        inside = times[bisect_left(times, (start,)) : bisect_left(times, (end,))]
        # Past flights alone may be over the limit, which no plan can mend.
        if len(inside) > limit and (names := [name for _, is_open, name in inside if is_open]):
            period = f"from {clock_text(day, airport, start)} until {clock_text(day, airport, end)}"
            message = f"{_COUNTED[kind]} at {airport} {period}: {len(inside)}, but the limit is {limit}"
            yield Violation(rule="airport_limit", message=f"{message} ({', '.join(names)})")


def _constraints(day: Day, decisions: Decisions) -> Iterator[Violation]:
    if not day.constraints:
        return
    found = {flight.name: CANCELLED_MEASURES for flight in decisions.cancelled}
    for tail, legs in decisions.routes.items():
        found |= {leg.name: flown_measures(day, leg.flight, tail, leg.departure) for leg in legs if leg.flight}
    for constraint in day.constraints:
        name, terms, at_least, at_most = constraint
        least, most = limits_with_tolerance(constraint)
        total = sum(term.coefficient * found[term.flight][term.measure] for term in terms if term.flight in found)
        if not least <= total <= most:
            bound = f"at least {at_least:.12g}" if total < at_least else f"at most {at_most:.12g}"
            yield Violation(rule="constraint", message=f"{name} comes to {total:.12g}, but must be {bound}")
