"""Runs a search on a thread of its own, so that the caller's thread is free for callbacks and Ctrl-C.

HiGHS keeps one thread pool for each thread that calls it, so this also leaves the caller's own use of HiGHS alone.
"""

import queue
import threading
from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from flightrec.solver.support.clock import Clock
from flightrec.solver.support.workers import Workers

Answer = TypeVar("Answer")


class Supervisor:
    def __init__(self, clock: Clock, heartbeat_seconds: float) -> None:
        self._clock = clock
        self._heartbeat_seconds = heartbeat_seconds
        self._calls: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._failure: BaseException | None = None

    def ask(self, call: Callable[[], object]) -> None:
        """From a search thread: has the caller's thread make the call, and waits for it."""
        done = threading.Event()

        def answer() -> None:
            try:
                call()
            finally:
                done.set()

        self._calls.put(answer)
        while not done.wait(self._heartbeat_seconds) and not self._clock.interrupted:
            pass

    def with_workers(
        self, threads: int | None, work: Callable[[Workers], Answer], heartbeat: Callable[[], object]
    ) -> Answer:
        answers = []
        with closing(Workers(threads, self._clock)) as workers:
            self.run(lambda: answers.append(work(workers)), heartbeat)
        return answers[0]

    def run(self, work: Callable[[], object], heartbeat: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                watched.wait()
                work()
            except BaseException as error:
                self._failure = self._failure or error
            finally:
                finished.set()
                self._calls.put(None)

        finished = threading.Event()
        watched = threading.Event()  # so that no work is done, and lost, before Ctrl-C is heeded
        thread = threading.Thread(target=guarded, name="flightrec")
        try:
            thread.start()
        except KeyboardInterrupt:
            self._clock.interrupted = True
            watched.set()
            raise
        while not finished.is_set():
            try:
                watched.set()
                call = self._next_call(heartbeat)
                if call and not self._clock.interrupted:
                    call()
            except KeyboardInterrupt:
                self._clock.interrupted = True
            except BaseException as error:  # a callback's own
                self._clock.interrupted = True
                self._failure = error
        thread.join()
        if self._failure:
            raise self._failure

    def _next_call(self, heartbeat: Callable[[], object]) -> Callable[[], object] | None:
        try:
            return self._calls.get(timeout=self._heartbeat_seconds)
        except queue.Empty:
            return heartbeat
