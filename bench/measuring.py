"""Times one method on one scenario, in a fresh process that is warmed first, and checks every plan."""

import gc
import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import replace
from typing import Any

import flightrec
from bench.baselines.outcome import Moment, Outcome
from bench.baselines.problem import Unsupported
from bench.cases import Case, with_known_turns
from bench.machine import forget_peak, in_fresh_process, peak_mb, resident_mb
from bench.options import Options
from bench.records import Record, Records
from bench.yardstick import solve_by_yardstick

_GRACE_SECONDS = 120  # for loading, compiling and checking, before a process that overruns is stopped


def repeats(options: Options) -> Iterator[int]:
    """Counts the runs of one measurement."""
    began = time.perf_counter()
    for run in range(options.repeats):
        yield run
        if time.perf_counter() - began > options.repeat_seconds:
            return


def median_seconds(call: Callable[[], object], options: Options) -> float:
    times = []
    for _ in repeats(options):
        began = time.perf_counter()
        call()
        times.append(time.perf_counter() - began)
    return sorted(times)[len(times) // 2]


def measure_all(
    part: str, cases: Iterable[Case], methods: Iterable[str], options: Options, gap: float = 1e-4
) -> Iterator[Record]:
    earlier = Records(options.out)
    for case in cases:
        for method in methods:
            if options.wants(case.name) and not (options.resume and earlier.get(part, case.name, method)):
                yield {"scenario": case.name, "method": method} | measure(case, method, options, gap)


def measure(case: Case, method: str, options: Options, gap: float = 1e-4) -> Record:
    limit = {"flightrec": options.time_limit, "yardstick": options.yardstick_limit}.get(method, options.baseline_limit)
    options = replace(options, time_limit=limit)
    given = {"time_limit": limit, "threads": options.threads}
    try:
        patience = 2 * limit + options.repeat_seconds + _GRACE_SECONDS
        return given | in_fresh_process(_measure_here, case, method, options, gap, timeout=patience)
    except TimeoutError:
        return given | {"status": "time_limit", "seconds": limit, "note": "stopped after overrunning its limit"}
    except Unsupported as levers:
        return given | {"status": "unsupported", "note": str(levers)}
    except BrokenExecutor:
        return given | {"status": "error", "note": "its process died"}
    except Exception as error:
        return given | {"status": "error", "note": f"{type(error).__name__}: {error}"}


def _measure_here(case: Case, method: str, options: Options, gap: float) -> Record:
    scenario = with_known_turns(case.load())
    _warm(method, options)
    gc.collect()
    loading_peak = peak_mb()
    before = resident_mb()
    can_forget = forget_peak()
    outcomes = []
    faults = []
    for run in repeats(options):
        outcome = _solve(method, scenario, options, gap, traced=not run)
        if not run:
            first_peak = peak_mb()
        faults += _faults(scenario, outcome)
        outcomes.append(outcome)
    middle = sorted(outcomes, key=lambda outcome: outcome.seconds)[len(outcomes) // 2]
    cost = middle.cost
    bound = middle.lower_bound
    in_process = method != "yardstick"
    return {
        "flights": len(scenario._day.open),
        "aircraft": len(scenario._day.aircraft),
        "status": "invalid" if faults else middle.status,
        "note": faults[0] if faults else None,
        "seconds": middle.seconds,
        "every_run": [outcome.seconds for outcome in outcomes],
        "cost": cost,
        "lower_bound": bound,
        "gap": None if cost is None or bound is None else max(0, cost - bound) / (cost or 1),
        "size": middle.size,
        "peak_mb": max(loading_peak, first_peak) if in_process else None,
        "added_mb": first_peak - before if in_process and can_forget else None,
        "phases": middle.phases,
        "trace": [list(moment) for moment in outcomes[0].trace],
    }


def _warm(method: str, options: Options) -> None:
    if method == "flightrec":
        from flightrec.api.recover import warm_up

        warm_up()
    if method != "yardstick":  # its time leaves out compiling
        _solve(method, flightrec.generate_scenario(12).replace(turn=40), replace(options, time_limit=600), 1e-4)


def _solve(method: str, scenario: flightrec.Scenario, options: Options, gap: float, traced: bool = False) -> Outcome:
    limits: dict[str, Any] = {"time_limit": options.time_limit, "threads": options.threads}
    if method == "flightrec":
        return _recover(scenario, traced, gap=gap, **limits)
    if method == "yardstick":
        return solve_by_yardstick(scenario, options)
    if method == "enumeration":
        from bench.baselines.enumeration import solve_by_enumeration

        return solve_by_enumeration(scenario, memory_gb=options.memory_gb, **limits)
    from bench.baselines.timespace import solve_timespace

    return solve_timespace(scenario, step=int(method.removeprefix("timespace-")), **limits)


def _recover(scenario: flightrec.Scenario, traced: bool, **limits: Any) -> Outcome:
    trace: list[Moment] = []
    began = time.perf_counter()

    def note(progress: Any) -> None:
        trace.append(Moment(time.perf_counter() - began, progress.cost, progress.lower_bound))

    result = flightrec.recover(scenario, callback=note if traced else None, **limits)
    seconds = time.perf_counter() - began
    return Outcome(
        status=result.status,
        seconds=seconds,
        plan=result.plan,
        cost=result.cost,
        lower_bound=result.lower_bound,
        phases=dict(result.seconds),
        trace=[*trace, Moment(seconds, result.cost, result.lower_bound)],
    )


def _faults(scenario: flightrec.Scenario, outcome: Outcome) -> list[str]:
    if outcome.plan is None or outcome.cost is None:
        return []
    verdict = flightrec.check(scenario, outcome.plan)
    if verdict.valid and not math.isclose(verdict.cost, outcome.cost, rel_tol=1e-7, abs_tol=1e-4):
        return [f"it reports a cost of {outcome.cost}, but its plan costs {verdict.cost}"]
    return [violation.message for violation in verdict.violations]
