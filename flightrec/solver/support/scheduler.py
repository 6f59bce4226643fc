"""Shares nested batches of calls among a few threads."""

import threading
from collections import deque
from collections.abc import Callable, Iterable


class _Batch:
    def __init__(self, calls: Iterable[Callable[[], object]], parent: "_Batch | None") -> None:
        self.waiting = deque(calls)
        self.running = 0
        self.error: BaseException | None = None
        self.lineage: tuple[_Batch, ...] = (*parent.lineage, parent) if parent else ()


class Scheduler:
    """A caller works on its own batch, and then on those that its calls have started. Idle threads take any.

    A pool of futures would leave the caller idle while another thread works through a long call's own batches.
    """

    def __init__(self, helpers: int) -> None:
        self._changed = threading.Condition()
        self._open: list[_Batch] = []  # those with calls that are waiting, oldest first
        self._inside = threading.local()  # its `batch` is the one whose call this thread is in
        self._unstarted = helpers
        self._threads: list[threading.Thread] = []
        self._is_closed = False

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def run(self, calls: Iterable[Callable[[], object]]) -> None:
        """Makes the calls, at least one. After an error it starts no more, and raises that once the others end."""
        batch = _Batch(calls, getattr(self._inside, "batch", None))
        with self._changed:
            self._open.append(batch)
            self._start_helpers(len(batch.waiting) - 1)
            self._changed.notify_all()
            self._work_until(lambda: not batch.waiting and not batch.running, batch)
        if batch.error:
            raise batch.error

    def _start_helpers(self, wanted: int) -> None:
        for _ in range(min(wanted, self._unstarted)):
            thread = threading.Thread(target=self._help, name="flightrec", daemon=True)
            thread.start()
            self._threads.append(thread)
            self._unstarted -= 1

    def _help(self) -> None:
        with self._changed:
            self._work_until(lambda: self._is_closed, None)

    def _work_until(self, is_done: Callable[[], bool], own: _Batch | None) -> None:
        """With the lock held."""
        while not is_done():
            batch = next((each for each in self._open if own in (None, each, *each.lineage)), None)
            if batch:
                self._make_call(batch)
            else:
                self._changed.wait()

    def _make_call(self, batch: _Batch) -> None:
        call = batch.waiting.popleft()
        batch.running += 1
        if not batch.waiting:
            self._open.remove(batch)
        outer = getattr(self._inside, "batch", None)
        self._inside.batch = batch
        self._changed.release()
        try:
            call()
        except BaseException as error:
            batch.error = batch.error or error
        finally:
            self._changed.acquire()
            self._inside.batch = outer
            batch.running -= 1
        if batch.error and batch.waiting:
            batch.waiting.clear()
            self._open.remove(batch)
        if not batch.waiting and not batch.running:
            self._changed.notify_all()
