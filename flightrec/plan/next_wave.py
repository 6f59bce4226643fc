"""A scenario's tables as they stand at a later moment. Times are Unix minutes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa

from flightrec.plan.checker import CANCELLED_MEASURES, flown_measures
from flightrec.plan.legs import Leg
from flightrec.scenario.arrays import list_values, make_table
from flightrec.scenario.day import Aircraft, Day
from flightrec.scenario.limits import LARGEST_WHOLE
from flightrec.scenario.schema import SCHEMAS
from flightrec.scenario.tolerance import tolerance_of

Row = dict[str, Any]
Left = Mapping[str, list[Leg]]  # by tail, the legs that have left

_NOT_LEFT = dict.fromkeys(("actual_departure", "actual_arrival", "actual_tail", "actual_destination"))


def as_rows(table: pa.Table) -> list[Row]:
    names = table.column_names
    return [dict(zip(names, row, strict=True)) for row in zip(*map(list_values, table.columns), strict=True)]


def as_table(name: str, rows: Iterable[Row]) -> pa.Table:
    rows = list(rows)
    return make_table({column: [row.get(column) for row in rows] for column in SCHEMAS[name].names}, SCHEMAS[name])


def flights_then(day: Day, flights: pa.Table, left: Left) -> pa.Table:
    """`tail` stays as planned, so that planned connections stay trusted and swaps keep their meaning."""
    rows = {row["flight"]: row for row in as_rows(flights)}
    for flight in (*day.open.values(), *(flight for flight in day.past if flight.flown_by)):
        row = rows[flight.name]
        row |= _NOT_LEFT | {"status": "cancelled" if row["status"] == "cancelled" else "scheduled"}
    for tail, legs in left.items():
        for leg in legs:
            row = rows[leg.name] if leg.flight else _ferry_row(day, tail, leg)
            row |= {"status": "departed", "actual_departure": leg.departure, "actual_arrival": leg.arrival}
            row["actual_tail"] = None if tail == row["tail"] else tail
            row["actual_destination"] = None if leg.destination == row["destination"] else leg.destination
            rows[row["flight"]] = row
    # A ferry of an earlier wave that turns out not to have left is no flight to be covered.
    kept = (row for row in rows.values() if not (_is_past_ferry(row) and row["actual_departure"] is None))
    return as_table("flights", kept)


def past_ferry_name(tail: str, leg: Leg) -> str:
    return f"ferry-{tail}-{datetime.fromtimestamp(leg.departure * 60, UTC):%Y%m%dT%H%MZ}"


def _ferry_row(day: Day, tail: str, leg: Leg) -> Row:
    name = past_ferry_name(tail, leg)
    allowed = day.ferry_routes.get((leg.origin, leg.destination))
    times = {"departure": leg.departure, "arrival": leg.arrival}
    route = {"origin": leg.origin, "destination": leg.destination, "haul": allowed and allowed.haul}
    return {"flight": name, "tail": None, "type": day.aircraft[tail].type, **route, **times}


def _is_past_ferry(row: Row) -> bool:
    return row["tail"] is None and row["flight"].startswith("ferry-")


def aircraft_then(day: Day, aircraft: pa.Table) -> pa.Table:
    """Airports that were derived from the flights are written down, since swaps and ferries would change them."""
    listed = {row["tail"]: row for row in as_rows(aircraft)}
    with_flights = {flight.tail for flight in day.flights.values() if flight.departure < day.end}
    rows = []
    for tail, plane in day.aircraft.items():
        row = listed.get(tail, {}) | {"tail": tail, "type": plane.type, "airport": plane.first_airport}
        rows.append(row if tail in with_flights else row | {"end_airport": plane.end_airport})
    return as_table("aircraft", rows)


def disruptions_then(day: Day, old: pa.Table, left: Left) -> list[Row]:
    """A blank start meant the old start of recovery, from which a limit's periods are counted."""
    rows = as_rows(old)
    for row in rows:
        if row["start"] is None and row["daily_start"] is None and row["kind"] not in ("delay", "cancel"):
            row["start"] = day.start
        if row["kind"] == "maintenance":
            for column, flown in _flown_since(day.aircraft[row["target"]], left[row["target"]]).items():
                if row[column] is not None:
                    row[column] = min(max(0, row[column] - flown), LARGEST_WHOLE)
    return rows


def _flown_since(aircraft: Aircraft, left: list[Leg]) -> dict[str, int]:
    """What comes off its flying limits. Flights that were past are off already."""
    were_past = set(aircraft.past)
    are_past = {leg.flight for leg in left}
    flown = [leg.arrival - leg.departure for leg in left if leg.flight not in were_past]
    # One that turns out not to have left on this tail is given back, or it would count twice.
    undone = [flight.landed - flight.left for flight in were_past - are_past]
    return {"flight_minutes": sum(flown) - sum(undone), "cycles": len(flown) - len(undone)}


def constraints_then(day: Day, constraints: pa.Table, left: Left, dropped: Collection[str]) -> pa.Table:
    """Flights that are no longer open count as 0, so what they came to is taken off the bounds."""
    settled = dict.fromkeys(dropped, CANCELLED_MEASURES)
    for tail, legs in left.items():
        settled |= {leg.name: flown_measures(day, leg.flight, tail, leg.departure) for leg in legs if leg.flight}
    used: defaultdict[str, float] = defaultdict(float)
    forgiven: defaultdict[str, float] = defaultdict(float)
    for constraint in day.constraints:
        # With no open flight left it will have no tolerance, so a miss that it allowed must not be carried over.
        if all(term.flight in settled or not term.coefficient for term in constraint.terms):
            forgiven[constraint.name] = tolerance_of(constraint)
        for flight, measure, coefficient in constraint.terms:
            used[constraint.name] += coefficient * settled.get(flight, {}).get(measure, 0)
    rows = as_rows(constraints)
    for row in rows:
        name = row["constraint"]
        rest = {end: row[end] - used[name] for end in ("at_least", "at_most") if row[end] is not None}
        row |= {end: limit if abs(limit) > forgiven[name] else 0.0 for end, limit in rest.items()}
    return as_table("constraints", rows)


def swaps_allowed_then(day: Day, left: Left) -> int | None:
    if day.settings.max_swaps is None:
        return None
    flown = [(tail, leg.flight) for tail, legs in left.items() for leg in legs if leg.flight]
    made = sum(flight.tail not in (None, tail) for tail, flight in flown if flight.name in day.open)
    return max(0, day.settings.max_swaps - made)


def announced_then(plan: pa.Table, still_open: Collection[str], moment: int) -> pa.Table:
    rows = as_rows(plan)
    for row in rows:
        if row["status"] == "cancelled":
            row |= {"tail": None, "departure": None}
    ahead = (r for r in rows if (r["departure"] >= moment if r["status"] == "ferry" else r["flight"] in still_open))
    return as_table("announced", ahead)
