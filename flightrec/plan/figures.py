"""Counts and shortcomings of a plan, for its summary."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from flightrec.plan.checker import count_swaps, shortfalls
from flightrec.plan.decisions import Decisions
from flightrec.plan.route import left_behind, missed_maintenance
from flightrec.plan.rows import plan_rows
from flightrec.scenario.arrays import list_values
from flightrec.scenario.clocks import on_clock
from flightrec.scenario.day import FOREVER, Day


def count_plan(day: Day, decisions: Decisions) -> dict[str, int]:
    legs = [(day.aircraft[tail], leg) for tail, route in decisions.routes.items() for leg in route]
    flown = [(aircraft, leg.flight, leg.departure - leg.flight.departure) for aircraft, leg in legs if leg.flight]
    spilt = sum(left_behind(day, flight, aircraft) for aircraft, flight, _ in flown)
    return {
        "flights": len(day.open),
        "aircraft": len(day.aircraft),
        "flown": len(flown),
        "cancelled": len(decisions.cancelled),
        "on_time": sum(delay <= day.settings.on_time for _, _, delay in flown),
        "delayed": sum(delay > 0 for _, _, delay in flown),
        "delay_minutes": sum(delay for _, _, delay in flown),
        "swaps": count_swaps(decisions),
        "type_changes": sum(flight.type != aircraft.type for aircraft, flight, _ in flown),
        "passengers_left_behind": 0 if day.passengers else spilt,  # rebooked or stranded instead
        "ferries": len(legs) - len(flown),
    }


def on_time_rate(counts: Mapping[str, int]) -> float:
    """Of the counts of `count_plan`."""
    return counts["on_time"] / counts["flights"] if counts["flights"] else 1.0


def list_missed_maintenance(day: Day, decisions: Decisions) -> list[dict[str, Any]]:
    return [
        {
            "tail": tail,
            "airport": due.airport,
            "start": on_clock(day, due.airport, due.start).isoformat(),
            "end": None if due.end >= FOREVER else on_clock(day, due.airport, due.end).isoformat(),
        }
        for tail, legs in decisions.routes.items()
        for due in missed_maintenance(day.aircraft[tail], legs)
    ]


def list_shortfalls(day: Day, decisions: Decisions) -> list[dict[str, Any]]:
    lacking = sorted(shortfalls(day, decisions).items())
    return [{"type": kind, "airport": airport, "aircraft": count} for (kind, airport), count in lacking]


def stale_delays(day: Day, plan: pa.Table) -> list[str]:
    """Someone who edits `delay` alone expects it to count, but `departure` decides."""
    return [
        f"{row.flight} has delay {stated}, but its departure makes it {row.departure - flight.departure}, which counts"
        for row, stated in zip(plan_rows(plan), list_values(plan["delay"]), strict=True)
        if row.status == "flown" and row.departure is not None and (flight := day.open.get(row.flight))
        if stated not in (None, row.departure - flight.departure)
    ]
