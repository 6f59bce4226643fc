"""Tiny days and plans, written as lines of text, for the tests of causes, actions and the page."""

import flightrec
from flightrec.api.check import turns_for
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan

SHUTTLES = """
    A1 DEN ORD 10:00 12:00 N1
    A2 ORD BOS 13:00 15:00 N1
    A3 BOS DEN 16:00 18:00 N1
    B1 SEA ORD 10:00 12:00 N2
    B2 ORD MIA 15:00 17:00 N2
"""


def at(clock):
    return f"2026-03-02T{clock}"


def day_of(flights=SHUTTLES, *disruptions, spares=(), **rest):
    """A spare is a row of `aircraft`, as is any aircraft that needs more than its tail."""
    columns = ("flight", "origin", "destination", "departure", "arrival", "tail")
    rows = [dict(zip(columns, line.split(), strict=False)) for line in flights.strip().splitlines()]
    rows = [row | {"departure": at(row["departure"]), "arrival": at(row["arrival"])} for row in rows]
    fleet = {row["tail"]: {"tail": row["tail"]} for row in rows if "tail" in row} | {row["tail"]: row for row in spares}
    aircraft = [{"type": "A320"} | row for row in fleet.values()]
    settings = {"start": at("09:00"), "turn": 60} | rest
    return flightrec.Scenario(rows, aircraft=aircraft, disruptions=list(disruptions), **settings)


def disruption(kind, target, start=None, end=None, **rest):
    return {"kind": kind, "target": target, "start": start and at(start), "end": end and at(end), **rest}


def plan_rows(scenario, ferries=(), **changes):
    """Each change is "cancelled", a tail, a time, or a tail and a time. The other flights go as planned."""
    rows = []
    for flight in scenario.flights.to_pylist():
        if flight["flight"] in scenario._day.open:
            row = {"flight": flight["flight"], "status": "flown", "tail": flight["tail"]}
            row["departure"] = flight["departure"].isoformat()
            for word in changes.get(flight["flight"], "").split():
                if word == "cancelled":
                    row = {"flight": flight["flight"], "status": word}
                else:
                    row |= {"departure": at(word)} if ":" in word else {"tail": word}
            rows.append(row)
    for number, ferry in enumerate(ferries, 1):
        tail, origin, destination, leaves = ferry.split()
        route = {"origin": origin, "destination": destination, "departure": at(leaves)}
        rows.append({"flight": f"ferry-{number}", "status": "ferry", "tail": tail, **route})
    return rows


def planned(scenario, ferries=(), **changes):
    """The day, a valid plan and the turns."""
    arguments = scenario._day, read_plan(plan_rows(scenario, ferries, **changes), scenario._day), turns_for(scenario)
    assert check_plan(*arguments).violations == ()
    return arguments
