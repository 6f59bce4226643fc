"""The threads of one solve, with their working memory, and the signal that stops them."""

import os
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numpy as np
from flightrec_kernels.lanes import CACHE_LINE, LANES

Item = TypeVar("Item")


class Stopped(Exception):
    """Unwinds a search that has run out of time or iterations, or was interrupted."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    def __init__(self, threads: int, deadline: float = np.inf) -> None:
        self.threads, self.deadline, self.interrupted = threads, deadline, False
        self.seconds: Counter[str] = Counter()  # by phase, summed over threads
        self._pool = ThreadPoolExecutor(threads - 1, "flightrec") if threads > 1 else None
        self._local = threading.local()
        self._lock = threading.Lock()

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def remaining(self) -> float:
        return 0.0 if self.interrupted else self.deadline - time.perf_counter()

    def check(self) -> None:
        if self.remaining() <= 0:
            raise Stopped

    def each(self, work: Callable[[Item], object], items: Sequence[Item], *, alone: bool = False) -> None:
        """The caller works too and idle threads join in, so calls can nest without waiting for each other."""
        queue = iter(items)

        def drain() -> None:
            for item in queue:
                work(item)

        helpers = 0 if alone or not self._pool else min(self.threads, len(items)) - 1
        futures = [self._pool.submit(drain) for _ in range(helpers)] if self._pool else []
        try:
            drain()
        finally:
            errors = [future.exception() for future in futures if not future.cancel()]
        for error in filter(None, errors):
            raise error

    def table(self, name: str, rows: int) -> np.ndarray:
        """This thread's [rows, LANES] scratch table of that name, aligned to a cache line. It holds rubbish."""
        table = getattr(self._local, name, None)
        if table is None or len(table) < rows:
            table = aligned_table(rows)
            setattr(self._local, name, table)
        return table

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            with self._lock:
                self.seconds[phase] += time.perf_counter() - began  # type: ignore[assignment]


def aligned_table(rows: int) -> np.ndarray:
    memory = np.empty(rows * LANES + CACHE_LINE // 8)
    skip = -memory.ctypes.data % CACHE_LINE // 8
    return memory[skip : skip + rows * LANES].reshape(rows, LANES)
