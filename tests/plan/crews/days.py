"""Small days with crews, from a line for each flight. Clocks are UTC, and 30:00 is 06:00 on the next day."""

from datetime import UTC, datetime, timedelta

import flightrec


def at(clock):
    hours, minutes = map(int, clock.split(":"))
    return datetime(2026, 3, 2, tzinfo=UTC) + timedelta(hours=hours, minutes=minutes)


def rows_of(flight, crews):
    """A star marks a deadhead."""
    return [{"crew": c.rstrip("*"), "flight": flight, "role": "deadhead" if "*" in c else "operate"} for c in crews]


def crewed(*lines, cells=None, **tables_and_settings):
    """A line is "flight origin destination departure arrival tail crew...". `cells` adds to crews, and reserves."""
    flights = []
    pairings = []
    for name, origin, to, leaves, lands, tail, *crews in map(str.split, lines):
        times = {"departure": at(leaves), "arrival": at(lands)}
        flights.append({"flight": name, "origin": origin, "destination": to, "tail": tail} | times)
        pairings += rows_of(name, crews)
    listed = {row["crew"]: {} for row in pairings} | (cells or {})
    defaults = {
        "pairings": pairings,
        "crews": [{"crew": name, "timezone": "UTC"} | own for name, own in listed.items()],
        "start": at("06:00"),
        "end": at("47:00"),
        "turn": 20,
        "max_delay": 1000,
    }
    return flightrec.Scenario(flights, **defaults | tables_and_settings)


def plan(scenario, *ferries, **edits):
    """The open flights as scheduled. An edit is minutes of delay, another tail, or None to cancel."""
    rows = []
    for row in scenario.flights.select(["flight", "tail", "departure"]).to_pylist():
        edit = edits.get(row["flight"], 0)
        if edit is None:
            rows.append({"flight": row["flight"], "status": "cancelled"})
        elif row["flight"] in scenario._day.open:
            change = (
                {"tail": edit} if isinstance(edit, str) else {"departure": row["departure"] + timedelta(0, 60 * edit)}
            )
            rows.append(row | {"status": "flown"} | change)
    return [*rows, *ferries]


def crew_plan(**crews_by_flight):
    return [row for flight, crews in crews_by_flight.items() for row in rows_of(flight, crews.split())]


def judge(scenario, crews=None, ferries=(), **edits):
    """With no `crews`, each keeps its own legs."""
    return flightrec.check(scenario, plan(scenario, *ferries, **edits), crew_plan=crews and crew_plan(**crews))


def broken(*arguments, **edits):
    return [(v.rule, v.crew, v.flight, v.minutes) for v in judge(*arguments, **edits).violations]


def limit(minutes, **cells):
    return {"report_from": "00:00", "legs": 1, "minutes": minutes} | cells
