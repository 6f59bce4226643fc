"""Ctrl-C, once there is a plan to lose."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def guarding_the_plan() -> Iterator[Callable[[], bool]]:
    """Yields a call that says whether to stop. From its first use, Ctrl-C changes its answer and raises nothing.

    So a second Ctrl-C, or a late one, does not cut short the checking and writing of the plan.
    """
    presses: list[int] = []

    def should_stop() -> bool:
        if heeded:
            signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
        return bool(presses)

    on_main_thread = threading.current_thread() is threading.main_thread()
    heeded = on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    try:
        yield should_stop
    finally:
        if heeded:
            signal.signal(signal.SIGINT, signal.default_int_handler)
