"""Solving many scenarios."""

import itertools
import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sized
from concurrent.futures import FIRST_COMPLETED, Future, wait
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.batch.cluster import dask_workers, lost_cluster
from flightrec.batch.jobs import Job, Sources, describe_failure, list_jobs
from flightrec.batch.store import Row, Store
from flightrec.batch.task import Outcome, run_job
from flightrec.batch.workers import Workers, local_workers
from flightrec.scenario.errors import Fault, InputError, printable

_log = logging.getLogger(__name__)


def recover_many(
    scenarios: Sources,
    out: str | PathLike[str],
    *,
    workers: int | None = None,
    scheduler: Any = None,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
    max_iterations: int | None = None,
    seed: int = 0,
    overrides: Mapping[str, Any] | None = None,
    callback: Callable[[dict[str, Any]], object] | None = None,
) -> pa.Table:
    """Solve each scenario, and keep its plan.

    One that `out` already holds, with the same input and limits, is not solved again.

    Args:
        scenarios: Scenarios or paths: a mapping by name, an iterable of them or of (name, scenario) pairs, or just one.
        out: The folder for `results.parquet` and `results.csv`, and for each scenario's files under `plans`.
        workers: The number of local processes. None is one for each core, or for each `threads` cores.
        scheduler: A Dask scheduler's address, or a client, which is left open. None runs on this machine.
        time_limit: Seconds for each scenario, or None for no limit.
        gap: The relative gap at which each solve stops.
        threads: For each solve. None shares the cores equally among local workers, and is 1 on Dask.
        max_iterations: As in `recover`, for each scenario. None is no limit.
        seed: As in `recover`, for each scenario.
        overrides: Tables and settings that change each scenario, as in `Scenario.replace`, or overrule its files.
        callback: Gets each row as it comes, as a dict, with the `warnings` of its input, and `reused` set if it was not
            solved again. An exception from it ends the batch and keeps what is finished.

    Returns:
        A row for each scenario, in the order given. One that cannot be read or solved raises nothing: it gets the
        status "failed" and an `error`.

    Raises:
        InputError: An option is out of range, or both `workers` and `scheduler` are given; `out` cannot be written, or
            its `results.parquet` is no batch's or of a newer format; the scheduler does not answer or is lost, or one
            of its workers has another flightrec.
        ImportError: `scheduler` is given, but Dask is not installed.
    """
    _check_options(workers, scheduler, time_limit, gap, threads, max_iterations, seed)
    limits = {"time_limit": time_limit and float(time_limit), "gap": float(gap), "max_iterations": max_iterations}
    if seed:  # the default stays out of the fingerprint, so that results stored without one still match
        limits["seed"] = int(seed)
    store = Store(Path(out))
    names = list[str]()

    def announce(job: Job, row: Row, reused: bool = False) -> None:
        _log.info("%s: %s", printable(row["scenario"]), "already solved" if reused else row["status"])
        store.save_if_due()
        if callback:
            callback(row | {"reused": reused, "warnings": job.warnings})

    def unfinished() -> Iterator[Job]:
        for job in list_jobs(scenarios, overrides or {}, limits):
            names.append(job.name)
            if job.error is not None:
                announce(job, store.add(job, Outcome.failed(job.error)))
            elif row := store.finished(job):
                announce(job, row, reused=True)
            else:
                yield job

    try:
        jobs = unfinished()
        if first := next(jobs, None):  # no workers start for a batch that is already finished
            count = len(scenarios) if isinstance(scenarios, Sized) else None
            if scheduler is None:
                pool = local_workers(workers, threads, count, first.has_passengers, first.has_crews)
            else:
                pool = dask_workers(scheduler, threads, first.has_passengers, first.has_crews)
            with pool as started:
                for job, outcome in _run(itertools.chain([first], jobs), started, limits, store.save_if_due):
                    announce(job, store.add(job, outcome))
    finally:
        store.save()
    return store.table(names)


def _run(
    jobs: Iterator[Job], workers: Workers, limits: Mapping[str, Any], when_idle: Callable[[], None]
) -> Iterator[tuple[Job, Outcome]]:
    """Jobs whose worker died are tried again at the end, one at a time, so that none is blamed for another."""
    options = {**limits, "threads": workers.threads}
    casualties = []
    for job, outcome in _outcomes(jobs, workers, options, when_idle):
        if outcome:
            yield job, outcome
        else:
            _log.warning("The worker of %s died; it will be tried again", printable(job.name))
            casualties.append(job)
    for job, outcome in _outcomes(iter(casualties), workers._replace(room=lambda: 1), options, when_idle):
        yield job, outcome or Outcome.failed("Its worker died each time, perhaps for lack of memory")


def _outcomes(
    jobs: Iterator[Job], workers: Workers, options: Mapping[str, Any], when_idle: Callable[[], None]
) -> Iterator[tuple[Job, Outcome | None]]:
    """Jobs are handed over only a little ahead of need, which keeps memory flat."""
    running: dict[Future[Outcome], Job] = {}
    while True:
        for job in itertools.islice(jobs, max(0, workers.room() - len(running))):
            running[workers.submit(run_job, job, options)] = job
        if not running:
            return
        done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
        workers.watch()
        for future in done:
            if future.cancelled():
                raise lost_cluster()
            job = running.pop(future)
            error = future.exception()
            if isinstance(error, workers.death):
                yield job, None
            else:
                yield job, Outcome.failed(describe_failure(error)) if error else future.result()
        when_idle()


def _check_options(
    workers: object,
    scheduler: object,
    time_limit: object,
    gap: object,
    threads: object,
    max_iterations: object,
    seed: object,
) -> None:
    """Here and not in each solve, where one slip would fail every scenario."""
    faults = []
    counts = (
        ("workers", workers, 1),
        ("threads", threads, 1),
        ("max_iterations", max_iterations, 0),
        ("seed", seed, 0),
    )
    for name, value, least in counts:
        if value is not None and not (isinstance(value, Integral) and int(value) >= least):
            fix = f"Give a whole number of at least {least}"
            faults.append(Fault(f"cannot be used for {name}", value=str(value), fix=fix))
    for name, value in (("time_limit", math.inf if time_limit is None else time_limit), ("gap", gap)):
        if not (isinstance(value, Real) and float(value) >= 0):
            faults.append(Fault(f"cannot be used for {name}", value=str(value), fix="Give a number of at least 0"))
    if scheduler is not None and workers is not None:
        faults.append(Fault("The number of workers is for local runs", fix="Leave it out: a scheduler has its own"))
    if scheduler is not None and not (isinstance(scheduler, str) or hasattr(scheduler, "get_executor")):
        faults.append(Fault("is not a scheduler", value=str(scheduler), fix="Give its address, or a Dask client"))
    if faults:
        raise InputError(faults)
