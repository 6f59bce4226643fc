"""Generated days with crews, with passengers and with both: deciding together against deciding the aircraft first."""

import math
import time
from collections.abc import Iterator

import flightrec
from bench import cases
from bench.machine import in_fresh_process, peak_mb
from bench.options import Options
from bench.records import Record, Records
from flightrec.api.kernels import warm_up

_CENT = 0.005


def crews(options: Options) -> Iterator[Record]:
    days = [cases.generated(options.flights, network, crews=True) for network in cases.NETWORKS]
    two_days = cases.generated(options.flights, label="two-days", crews=True, days=2)
    return _measure_all("crews", [*days, two_days], options)


def passengers(options: Options) -> Iterator[Record]:
    days = [cases.generated(options.flights, network, passengers=True) for network in cases.NETWORKS]
    return _measure_all("passengers", days, options)


def all_three(options: Options) -> Iterator[Record]:
    sizes = (math.ceil(options.flights / 4), options.flights)
    return _measure_all("all-three", [cases.generated(size, crews=True, passengers=True) for size in sizes], options)


def _measure_all(part: str, days: list[cases.Case], options: Options) -> Iterator[Record]:
    earlier = Records(options.out)
    for case in days:
        if options.wants(case.name) and not (options.resume and earlier.get(part, case.name)):
            in_fresh_process(_warm, case)  # compiling would count towards the solve's peak memory
            yield {"scenario": case.name, "method": "flightrec"} | in_fresh_process(_measure, case, options)


def _warm(case: cases.Case) -> flightrec.Scenario:
    scenario = case.load()
    warm_up(passengers=bool(scenario._day.passengers), crews=bool(scenario._day.crews))
    return scenario


def _measure(case: cases.Case, options: Options) -> Record:
    scenario = _warm(case)
    began = time.perf_counter()
    result = flightrec.recover(scenario, time_limit=options.time_limit, threads=options.threads)
    seconds = time.perf_counter() - began
    memory = peak_mb()
    fault = fault_of(result)
    return {
        "flights": len(scenario._day.open),
        "crews": len(scenario._day.crews.by_name) if scenario._day.crews else None,
        "status": "invalid" if fault else result.status,
        "note": fault,
        "sequential_cost": result.sequential_cost,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "seconds": seconds,
        "time_limit": options.time_limit,
        "peak_mb": memory,
    }


def fault_of(result: flightrec.Result) -> str | None:
    day = result.scenario._day
    verdict = flightrec.check(
        result.scenario,
        result.plan,
        turns=result.turns,
        crew_plan=result.crew_plan if day.crews else None,
        passenger_plan=result.passenger_plan if day.passengers else None,
    )
    if not verdict.valid:
        return verdict.violations[0].message
    if abs(verdict.cost - result.cost) > _CENT:
        return f"it reports a cost of {result.cost}, but its plan costs {verdict.cost}"
    if result.lower_bound > result.cost + _CENT:
        return "its bound is above its cost"
    if result.sequential_cost is not None and result.cost > result.sequential_cost + _CENT:
        return "it is dearer than deciding the aircraft first"
    return None
