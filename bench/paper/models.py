"""The paper's four models: a time-space network or column generation, with fixed or predicted turns."""

import time
from collections.abc import Iterator

import pyarrow as pa

import flightrec
from bench.baselines.enumeration import solve_by_enumeration
from bench.baselines.timespace import solve_timespace
from bench.cases import with_known_turns
from bench.paper.study import Row, Study
from flightrec.api.recover import warm_up

DAYS = ("f50", "f100", "f200", "f400", "f800")
_FIXED_TURN = 75
_STEP = 30
_ENUMERATION_GB = 4.0
_KINDS = ("delay", "cancel", "swap", "imbalance")
_LETTERS = {_FIXED_TURN: ("A", "B"), "predicted": ("C", "D")}  # time-space, then column generation


def models(study: Study) -> None:
    warm_up()
    rows = [row for name, day in study.days(DAYS) for row in _solve_all(study, name, day)]
    rows.sort(key=lambda row: (list(study.only or DAYS).index(row["day"]), row["model"]))
    study.report("models", "A, C: time-space. B, D: column generation. A, B: 75 minutes. C, D: predicted", rows)

    runs = {(row["day"], row["model"]): row for row in rows}
    savings = []
    for name in study.only or DAYS:
        a, b, c, d = (runs[name, letter] for letter in "ABCD")
        savings.append(
            {
                "day": name,
                "C below A, %": _saving(a, c),
                "D below B, %": _saving(b, d),
                "D below A, %": _saving(a, d),
                "seconds, A over B": a["seconds"] / b["seconds"],
                "seconds, C over D": c["seconds"] / d["seconds"],
            }
        )
    study.report("savings", "What predicted turns save on paper (the paper reports 36.3%)", savings)


def _solve_all(study: Study, name: str, day: flightrec.Scenario) -> Iterator[Row]:
    for turn, (network, columns) in _LETTERS.items():
        scenario = with_known_turns(day.replace(turn=turn, confidence=50, trust_schedule=False))
        stepped = solve_timespace(scenario, step=_STEP, time_limit=study.time_limit, threads=study.threads)
        yield _row(name, network, scenario, stepped.plan, stepped.status, stepped.seconds)

        began = time.perf_counter()
        result = flightrec.recover(scenario, time_limit=study.time_limit, threads=study.threads)
        row = _row(name, columns, scenario, result.plan, result.status, time.perf_counter() - began)
        # `recover` leaves the root as soon as its bound is enough, so the LP's value comes from the paper's method.
        relaxation = solve_by_enumeration(
            scenario, time_limit=study.time_limit, memory_gb=_ENUMERATION_GB, threads=study.threads
        ).relaxation
        gap = None if relaxation is None else 100 * max(0, result.cost - relaxation) / (result.cost or 1)
        yield row | {"LP-to-integer gap, %": gap}


def _row(day: str, model: str, scenario: flightrec.Scenario, plan: pa.Table | None, status: str, seconds: float) -> Row:
    row = {"day": day, "model": model, "status": status, "seconds": seconds}
    if plan is None:
        return row
    verdict = flightrec.check(scenario, plan)
    if not verdict.valid:
        raise RuntimeError(f"Model {model}'s plan for {day} is invalid: {verdict.violations[0]}")
    return row | {"cost": verdict.cost} | {kind: verdict.costs[kind] for kind in _KINDS}


def _saving(dearer: Row, cheaper: Row) -> float | None:
    return 100 * (1 - cheaper["cost"] / dearer["cost"]) if dearer.get("cost") and "cost" in cheaper else None
