"""What a worker does with one job. It needs no access to the caller's files."""

import json
import pickle
import tempfile
import time
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from flightrec.batch.jobs import Job, describe_failure
from flightrec.scenario.scenario import Scenario

# The table's columns, and their names among a summary's `passengers`.
PASSENGER_COLUMNS = {
    "passengers": "booked",
    "rebooked": "rebooked",
    "stranded": "stranded",
    "late_passengers": "late",
    "passenger_minutes": "delay_minutes",
}
# As they are named among a summary's `crews`.
CREW_COLUMNS = ("crew_changes", "deadheads", "reserves_called", "out_of_position", "tight_duties")


class Outcome(NamedTuple):
    figures: dict[str, Any]
    files: dict[str, bytes]

    @classmethod
    def failed(cls, error: str) -> "Outcome":
        return cls({"status": "failed", "error": error}, {})


def run_job(job: Job, options: Mapping[str, Any]) -> Outcome:
    try:
        return _solve(job, options)
    except Exception as error:
        return Outcome.failed(describe_failure(error))


def compile_kernels(passengers: bool = False, crews: bool = False) -> None:
    """Fill the machine's cache once, where otherwise every worker would compile at the same time."""
    from flightrec.api.kernels import are_kernels_cached, warm_up

    if not are_kernels_cached(passengers=passengers, crews=crews):
        warm_up(passengers=passengers, crews=crews)


@lru_cache(maxsize=1)  # a sweep's jobs share their scenario
def _unpickle(pickled: bytes) -> Scenario:
    return pickle.loads(pickled)


def _solve(job: Job, options: Mapping[str, Any]) -> Outcome:
    from flightrec.api.kernels import warm_up
    from flightrec.api.recover import recover

    scenario = _unpickle(job.pickled)
    warm_up(passengers=bool(scenario._day.passengers), crews=bool(scenario._day.crews))  # off the clock
    if job.variation:
        scenario = job.variation.apply(scenario)
    began = time.perf_counter()
    result = recover(scenario, **options)
    seconds = time.perf_counter() - began
    if result.status == "interrupted":
        return Outcome.failed("Its worker was interrupted")
    with tempfile.TemporaryDirectory() as folder:
        result.write(folder, report=False)
        files = {path.name: path.read_bytes() for path in Path(folder).iterdir()}
    summary = json.loads(files["summary.json"])
    passengers = {column: summary.get("passengers", {}).get(name) for column, name in PASSENGER_COLUMNS.items()}
    crews = {column: summary.get("crews", {}).get(column) for column in CREW_COLUMNS}
    return Outcome(summary | summary["counts"] | passengers | crews | {"seconds": seconds}, files)
