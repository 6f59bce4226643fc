"""Whole processes: a small solve with cached kernels and with none, against importing its libraries."""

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

LIBRARIES = ("numba", "highspy", "pyarrow", "typer", "jinja2")  # `flightrec solve` imports each of them
_IMPORTS = [sys.executable, "-c", f"import {', '.join(LIBRARIES)}"]
_FLIGHTREC = [sys.executable, "-c", "from flightrec.cli.main import main; main()"]  # what the installed command does


def startup(options: Options) -> Iterator[Record]:
    case = cases.generated(50)
    scenario = case.load()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flightrec.write_scenario(scenario, folder / "day")
        solve = [*_FLIGHTREC, "solve", str(folder / "day"), "--out", str(folder / "plan")]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
        _run(_IMPORTS, environment)  # fills the system's file cache
        first = _run(solve, environment)
        runs = [(_run(_IMPORTS, environment), _run(solve, environment)) for _ in range(options.repeats)]
        valid = flightrec.check(scenario, folder / "plan" / "plan.csv").valid
    imports, cached = map(statistics.median, zip(*runs, strict=True))
    common = {"scenario": case.name, "status": "done" if valid else "invalid", "reference_seconds": imports}
    yield common | {"method": "cached", "seconds": cached}
    yield common | {"method": "first run", "seconds": first}


def _run(command: list[str], environment: dict[str, str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - began
