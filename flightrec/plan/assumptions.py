"""The limits and prices that a plan rests on: as plain values, and in words."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.scenario.errors import counted
from flightrec.scenario.scenario import Scenario

_UNITS = dict.fromkeys(("delay", "passenger_delay", "trip_delay"), " a minute")
_OWN_COSTS = {
    "flights": ("flight", "flights"),
    "aircraft": ("aircraft", "aircraft"),
    "ferries": ("ferry route", "ferry routes"),
    "bookings": ("booking", "bookings"),
}


def list_assumptions(scenario: Scenario) -> dict[str, Any]:
    """As values that JSON can hold."""
    day = scenario._day
    settings = day.settings
    flights = {flight.row for flight in day.open.values() if not flight.recovers}
    bookings = scenario.itineraries["itinerary"].to_pylist() if day.passengers else []
    priced_legs = _filled(scenario.itineraries, "delay_cost", "cancel_cost") if day.passengers else set()
    own_costs = {
        "flights": len(flights & _filled(scenario.flights, "delay_cost", "cancel_cost", "swap_cost")),
        "aircraft": sum(bool(plane.hourly_cost) for plane in day.aircraft.values()),
        "ferries": len(_filled(scenario.ferries, "cost")) if day.ferry_routes else 0,
        "bookings": len({bookings[row] for row in priced_legs}),
    }
    return {
        "max_delay": settings.max_delay,
        "flights_with_own_max_delay": len(flights & _filled(scenario.flights, "max_delay")),
        "ferry_routes": settings.ferry_routes,
        "ferry_route_count": len(day.ferry_routes),
        "turn": settings.turn,
        "confidence": settings.confidence,
        "trust_schedule": settings.trust_schedule,
        "turns_table_rows": scenario.turns.num_rows,
        "notice": settings.notice,
        "reopening_rate": settings.reopening_rate,
        "reopening_minutes": settings.reopening_minutes,
        "even_spread": settings.even_spread,
        "costs": _costs_that_bear(scenario),
        "own_costs": {table: number for table, number in own_costs.items() if number},
        "cost_tables": [name for name in ("compensation", "downgrades") if day.passengers and getattr(scenario, name)],
    }


def _filled(table: pa.Table, *columns: str) -> set[int]:
    """The rows that have a value in any of the columns."""
    used = (table[column] for column in columns if table[column].null_count < table.num_rows)
    return {row for column in used for row, value in enumerate(column.to_pylist()) if value is not None}


def _costs_that_bear(scenario: Scenario) -> dict[str, float]:
    """Those that some plan could be charged. Of the ones that are zero, only the three that every plan weighs."""
    day = scenario._day
    fleet = day.aircraft.values()
    is_loaded = any(flight.passengers for flight in day.open.values())
    bears = {
        "maintenance": any(plane.maintenance for plane in fleet),
        "type_change": any(len(types) > 1 for types in day.fliers.values()),
        "spill": is_loaded and any(plane.seats is not None for plane in fleet),
        "change": bool(day.announced),
        "downgrade": bool(day.passengers and len(day.passengers.cabins) > 1),
        "reserve": bool(day.crews and any(crew.is_reserve for crew in day.crews.by_name.values())),
        **dict.fromkeys(("passenger_delay", "passenger_cancel"), is_loaded),
        **dict.fromkeys(("ferry", "ferry_minute"), bool(day.ferry_routes)),
        **dict.fromkeys(("trip_delay", "stranded", "rebooking"), bool(day.passengers)),
        **dict.fromkeys(("crew_change", "deadhead", "crew_position"), bool(day.crews)),
    }
    return {
        name: float(price)
        for name, price in asdict(day.settings.costs).items()
        if bears.get(name, True) and (price or name in ("delay", "cancel", "swap"))
    }


def describe_assumptions(assumed: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What `list_assumptions` gives, as labels with their texts. Settings go by the names under which they are set."""
    longest = f"{counted(assumed['max_delay'], 'minute')} (max_delay)"
    if own := assumed["flights_with_own_max_delay"]:
        longest += f", but for {counted(own, 'flight with its', 'flights with their')} own"
    return [
        ("Longest delay", longest),
        ("Ferries", _ferries(assumed)),
        ("Turns", _turns(assumed)),
        *_pacing(assumed),
        ("Costs", _costs(assumed)),
    ]


def _pacing(assumed: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Only what is turned on. Where the rest would matter, a warning says so."""
    if assumed["notice"]:
        yield "Notice", counted(assumed["notice"], "minute")
    rates = ["limits are spread evenly"] if assumed["even_spread"] else []
    if rate := assumed["reopening_rate"]:
        minutes = counted(assumed["reopening_minutes"], "minute")
        rates.append(f"{counted(rate, 'movement')} an hour for {minutes} on reopening")
    if rates:
        yield "Runways", "; ".join(rates)


def _ferries(assumed: Mapping[str, Any]) -> str:
    routes = assumed["ferry_route_count"]
    if assumed["ferry_routes"] == "off":
        return "off"
    if not routes:
        return "none, since no route is listed"
    return f"on {counted(routes, 'listed route' if assumed['ferry_routes'] == 'listed' else 'flown or listed route')}"


def _turns(assumed: Mapping[str, Any]) -> str:
    turn = assumed["turn"]
    if isinstance(turn, int):
        text = counted(turn, "minute")
    else:
        model = "" if turn == "predicted" else f" by {Path(turn).name}"
        text = f"predicted{model}, to be met {assumed['confidence']}% of the time"
    if rows := assumed["turns_table_rows"]:
        text = f"from the turns table ({counted(rows, 'row')}), and otherwise {text}"
    return text + ("; a planned connection needs at most its planned time" if assumed["trust_schedule"] else "")


def _costs(assumed: Mapping[str, Any]) -> str:
    parts = [", ".join(f"{name} {price:,.10g}{_UNITS.get(name, '')}" for name, price in assumed["costs"].items())]
    if own := [counted(number, *_OWN_COSTS[table]) for table, number in assumed["own_costs"].items()]:
        parts.append(f"own costs for {', '.join(own)}")
    parts += [f"the {table} table" for table in assumed["cost_tables"]]
    return "; ".join(parts)
