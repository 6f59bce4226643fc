"""Local processes and Dask clusters, each behind the standard library's futures."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from flightrec.batch.task import compile_kernels
from flightrec.scenario.errors import Fault, InputError

_log = logging.getLogger(__name__)

_IDLE_SECONDS = 60  # so that workers do not outlive a caller that is killed
_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    room: Callable[[], int]  # how many jobs to have under way
    threads: int  # for each solve
    death: type[Exception]  # what a future raises when its worker has died


@contextmanager
def local_workers(count: int | None, threads: int | None, jobs: int | None) -> Iterator[Workers]:
    import loky

    cores = loky.cpu_count()
    count = min(count or max(1, cores // (threads or 1)), jobs or 10**9)
    threads = threads or max(1, cores // count)
    compile_kernels()
    processes = _Processes(dict.fromkeys(_THREAD_POOLS, str(threads)))
    with ThreadPoolExecutor(count, "flightrec-batch") as waiters:
        try:
            yield Workers(
                lambda *call: waiters.submit(processes.run, *call), lambda: 2 * count, threads, BrokenExecutor
            )
        finally:
            processes.close()


class _Processes:
    """A process for each calling thread. Each has a pool to itself, because one death breaks a whole pool."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._environment = environment
        self._pools: dict[int, Any] = {}
        self._lock = threading.Lock()
        self._closed = False

    def run(self, *call: Any) -> Any:
        import loky

        caller = threading.get_ident()
        try:
            with self._lock:
                if self._closed:
                    return None
                if caller not in self._pools:
                    self._pools[caller] = loky.ProcessPoolExecutor(
                        1, timeout=_IDLE_SECONDS, initializer=_leave_interrupts_to_the_caller, env=self._environment
                    )
                future = self._pools[caller].submit(*call)
            return future.result()
        except BrokenExecutor:
            with self._lock:
                self._pools.pop(caller).shutdown(kill_workers=True)
            raise

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for pool in self._pools.values():
                pool.shutdown(kill_workers=True)


def _leave_interrupts_to_the_caller() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def dask_workers(scheduler: Any, threads: int | None) -> Iterator[Workers]:
    """`scheduler` is an address, or a client, which is left open."""
    try:
        import distributed
    except ImportError:
        raise ImportError("A scheduler needs Dask: install flightrec with its `dask` extra.") from None

    with ExitStack() as stack:
        client = stack.enter_context(_connect(scheduler)) if isinstance(scheduler, str) else scheduler
        if not client.nthreads():
            _log.warning("Waiting for a Dask worker to join")
            client.wait_for_workers(1)
        one_a_host = {address.rpartition(":")[0]: address for address in client.nthreads()}
        anywhere = {"allow_other_workers": True, "pure": False}  # a worker that dies must not hold up the batch
        compiling = [client.submit(compile_kernels, workers=[address], **anywhere) for address in one_a_host.values()]
        client.gather(compiling, errors="skip")
        executor = client.get_executor(pure=False)
        stack.callback(executor.shutdown, wait=False)
        # Dask runs a task on each of a worker's threads, so one thread a solve uses each core once.
        yield Workers(executor.submit, lambda: 2 * max(1, _slots(client)), threads or 1, distributed.KilledWorker)


def lost_cluster() -> InputError:
    return InputError(Fault("The Dask scheduler was lost", fix="Run the batch again: finished scenarios are kept"))


def _slots(client: Any) -> int:
    try:
        return sum(client.nthreads().values())
    except (OSError, RuntimeError) as error:
        raise lost_cluster() from error


def _connect(address: str) -> Any:
    import distributed

    try:
        distributed.comm.resolve_address(address)  # a client with a malformed address hangs as it closes
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        fix = "Start one with `dask scheduler` and give the address that it prints, such as tcp://127.0.0.1:8786"
        raise InputError(Fault("is not a Dask scheduler that answers", value=address, fix=fix)) from error
