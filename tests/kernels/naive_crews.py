"""The crews' kernels done the slow and obvious way: every path is listed, and every row is counted by its meaning."""

from math import inf
from typing import NamedTuple

import numpy as np
from flightrec_kernels.crews.arrays import DEADHEAD, NONE, SHORT, STEP


class Leg(NamedTuple):
    departure: int
    block: int
    operates: bool
    is_augmented: bool = False


class Duty(NamedTuple):
    """`before` has the operated legs and the flying minutes from before the start."""

    report: int
    band: int
    released: int
    legs: tuple = ()
    before: tuple = (0, 0)


class Path(NamedTuple):
    steps: tuple
    cost: float
    duties: tuple
    airport: int
    previous: int
    needs_a_faster_turn: bool = False  # than any aircraft has, on a short connection


def begun(rules, crew, departure):
    report = departure - rules.report
    return Duty(report, rules.band[crew["zone"], report - rules.first_report], report)


def with_leg(rules, duties, leg):
    last = duties[-1]
    return (*duties[:-1], last._replace(released=leg.departure + leg.block + rules.release, legs=(*last.legs, leg)))


def is_legal(rules, crew, duties):
    """At the last leg."""
    duty = duties[-1]
    leg = duty.legs[-1]
    flown = sum(each.block for one in duties for each in one.legs if each.operates)
    worked = sum(max(0, one.released - max(one.report, rules.start)) for one in duties)
    operated = [each.block for each in duty.legs if each.operates]
    limit = duty.band, min(duty.before[0] + len(operated), rules.minutes.shape[1] - 1)
    in_time = leg.departure + leg.block - duty.report <= rules.minutes[limit]
    in_table = not leg.operates or (in_time and duty.before[1] + sum(operated) <= rules.flying[limit])
    in_duty = leg.is_augmented or (in_table and duty.released - duty.report <= rules.max_duty)
    return in_duty and flown <= crew["flying_left"] and worked <= crew["duty_left"]


def has_rested(rules, crew, path, departure):
    duty = path.duties[-1]
    rest = rules.rest_at_base if path.airport == crew["base"] else rules.rest
    as_long = duty.released - duty.report if rules.rest_as_long_as_duty else 0
    return departure - rules.report - duty.released >= max(rest, as_long)


def extended(rules, roster, number, path, moment, operates):
    """Or None if that is illegal."""
    crew = roster.crews[number]
    service = roster.services[roster.service_of[moment]]
    departure = int(service["earliest"] + moment - service["first_moment"])
    planned = [
        row for row in roster.planned[crew["first_planned"] : crew["stop_planned"]] if row["leg"] == service["leg"]
    ]
    own = planned[0] if planned else dict.fromkeys(roster.planned.dtype.names, 0) | {"follows": None}
    leg = Leg(departure, int(service["block"]), operates, bool(own["is_augmented"]))
    duties = path.duties
    is_short = is_too_fast = False
    if has_rested(rules, crew, path, departure):
        duties = (*duties, begun(rules, crew, departure))
        is_there = duties[-1].report >= crew["earliest_report"]
    elif path.previous == NONE:
        is_there = departure >= duties[-1].report + rules.report
    else:
        ground = departure - duties[-1].released + rules.release
        is_there = ground >= 0
        is_short = ground < (own["ground"] if own["follows"] == path.previous else rules.connection)
        family = roster.services[roster.service_of[path.steps[-1] // STEP]]["family"] if path.steps else crew["family"]
        turn = service["short_turn"] if service["follows"] == path.previous else service["turn"]
        is_too_fast = is_short and (ground < turn or family != service["family"])
    duties = with_leg(rules, duties, leg)
    outages = roster.outages[crew["first_outage"] : crew["stop_outage"]]
    is_free = not any(departure < out["end"] and out["start"] < departure + leg.block for out in outages)
    may_board = roster.is_rated[number, service["rating"]] if operates else service["takes_deadheads"]
    may_board = may_board and (departure >= service["notice_ends"] or own["is_own" if operates else "deadheads"])
    is_possible = may_board and is_there and is_free and service["origin"] == path.airport
    if not (is_possible and duties[-1].released <= crew["latest_release"] and is_legal(rules, crew, duties)):
        return None
    cost = service["change_cost"] * (not own["is_own"]) if operates else rules.deadhead_cost * (not own["deadheads"])
    cost += 0 if path.steps else crew["call_out_cost"]
    step = moment * STEP + DEADHEAD * (not operates) + SHORT * bool(is_short)
    needs = path.needs_a_faster_turn or is_too_fast
    return Path((*path.steps, step), path.cost + cost, duties, service["destination"], service["leg"], needs)


def may_end(rules, roster, crew, path):
    later = [Leg(*row) for row in roster.later[crew["first_later"] : crew["stop_later"]].tolist()]
    if not later or not path.steps:
        return True

    def allows_later(duties):
        return all(is_legal(rules, crew, duties := with_leg(rules, duties, leg)) for leg in later)

    fresh = begun(rules, crew, later[0].departure)
    is_rested = has_rested(rules, crew, path, later[0].departure)
    if not allows_later((fresh,)):
        return is_rested
    if is_rested:
        return allows_later((*path.duties, fresh))
    needed = crew["later_connection"] if path.previous == crew["later_follows"] else rules.connection
    return later[0].departure - path.duties[-1].released + rules.release >= needed and allows_later(path.duties)


def every_path(rules, roster, number, moments):
    """The legal ones over these moments, with their whole costs."""
    crew = roster.crews[number]
    first = Duty(int(crew["report"]), crew["band"], int(crew["released"]), before=(crew["legs"], crew["flying"]))
    waiting = [Path((), 0.0, (first,), crew["airport"], crew["previous"])]
    while waiting:
        path = waiting.pop()
        if may_end(rules, roster, crew, path):
            yield path._replace(cost=path.cost + rules.position_cost * (path.airport != crew["end_airport"]))
        longer = (extended(rules, roster, number, path, moment, role) for moment in moments for role in (True, False))
        waiting += [each for each in longer if each]


def tie_entries(roster, links, ties, moments, sign):
    """In the lateness rows and the periods' rows, for those who fly or operate at these moments."""
    lateness = np.zeros(len(roster.services))
    periods = np.zeros(len(ties.periods.cuts))
    for moment in moments:
        number = roster.service_of[moment]
        if roster.services[number]["rating"] != NONE:
            lateness[number] -= sign * (moment - roster.services[number]["first_moment"]) / links.lateness_unit
            periods += sign * ((ties.periods.service == number) & (ties.periods.cuts <= moment))
    return [*lateness, *periods]


def crew_entries(roster, links, ties, number, steps):
    """From the lateness rows on."""
    moments = [step // STEP for step in steps]
    legs = [roster.services[roster.service_of[moment]]["leg"] for moment in moments]
    connections = [
        (before, after, number if step & DEADHEAD else NONE)
        for before, after, step in zip([roster.crews[number]["previous"], *legs], legs, steps, strict=False)
        if step & SHORT
    ]
    operated = [step // STEP for step in steps if not step & DEADHEAD]
    seats = [sum(row["crew"] == number and row["first"] <= at < row["stop"] for at in moments) for row in ties.seats]
    stays = [connections.count((row["before"], row["after"], row["rider"])) for row in ties.stays]
    return np.array([*tie_entries(roster, links, ties, operated, 1), *seats, *stays], float)


def aircraft_entries(roster, links, ties, aircraft, moments):
    """Likewise."""
    legs = [roster.services[roster.service_of[moment]]["leg"] for moment in moments]

    def counted_leg(row):
        other = row["before"] if row["base"] == row["after"] else row["after"]
        return other if aircraft in row["listed"] else row["base"]

    seats = [-sum(row["first"] <= at < row["stop"] for at in moments) for row in ties.seats]
    stays = [-legs.count(counted_leg(row)) for row in ties.stays]
    return np.array([*tie_entries(roster, links, ties, moments, -1), *seats, *stays], float)


def least_reduced_cost(roster, links, ties, number, paths):
    duals = np.concatenate(ties.duals[2:])
    return min(
        (path.cost - crew_entries(roster, links, ties, number, path.steps) @ duals for path in paths), default=inf
    )
