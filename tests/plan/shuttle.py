"""Two aircraft that each fly out of ORD and back, and plans that differ from that in a few cells."""

from datetime import UTC, datetime, timedelta

import flightrec

FLIGHTS = [
    ("A1", "ORD", "DEN", "08:00", "10:00", "N1"),
    ("A2", "DEN", "ORD", "11:00", "13:00", "N1"),
    ("B1", "ORD", "MSP", "08:30", "09:30", "N2"),
    ("B2", "MSP", "ORD", "10:30", "11:30", "N2"),
]
SWAPPED = {"A1": {"tail": "N2"}, "A2": {"tail": "N2"}, "B1": {"tail": "N1"}, "B2": {"tail": "N1"}}
CANCELLED = {"status": "cancelled", "tail": None, "departure": None}


def at(clock):
    hours, minutes = map(int, clock.split(":"))
    return datetime(2026, 3, 2, tzinfo=UTC) + timedelta(hours=hours, minutes=minutes)


def shuttle(cells=None, **tables_and_settings):
    """`cells` holds further columns, by flight or by tail."""
    cells = cells or {}
    flights = [
        {"flight": name, "origin": origin, "destination": to, "departure": at(leaves), "arrival": at(lands)}
        | {"tail": tail}
        | cells.get(name, {})
        for name, origin, to, leaves, lands, tail in FLIGHTS
    ]
    aircraft = [{"tail": tail, "type": "A320"} | cells.get(tail, {}) for tail in ("N1", "N2")]
    defaults = {"aircraft": aircraft, "start": at("07:00"), "end": at("20:00"), "turn": 40}
    return flightrec.Scenario(flights, **defaults | tables_and_settings)


def plan(*further_rows, **edits):
    """An edit is a new departure, cells to change, or None to leave the flight out."""
    rows = []
    for name, _, _, leaves, _, tail in FLIGHTS:
        edit = edits.get(name, {})
        if edit is not None:
            edit = {"departure": at(edit)} if isinstance(edit, str) else edit
            rows.append({"flight": name, "status": "flown", "tail": tail, "departure": at(leaves)} | edit)
    return [*rows, *further_rows]


def ferry(tail, origin, destination, leaves, name="ferry-1"):
    route = {"origin": origin, "destination": destination}
    return {"flight": name, "status": "ferry", "tail": tail, **route, "departure": at(leaves)}


def disrupted(kind, target, start=None, end=None, **cells):
    return {"kind": kind, "target": target, "start": start and at(start), "end": end and at(end), **cells}
