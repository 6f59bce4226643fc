"""Whole processes: a small solve with cached kernels and with none, against importing the libraries."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import flightrec
from bench import cases
from bench.options import Options
from bench.records import Record

_IMPORTS = [sys.executable, "-c", "import numba, highspy, pyarrow, lightgbm"]
_FLIGHTREC = [sys.executable, "-c", "from flightrec.cli.main import main; main()"]  # what the installed command does


def startup(options: Options) -> Iterator[Record]:
    case = cases.sample(options, 50)
    scenario = case.load()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flightrec.write_scenario(scenario, folder / "day")
        solve = [*_FLIGHTREC, "solve", str(folder / "day"), "--out", str(folder / "plan")]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
        _run(_IMPORTS, environment)  # fills the system's file cache
        first, said = _run(solve, environment)
        runs = [(_run(_IMPORTS, environment)[0], _run(solve, environment)[0]) for _ in range(options.repeats)]
        valid = flightrec.check(scenario, folder / "plan" / "plan.csv").valid
    imports, cached = map(statistics.median, zip(*runs, strict=True))
    common = {"scenario": case.name, "status": "done" if valid else "invalid", "reference_seconds": imports}
    yield common | {"method": "cached", "seconds": cached}
    yield common | {"method": "first run", "seconds": first, "announced": "compil" in said.lower()}


def _run(command: list[str], environment: dict[str, str]) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - began, done.stdout + done.stderr
