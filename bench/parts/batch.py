"""Many variations of one day, on one worker and on two."""

import math
import statistics
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import psutil

import flightrec
from bench import cases
from bench.machine import in_fresh_process
from bench.options import Options
from bench.records import Record
from flightrec.batch.task import compile_kernels


def batch(options: Options) -> Iterator[Record]:
    case = cases.generated(options.flights)
    with tempfile.TemporaryDirectory() as folder:
        outs = {workers: Path(folder, str(workers)) for workers in (1, 2)}
        in_fresh_process(compile_kernels)
        records = {workers: in_fresh_process(_run, case, workers, out, options) for workers, out in outs.items()}
        differing = in_fresh_process(_count_differences, case, list(outs.values()), options)
    for (workers, record), count in zip(records.items(), differing, strict=True):
        yield record | {
            "scenario": case.name,
            "method": f"workers: {workers}",
            "status": "invalid" if count else "done",
            "differing": count,
        }


def _variations(case: cases.Case, count: int) -> Mapping[str, flightrec.Scenario]:
    """The day itself, then with one more aircraft grounded at a time. Tails are spread over the fleets."""
    scenario = cases.with_known_turns(case.load())
    tails = sorted({flight.tail for flight in scenario._day.open.values() if flight.tail})
    lengths = math.ceil(max(1, count - 1) / len(tails))
    grounded = math.ceil(max(1, count - 1) / lengths)
    chosen = [tails[number * len(tails) // grounded] for number in range(grounded)]
    return flightrec.what_if(scenario, ground=chosen, minutes=[240 + 60 * number for number in range(lengths)])


def _run(case: cases.Case, workers: int, out: Path, options: Options) -> Record:
    """Each worker has one thread, so that two workers have twice the cores of one."""
    memory: list[float] = []
    variations = _variations(case, options.variations)
    began = time.perf_counter()
    table = flightrec.recover_many(
        variations,
        out,
        workers=workers,
        threads=1,
        time_limit=options.time_limit,
        callback=lambda _: memory.append(_family_mb()),
    )
    seconds = time.perf_counter() - began
    quarter = max(1, len(memory) // 4)
    return {
        "seconds": seconds,
        "variations": table.num_rows,
        "optimal": table["status"].to_pylist().count("optimal"),
        "early_mb": statistics.median(memory[quarter : 2 * quarter] or memory),
        "late_mb": statistics.median(memory[-quarter:]),
    }


def _family_mb() -> float:
    total = psutil.Process().memory_info().rss
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += child.memory_info().rss
    return total / 1e6


def _count_differences(case: cases.Case, outs: list[Path], options: Options) -> list[int]:
    """In each batch, the plans that are missing, invalid or not the very plan of a single solve."""
    counts = [0] * len(outs)
    for name, scenario in _variations(case, options.variations).items():
        result = flightrec.recover(scenario, time_limit=options.time_limit, threads=options.threads)
        with tempfile.TemporaryDirectory() as folder:
            result.write(folder, report=False)
            single = Path(folder, "plan.csv").read_bytes()
        valid = flightrec.check(scenario, result.plan).valid
        for number, out in enumerate(outs):
            kept = out / "plans" / name / "plan.csv"
            counts[number] += not (valid and kept.exists() and kept.read_bytes() == single)
    return counts
