"""A Dask cluster as a batch's workers."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from flightrec.batch.task import compile_kernels
from flightrec.batch.workers import Workers
from flightrec.scenario.errors import Fault, InputError

_log = logging.getLogger(__name__)

_SECONDS_BETWEEN_NOTICES = 300


@contextmanager
def dask_workers(
    scheduler: Any, threads: int | None, passengers: bool = False, crews: bool = False
) -> Iterator[Workers]:
    """`scheduler` is an address, or a client, which is left open."""
    try:
        import distributed
    except ImportError:
        raise ImportError("A scheduler needs Dask: install flightrec with its `dask` extra.") from None

    with ExitStack() as stack:
        client = stack.enter_context(_connect(scheduler)) if isinstance(scheduler, str) else scheduler
        roll = _RollCall(client)
        anywhere = {"allow_other_workers": True, "pure": False}  # a worker that dies must not hold up the batch
        while not roll.take():
            time.sleep(1)
        one_a_host = {address.rpartition(":")[0]: address for address in roll.threads}
        compiling = [
            client.submit(compile_kernels, passengers, crews, workers=[address], **anywhere)
            for address in one_a_host.values()
        ]
        while not all(future.done() for future in compiling):
            roll.take()
            time.sleep(0.1)
        executor = client.get_executor(pure=False)
        stack.callback(executor.shutdown, wait=False)
        # Dask runs a task on each of a worker's threads, so one thread a solve uses each core once.
        yield Workers(executor.submit, roll.room, threads or 1, distributed.KilledWorker, roll.take)


def lost_cluster() -> InputError:
    return InputError(Fault("The Dask scheduler was lost", fix="Run the batch again: finished scenarios are kept"))


class _RollCall:
    """Workers may come and go at any time."""

    def __init__(self, client: Any) -> None:
        self.threads: dict[str, int] = {}  # by the worker's address
        self._client = client
        self._identify = _identifier()
        self._release = self._identify()
        self._vetted: set[str] = set()
        self._last_notice = -math.inf

    def room(self) -> int:
        return 2 * max(1, sum(self.threads.values()))

    def take(self) -> bool:
        """Whether there is a worker. Raises if one has another flightrec than this process."""
        try:
            self.threads = self._client.nthreads()
        except (OSError, RuntimeError) as error:
            raise lost_cluster() from error
        for address in self.threads.keys() - self._vetted:
            self._vet(address)
        if self.threads:
            self._last_notice = -math.inf
        elif time.monotonic() > self._last_notice + _SECONDS_BETWEEN_NOTICES:
            self._last_notice = time.monotonic()
            _log.warning("No Dask worker is there. Waiting for one to join; Ctrl-C keeps the finished scenarios")
        return bool(self.threads)

    def _vet(self, address: str) -> None:
        release = self._client.run(self._identify, workers=[address], on_error="ignore").get(address)
        if release is None:  # it has just left
            return
        if release != self._release:
            problem = f"The Dask worker {address} has {release}, but this machine has {self._release}"
            raise InputError(Fault(problem, fix="Install the same flightrec on every machine, and run the batch again"))
        self._vetted.add(address)


def _identifier() -> Callable[[], str]:
    """A nested function is sent as code, so it runs on a worker of any release."""

    def identify() -> str:
        import hashlib
        from importlib.metadata import PackageNotFoundError, version
        from importlib.util import find_spec
        from pathlib import Path

        # Two installs from git can share a version number.
        digest = hashlib.sha256()
        for spec in filter(None, map(find_spec, ("flightrec", "flightrec_kernels"))):
            for path in sorted(Path(spec.origin or "").parent.rglob("*.py"), key=Path.as_posix):
                digest.update(path.read_text(encoding="utf-8").encode())
        try:
            return f"flightrec version {version('flightrec')} (code {digest.hexdigest()[:8]})"
        except PackageNotFoundError:
            return "no flightrec"

    return identify


def _connect(address: str) -> Any:
    import distributed

    try:
        distributed.comm.resolve_address(address)  # a client with a malformed address hangs as it closes
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        fix = "Start one with `dask scheduler` and give the address that it prints, such as tcp://127.0.0.1:8786"
        raise InputError(Fault("is not a Dask scheduler that answers", value=address, fix=fix)) from error
