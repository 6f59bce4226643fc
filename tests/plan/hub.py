"""A small hub where 30 passengers connect from IN to OUT, and a later flight has 20 seats to spare."""

import flightrec
from tests.plan.shuttle import at, disrupted

FLIGHTS = [
    ("IN", "DEN", "ORD", "08:00", "10:00", "N1"),
    ("OUT", "ORD", "BOS", "10:45", "12:45", "N2"),
    ("LATER", "ORD", "BOS", "14:00", "16:00", "N1"),
]
BOOKINGS = {"through": (30, "IN", "OUT"), "local": (50, "OUT"), "evening": (80, "LATER")}


def hub(late=45, bookings=BOOKINGS, cells=None, **tables_and_settings):
    """`cells` holds further columns, by flight, tail or itinerary."""
    cells = cells or {}
    flights = [
        {"flight": name, "origin": origin, "destination": to, "departure": at(leaves), "arrival": at(lands)}
        | {"tail": tail}
        | cells.get(name, {})
        for name, origin, to, leaves, lands, tail in FLIGHTS
    ]
    defaults = {
        "aircraft": [{"tail": tail, "type": "A320", "seats": 100} | cells.get(tail, {}) for tail in ("N1", "N2")],
        "itineraries": [
            {"itinerary": name, "flight": flight, "passengers": size} | cells.get(name, {})
            for name, (size, *legs) in bookings.items()
            for flight in legs
        ],
        "disruptions": [disrupted("delay", "IN", value=late)] if late else [],
        "start": at("07:00"),
        "end": at("20:00"),
        "turn": 40,
    }
    return flightrec.Scenario(flights, **defaults | tables_and_settings)


def plan(*further_rows, **edits):
    """IN leaves 45 minutes late. An edit is a new departure, or cells to change."""
    rows = []
    for name, _, _, leaves, _, tail in FLIGHTS:
        edit = edits.get(name, "08:45" if name == "IN" else {})
        edit = {"departure": at(edit)} if isinstance(edit, str) else edit
        rows.append({"flight": name, "status": "flown", "tail": tail, "departure": at(leaves)} | edit)
    return [*rows, *further_rows]


def trips(passenger_plan):
    """Each group's itinerary, size and flights."""
    groups = {}
    for row in passenger_plan.to_pylist():
        group = groups.setdefault((row["itinerary"], row["group"]), [row["itinerary"], row["passengers"]])
        group += filter(None, [row["flight"]])
    return sorted(map(tuple, groups.values()))


HELD = plan(OUT="11:15")
HELD_COST = (45 + 30) * 10 + 80 * 30
MISSED_COST = 45 * 10 + 20 * (195 + 10) + 10 * 1000  # 20 take LATER, and 10 are stranded
