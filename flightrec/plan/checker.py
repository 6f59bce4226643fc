"""Judges and costs a whole plan, in plain Python and with no logic of the solver's."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import chain

import pyarrow as pa

from flightrec.plan.crews.checker import check_crews
from flightrec.plan.crews.rosters import count_deadheads
from flightrec.plan.decisions import Decisions, read_decisions
from flightrec.plan.legs import past_leg
from flightrec.plan.parking import parking_violations
from flightrec.plan.passengers.checker import check_passengers
from flightrec.plan.route import add_route_costs, final_airport, no_costs, operating_cost, route_violations
from flightrec.plan.turn_times import TurnTimes
from flightrec.plan.verdict import Verdict, Violation
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Aircraft, Day, Flight
from flightrec.scenario.tolerance import limits_with_tolerance

_COUNTED = {"departure_limit": "departures", "arrival_limit": "arrivals", "movement_limit": "movements"}
CANCELLED_MEASURES = {"cancelled": 1, "late": 1, "swapped": 0, "delay": 0}


def check_plan(
    day: Day, plan: pa.Table, turns: pa.Table, passenger_plan: pa.Table | None = None, crew_plan: pa.Table | None = None
) -> Verdict:
    """`plan` has the columns of `schema.PLAN`, of which the derived `delay` and `planned_tail` are not read.

    With no `passenger_plan`, passengers are neither judged nor costed. Nor are crews with no `crew_plan`.
    """
    decisions = read_decisions(day, plan)
    turn_times = TurnTimes(day, turns)
    violations = list(decisions.violations)
    costs = no_costs(day)
    for tail, legs in decisions.routes.items():
        violations += route_violations(day, turn_times, day.aircraft[tail], legs)
        add_route_costs(costs, day, turn_times, day.aircraft[tail], legs)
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
    costs["imbalance"] += _wider_imbalance(day, decisions)
    if day.has_hourly_costs:
        planned = (flight for flight in (*day.open.values(), *day.dropped) if flight.tail)
        costs["operating"] -= sum(operating_cost(day, day.aircraft[f.tail or ""], f.block) for f in planned)
    violations += chain(_swap_cap(day, decisions), _airport_limits(day, decisions), _constraints(day, decisions))
    violations += parking_violations(day, decisions.routes)
    if day.crews and crew_plan is not None:
        crewing = check_crews(day, day.crews, decisions, crew_plan)
        violations += crewing.violations
        costs |= crewing.costs
    if day.passengers and passenger_plan is not None:
        travel = check_passengers(day, day.passengers, decisions, passenger_plan, count_deadheads(crew_plan))
        violations += travel.violations
        costs |= travel.costs
    return Verdict(violations=tuple(violations), costs=costs)


def shortfalls(
    day: Day, decisions: Decisions, kind_of: Callable[[Aircraft], str] = lambda aircraft: aircraft.type
) -> Counter[tuple[str, str]]:
    """How many aircraft are lacking at the end, by kind and airport."""
    fleet = day.aircraft.values()
    wanted = Counter((kind_of(aircraft), aircraft.end_airport) for aircraft in fleet)
    return wanted - Counter((kind_of(a), final_airport(a, decisions.routes[a.tail])) for a in fleet)


def _wider_imbalance(day: Day, decisions: Decisions) -> float:
    """A type with no base type, or no family, is one by itself."""
    prices = day.settings.costs
    kinds: list[tuple[float, Callable[[Aircraft], str]]] = [
        (prices.base_type_imbalance, lambda aircraft: aircraft.base_type or aircraft.type),
        (prices.family_imbalance, lambda aircraft: aircraft.family or aircraft.type),
    ]
    return sum(price * shortfalls(day, decisions, kind_of).total() for price, kind_of in kinds if price)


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
    for kind, airport, start, end, limit, is_step, is_reopening in day.slots:
        times = moves[kind, airport]
        inside = times[bisect_left(times, (start,)) : bisect_left(times, (end,))]
        # Past flights alone may be over the limit, which no plan can mend.
        if len(inside) > limit and (names := [name for _, is_open, name in inside if is_open]):
            period = f"from {clock_text(day, airport, start)} until {clock_text(day, airport, end)}"
            allows = (
                "`reopening_rate` allows" if is_reopening else "`even_spread` allows" if is_step else "the limit is"
            )
            message = f"{_COUNTED[kind]} at {airport} {period}: {len(inside)}, but {allows} {limit}"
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
