"""A result's headline figures, as plain values that JSON can hold."""

import math
from collections.abc import Iterator
from typing import Any

from flightrec.api.solved import Solved
from flightrec.api.summary_limits import forced_as_values, forced_cancellations, forced_warnings
from flightrec.plan.alerts import plan_warnings
from flightrec.plan.assumptions import list_assumptions
from flightrec.plan.crews.figures import count_crews
from flightrec.plan.figures import count_plan, list_missed_maintenance, list_shortfalls, on_time_rate
from flightrec.plan.passengers.figures import count_passengers
from flightrec.plan.verdict import without_risk
from flightrec.scenario.airborne import ALERTS
from flightrec.scenario.clocks import on_clock

FORMAT = 1
_WIDE_GAP = 0.05


def summarise(result: Solved) -> dict[str, Any]:
    day = result.scenario._day
    decisions = result._decisions
    counts = count_plan(day, decisions) | {"at_risk": result.at_risk.num_rows, "changes": result.changes.num_rows}
    if result.fragile is not None:
        counts["fragile"] = result.fragile.num_rows
    missed = list_missed_maintenance(day, decisions)
    forced = forced_cancellations(result)
    airborne = [warning for warning in result.scenario.warnings if warning.startswith(ALERTS)]
    baseline = result.baseline_cost
    return {
        "format": FORMAT,
        "status": result.status,
        "cost": _number(result.cost),
        "costs": {kind: _number(cost) for kind, cost in result.costs.items()},
        **(_when_flown(result) if day.settings.robust else {}),
        "lower_bound": _number(result.lower_bound),
        "gap": _number(result.gap),
        "baseline_cost": _number(baseline),
        "saving": None if baseline is None else _number(baseline - result.cost),
        **(_against_deciding_in_turn(result) if day.passengers or day.crews else {}),
        **(_about_passengers(result) if day.passengers else {}),
        **({"crews": count_crews(result._rosters)} if day.crews else {}),
        "start": on_clock(day, None, day.start).isoformat(),
        "end": on_clock(day, None, day.end).isoformat(),
        "assumptions": list_assumptions(result.scenario),
        "counts": counts,
        "on_time_rate": on_time_rate(counts),
        "missed_maintenance": missed,
        "forced_cancellations": forced_as_values(forced),
        "shortfalls": list_shortfalls(day, decisions),
        "turn_fallbacks": {kind: int(count) for kind, count in result.turn_fallbacks.items()},
        "warnings": [
            *result._warnings,
            *airborne,
            *unproven(result),
            *map(_missed_warning, missed),
            *plan_warnings(day, decisions),
            *forced_warnings(day, forced),
            *(warning for warning in result.scenario.warnings if warning not in airborne),
        ],
        "iterations": int(result.iterations),
        "seconds": {phase: round(float(seconds), 4) for phase, seconds in result.seconds.items()},
    }


def _when_flown(result: Solved) -> dict[str, Any]:
    return {"planned_cost": _number(without_risk(result.costs)), "expected_cost": _number(result.expected_cost)}


def _against_deciding_in_turn(result: Solved) -> dict[str, Any]:
    sequential = _number(result.sequential_cost)
    return {"sequential_cost": sequential, "joint_saving": None if sequential is None else sequential - result.cost}


def _about_passengers(result: Solved) -> dict[str, Any]:
    return {"flights_fixed": result._flights_fixed, "passengers": count_passengers(result._groups)}


def unproven(result: Solved) -> Iterator[str]:
    """A bound with passengers can stay wide however long the run, and nobody should take the plan for the best."""
    if result.scenario._day.passengers and result.status != "checked" and not result.gap <= _WIDE_GAP:
        noun = "rebooking" if result._flights_fixed else "plan"
        yield f"UNPROVEN: this {noun} is valid and checked, but a much cheaper one is not ruled out"


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _missed_warning(missed: dict[str, Any]) -> str:
    since = missed["start"][:16].replace("T", " ")
    return f"MISSED MAINTENANCE: {missed['tail']} does not get its stay at {missed['airport']}, due from {since}"
