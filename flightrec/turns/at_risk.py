"""The connections of a plan that are shorter than their turn."""

from datetime import UTC, datetime
from itertools import pairwise, product
from typing import NamedTuple

import pyarrow as pa

from flightrec.scenario.arrays import list_values, table_of_rows
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import TEXT, TIME, WHOLE

AT_RISK = pa.schema(
    {
        "tail": TEXT,
        "airport": TEXT,
        "inbound": TEXT,
        "flight": TEXT,
        "departure": TIME,
        "ground": WHOLE,
        "turn": WHOLE,
        "short": WHOLE,
    }
)


class _Leg(NamedTuple):
    departure: int
    arrival: int
    flight: str
    origin: str


def connections_at_risk(scenario: Scenario, plan: pa.Table, turns: pa.Table) -> pa.Table:
    """The worst first. A valid plan has them only where it trusts the schedule; through flights have their own turn."""
    day = scenario._day
    keys = zip(*(list_values(turns[name]) for name in ("flight", "airport", "type", "hour")), strict=True)
    minutes = dict(zip(keys, list_values(turns["minutes"]), strict=True))
    routes = {
        tail: [_Leg(past.left, past.landed, past.name, past.origin) for past in plane.past[-1:]]
        for tail, plane in day.aircraft.items()
    }
    legs = map(_Leg, *(list_values(plan[name]) for name in _Leg._fields))
    for status, tail, leg in zip(list_values(plan["status"]), list_values(plan["tail"]), legs, strict=True):
        if status != "cancelled" and tail in routes:
            routes[tail].append(leg)

    rows = []
    for tail, route in routes.items():
        for inbound, leg in pairwise(sorted(route)):
            flight = day.open.get(leg.flight)
            if flight and flight.through_from and flight.through_from.name == inbound.flight:
                continue
            hour = datetime.fromtimestamp(leg.departure * 60, day.clocks.get(leg.origin, UTC)).hour
            wanted = (flight and flight.name, leg.origin, day.aircraft[tail].type, hour)
            turn = next((minutes[key] for key in product(*((part, None) for part in wanted)) if key in minutes), 0)
            ground = leg.departure - inbound.arrival
            if ground < turn:
                rows.append((tail, leg.origin, inbound.flight, leg.flight, leg.departure, ground, turn, turn - ground))
    rows.sort(key=lambda row: (-row[-1], row[4], row[0]))
    return table_of_rows(rows, AT_RISK)
