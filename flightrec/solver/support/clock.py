"""A run's deadline, the signal that stops it, and where its seconds went."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager


class Stopped(Exception):
    """Unwinds a search that has run out of time or iterations, or was interrupted."""


class Clock:
    def __init__(self, deadline: float = math.inf) -> None:
        self.deadline = deadline  # on `time.perf_counter`
        self.interrupted = False
        self.seconds = defaultdict[str, float](float)  # by phase, summed over threads
        self._lock = threading.Lock()

    def remaining(self) -> float:
        return 0.0 if self.interrupted else self.deadline - time.perf_counter()

    def check(self) -> None:
        if self.remaining() <= 0:
            raise Stopped

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            with self._lock:
                self.seconds[phase] += time.perf_counter() - began
