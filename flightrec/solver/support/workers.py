"""The threads of one solve, with their working memory."""

import os
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from flightrec_kernels.lanes import CACHE_LINE, LANES

from flightrec.solver.support.clock import Clock
from flightrec.solver.support.scheduler import Scheduler

Item = TypeVar("Item")
Other = TypeVar("Other")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    def __init__(self, threads: int | None, clock: Clock | None = None) -> None:
        """By default every core works, with no deadline."""
        self.threads = threads or available_cores()
        self.clock = clock or Clock()
        self._scheduler = Scheduler(self.threads - 1)
        self._local = threading.local()

    def close(self) -> None:
        self._scheduler.close()

    def each(self, work: Callable[[Item], object], items: Sequence[Item], *, alone: bool = False) -> None:
        """The caller works too and idle threads join in, so calls can nest without waiting for each other."""
        if alone or self.threads == 1 or len(items) < 2:
            for item in items:
                work(item)
        else:
            self._scheduler.run(partial(work, item) for item in items)

    def both(self, one: Callable[[], Item], other: Callable[[], Other], *, alone: bool = False) -> tuple[Item, Other]:
        first: list[Item] = []
        second: list[Other] = []
        self.each(lambda call: call(), [lambda: first.append(one()), lambda: second.append(other())], alone=alone)
        return first[0], second[0]

    def table(self, name: str, rows: int) -> np.ndarray:
        """This thread's [rows, LANES] scratch table of that name, aligned to a cache line. It holds rubbish."""
        table = getattr(self._local, name, None)
        if table is None or len(table) < rows:
            table = aligned_table(rows)
            setattr(self._local, name, table)
        return table


def aligned_table(rows: int) -> np.ndarray:
    memory = np.empty(rows * LANES + CACHE_LINE // 8)
    skip = -memory.ctypes.data % CACHE_LINE // 8
    return memory[skip : skip + rows * LANES].reshape(rows, LANES)
