"""A result's headline figures, as plain values that JSON can hold."""

import math
from typing import Any

from flightrec.api.solved import Solved
from flightrec.plan.decisions import read_decisions
from flightrec.plan.figures import count_plan, list_missed_maintenance, list_shortfalls
from flightrec.plan.rows import on_clock

FORMAT = 1


def summarise(result: Solved) -> dict[str, Any]:
    day = result.scenario._day
    decisions = read_decisions(day, result.plan)
    counts = count_plan(day, decisions) | {"at_risk": result.at_risk.num_rows, "changes": result.changes.num_rows}
    missed = list_missed_maintenance(day, decisions)
    baseline = result.baseline_cost
    return {
        "format": FORMAT,
        "status": result.status,
        "cost": _number(result.cost),
        "costs": {kind: _number(cost) for kind, cost in result.costs.items()},
        "lower_bound": _number(result.lower_bound),
        "gap": _number(result.gap),
        "baseline_cost": _number(baseline),
        "saving": None if baseline is None else _number(baseline - result.cost),
        "start": on_clock(day, None, day.start).isoformat(),
        "end": on_clock(day, None, day.end).isoformat(),
        "counts": counts,
        "on_time_rate": counts["on_time"] / counts["flights"] if counts["flights"] else 1.0,
        "missed_maintenance": missed,
        "shortfalls": list_shortfalls(day, decisions),
        "turn_fallbacks": {kind: int(count) for kind, count in result.turn_fallbacks.items()},
        "warnings": [*result._warnings, *map(_missed_warning, missed), *result.scenario.warnings],
        "iterations": int(result.iterations),
        "seconds": {phase: round(float(seconds), 4) for phase, seconds in result.seconds.items()},
    }


def _number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _missed_warning(missed: dict[str, Any]) -> str:
    since = missed["start"][:16].replace("T", " ")
    return f"MISSED MAINTENANCE: {missed['tail']} does not get its stay at {missed['airport']}, due from {since}"
