"""The hardware, fresh processes, and their memory."""

import os
import platform
import subprocess
import sys
from collections.abc import Callable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import loky
import psutil

from bench.options import CHECKOUT

T = TypeVar("T")
_STATUS = Path("/proc/self/status")


def circumstances() -> dict[str, Any]:
    """Kept with every record, since records of several runs are merged."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("highspy", "numba", "numpy", "pyarrow"))
    memory = psutil.virtual_memory().total / 2**30
    return {
        "hardware": f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}",
        "software": f"Python {platform.python_version()}, {libraries}",
        "commit": _commit(),
        "load": round(psutil.getloadavg()[0], 1),
        "measured": f"{datetime.now(UTC):%Y-%m-%d %H:%MZ}",
    }


def in_fresh_process(function: Callable[..., T], *arguments: Any, timeout: float | None = None) -> T:
    """Raises TimeoutError, or BrokenExecutor if the process dies."""
    executor = loky.ProcessPoolExecutor(1)
    try:
        return executor.submit(function, *arguments).result(timeout)
    finally:
        executor.shutdown(kill_workers=True)


def resident_mb() -> float:
    return psutil.Process().memory_info().rss / 1e6


def peak_mb() -> float:
    """This process's most resident memory, since it began or since `forget_peak`."""
    if _STATUS.exists():  # getrusage would include the parent's peak here
        return next(int(line.split()[1]) for line in _STATUS.read_text().splitlines() if "VmHWM" in line) * 1024 / 1e6
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def forget_peak() -> bool:
    """Whether the system allows it."""
    try:
        _STATUS.with_name("clear_refs").write_text("5")
    except OSError:
        return False
    return True


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    return names[0].partition(":")[2].strip() if names else platform.processor() or platform.machine()


def _commit() -> str:
    try:
        described = subprocess.run(["git", "describe", "--always", "--dirty"], cwd=CHECKOUT, capture_output=True)
    except OSError:
        return ""
    return described.stdout.decode().strip()
