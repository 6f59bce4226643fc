"""Filling the table of predicted turns, against the solve that uses it."""

import time
from collections.abc import Iterator

import flightrec
from bench import cases
from bench.machine import in_fresh_process
from bench.measuring import repeats
from bench.options import Options
from bench.records import Record
from flightrec.turns.lookup import resolve_turns


def turn_table(options: Options) -> Iterator[Record]:
    yield in_fresh_process(_measure, cases.generated(options.flights), options)


def _measure(case: cases.Case, options: Options) -> Record:
    day = case.load()

    def run() -> tuple[float, float, bool]:
        scenario = day.replace(turns=None, turn="predicted")  # a new one, so that nothing is remembered
        began = time.perf_counter()
        resolve_turns(scenario)
        filling = time.perf_counter() - began
        known = cases.with_known_turns(scenario)
        began = time.perf_counter()
        result = flightrec.recover(known, time_limit=options.time_limit, threads=options.threads)
        return filling, time.perf_counter() - began, flightrec.check(known, result.plan).valid

    first = run()
    filling, solving, valid = zip(*(run() for _ in repeats(options)), strict=True)
    return {
        "scenario": case.name,
        "method": "predicted turns",
        "status": "done" if all(valid) else "invalid",
        "seconds": sorted(filling)[len(filling) // 2],
        "reference_seconds": sorted(solving)[len(solving) // 2],
        "note": f"the first fill, which loads the model, took {first[0]:.3f} s",
    }
