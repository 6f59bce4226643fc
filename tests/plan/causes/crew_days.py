"""Tiny days with crews, and their plans. A crew's legs are one line, with a deadhead in brackets."""

from flightrec.api.crewing import crew_plan_for
from flightrec.plan.actions import trace_plan
from flightrec.plan.checker import check_plan
from tests.plan.causes.days import day_of, planned

TRIPS = """
    A1 DEN ORD 10:00 12:00 N1
    A2 ORD DEN 13:00 15:00 N1
    B1 SEA ORD 10:00 12:00 N2
    B2 ORD SEA 13:00 15:00 N2
"""
ON_THEIR_TAILS = {"C1": "A1 A2", "C2": "B1 B2"}
ACROSS = {"C1": "A1 B2", "C2": "B1 A2"}


def crew_rows(legs):
    return [
        {"crew": crew, "flight": leg.strip("()"), "role": "deadhead" if "(" in leg else "operate"}
        for crew, line in legs.items()
        for leg in line.split()
    ]


def reserve(airport, name="R1", **rest):
    return {"crew": name, "type": "A320", "base": airport, "airport": airport, **rest}


def crew_day(*disruptions, flights=TRIPS, pairings=ON_THEIR_TAILS, longest=400, crews=(), **rest):
    """`longest` is the flight duty period, of which the planned duties take 345 minutes."""
    listed = {name: {"crew": name} for name in pairings} | {crew["crew"]: crew for crew in crews}
    limits = [{"report_from": "00:00", "legs": 1, "minutes": longest}]
    tables = {"pairings": crew_rows(pairings), "crews": list(listed.values()), "duty_limits": limits}
    return day_of(flights, *disruptions, **tables, **{"turn": 30} | rest)


def crewed(scenario, legs=None, ferries=(), **changes):
    """The day, a plan, the turns and a crew plan, all valid. With no `legs`, each crew keeps its own that fly."""
    day, plan, turns = planned(scenario, ferries, **changes)
    crew_plan = crew_plan_for(day, plan, None if legs is None else crew_rows(legs))
    assert check_plan(day, plan, turns, crew_plan=crew_plan).violations == ()
    return day, plan, turns, crew_plan


def traced(scenario, legs=None, ferries=(), **changes):
    day, plan, turns, crew_plan = crewed(scenario, legs, ferries, **changes)
    return trace_plan(day, plan, turns, crew_plan=crew_plan)
