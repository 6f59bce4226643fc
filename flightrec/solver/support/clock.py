"""A run's deadline, the signal that stops it, and where its seconds went."""

import logging
import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

_log = logging.getLogger(__name__)


class Stopped(Exception):
    """Unwinds a search that has run out of time or iterations, or was interrupted."""


class Clock:
    def __init__(self, deadline: float = math.inf) -> None:
        self.deadline = deadline  # on `time.perf_counter`
        self.interrupted = False
        self.ran_out_of_memory = False
        self.seconds = defaultdict[str, float](float)  # by phase, summed over threads
        self._lock = threading.Lock()

    def remaining(self) -> float:
        return 0.0 if self.interrupted else self.deadline - time.perf_counter()

    def check(self) -> None:
        if self.remaining() <= 0:
            raise Stopped

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Leaves the block when time or memory runs out. The run goes on with what it has."""
        try:
            yield
        except Stopped:
            pass
        except MemoryError:
            if not self.ran_out_of_memory:
                _log.warning("Out of memory: going on with the best plan in hand")
            self.ran_out_of_memory = True

    @contextmanager
    def for_share(self, share: float) -> Iterator[None]:
        """Like `until_stopped`, with that share of the time that is left."""
        deadline = self.deadline
        self.deadline = min(deadline, time.perf_counter() + share * self.remaining())
        try:
            with self.until_stopped():
                yield
        finally:
            self.deadline = deadline

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            with self._lock:
                self.seconds[phase] += time.perf_counter() - began
