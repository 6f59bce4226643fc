"""One warmed process of either side, which prints its measurements as JSON. It uses only the public interface."""

import gc
import hashlib
import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import flightrec
from bench.machine import forget_peak, peak_mb, resident_mb

_MOST_SOLVES = 5
_SHORT_SECONDS = 1  # a shorter solve is repeated here, since starting a process takes longer


def warm(root: str) -> None:
    if not Path(flightrec.__file__).is_relative_to(root):
        sys.exit(f"flightrec was imported from {flightrec.__file__}, not from {root}")
    flightrec.recover(flightrec.generate_scenario(12).replace(turn=40), time_limit=None)


def measure(folder: str, limits: dict[str, Any]) -> list[dict[str, Any]]:
    scenario = flightrec.read_scenario(folder)
    gc.collect()
    loading_peak = peak_mb()
    before = resident_mb()
    can_forget = forget_peak()
    solves = [_solve(scenario, limits)]
    peak = solves[0]["peak_mb"]
    while len(solves) < _MOST_SOLVES and sum(solve["seconds"] for solve in solves) < _SHORT_SECONDS:
        solves.append(_solve(scenario, limits))
    memory = {"peak_mb": max(loading_peak, peak), "added_mb": peak - before if can_forget else None}
    return [solve | memory for solve in solves]


def _solve(scenario: flightrec.Scenario, limits: dict[str, Any]) -> dict[str, Any]:
    plans = []
    began = time.perf_counter()

    def note(progress: Any) -> None:
        if progress.improved:
            plans.append((time.perf_counter() - began, progress.cost))

    result = flightrec.recover(scenario, callback=note, **limits)
    seconds = time.perf_counter() - began
    peak = peak_mb()
    verdict = flightrec.check(scenario, result.plan, turns=result.turns)
    is_valid = verdict.valid and math.isclose(verdict.cost, result.cost, rel_tol=1e-7, abs_tol=1e-4)
    return {
        "status": result.status if is_valid else "invalid",
        "seconds": seconds,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "plans": [*plans, (seconds, result.cost)],
        "plan": hashlib.sha256(repr(result.plan.to_pylist()).encode()).hexdigest()[:16],
        "peak_mb": peak,
    }


if __name__ == "__main__":
    warm(sys.argv[1])
    if sys.argv[2:]:
        print(json.dumps(measure(sys.argv[2], json.loads(sys.argv[3]))))
