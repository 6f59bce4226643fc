"""What a batch needs of its workers, and local processes that provide it."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from flightrec.batch.task import compile_kernels

_IDLE_SECONDS = 60  # so that workers do not outlive a caller that is killed
_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    room: Callable[[], int]  # how many jobs to have under way
    threads: int  # for each solve
    death: type[Exception]  # what a future raises when its worker has died
    watch: Callable[[], object] = lambda: None  # called before results are taken, and at least once a second


@contextmanager
def local_workers(
    count: int | None, threads: int | None, jobs: int | None, passengers: bool = False, crews: bool = False
) -> Iterator[Workers]:
    import loky

    cores = loky.cpu_count()
    count = min(count or max(1, cores // (threads or 1)), jobs or 10**9)
    threads = threads or max(1, cores // count)
    compile_kernels(passengers, crews)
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
