"""Pricing on two threads against one, on the duals of a plain master's first rounds."""

import statistics
import time
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

import flightrec
from bench import cases
from bench.baselines.highs import add_columns, checked, new_model
from bench.machine import in_fresh_process
from bench.measuring import repeats
from bench.options import Options
from bench.records import Record

_ROUNDS = 8


def pricing(options: Options) -> Iterator[Record]:
    for case in (cases.generated(options.flights), cases.generated(3 * options.flights, fleets=3)):
        if options.wants(case.name):
            yield in_fresh_process(_measure, case, options)


def _measure(case: cases.Case, options: Options) -> Record:
    scenario = cases.with_known_turns(case.load())
    one, two = (flightrec.Pricer(scenario, threads=threads) for threads in (1, 2))
    rounds = _duals(two)

    def run(pricer: flightrec.Pricer) -> tuple[float, list[pa.Table]]:
        began = time.perf_counter()
        routes = [pricer.price(duals).routes for duals in rounds]
        return time.perf_counter() - began, routes

    same = run(one)[1] == run(two)[1]
    alone, together = zip(*((run(one)[0], run(two)[0]) for _ in repeats(options)), strict=True)
    return {
        "scenario": case.name,
        "method": "2 threads",
        "status": "done" if same else "invalid",
        "seconds": statistics.median(together),
        "reference_seconds": statistics.median(alone),
        "note": f"{len(rounds)} rounds, against one thread" if same else "the routes differ from one thread's",
    }


def _duals(pricer: flightrec.Pricer) -> list[np.ndarray]:
    lower, upper, shortfall = (pricer.rows[name].to_numpy() for name in ("lower", "upper", "shortfall_cost"))
    master = new_model(lower, upper, None)
    soft = np.flatnonzero(np.isfinite(shortfall))
    add_columns(master, shortfall[soft], soft[:, None])
    routes = pricer.first_routes()
    rounds = []
    for _ in range(_ROUNDS):
        rows, values = (_padded(routes[name].to_pylist()) for name in ("rows", "coefficients"))
        add_columns(master, routes["cost"].to_numpy(), rows, values)
        checked(master.run())
        rounds.append(np.array(master.getSolution().row_dual))
        routes = pricer.price(rounds[-1]).routes
    return rounds


def _padded(lists: list[list[float]]) -> np.ndarray:
    width = max(map(len, lists))
    return np.array([entries + [-1] * (width - len(entries)) for entries in lists])
