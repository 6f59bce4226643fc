"""The steps for one instance. Each runs in a process of its own, so that this one stays small."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from bench.machine import circumstances
from bench.options import CHECKOUT
from bench.roadef.options import Options

Outcome = dict[str, Any]  # has an `error` if the step failed
_FINDINGS_KEPT = 5


class Finished(NamedTuple):
    status: int
    lines: list[str]  # of both its streams
    seconds: float
    peak_mb: float

    def failure(self) -> Outcome:
        return {"error": f"exit status {self.status}: {' '.join(self.lines[-3:])}"}


def run_python(*arguments: object) -> Finished:
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        began = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        with subprocess.Popen(command, cwd=CHECKOUT, stdout=output, stderr=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - began
        output.seek(0)
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Finished(process.returncode, output.read().splitlines(), seconds, peak_bytes / 1e6)


def import_instance(name: str, options: Options) -> Outcome:
    source = options.instances / name
    scenario = options.out / name / "scenario"
    if options.no_credit:
        return _answer(run_python("-m", "bench.roadef.no_credit", "import", source, scenario))
    finished = run_python("-m", "flightrec", "import", "roadef", source, "--passengers", "--out", scenario)
    return finished.failure() if finished.status else {"seconds": finished.seconds}


def warm_up(name: str, options: Options) -> None:
    """So that no timed solve compiles kernels."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = options.out / name / "scenario"
        run_python("-m", "flightrec", "solve", scenario, "--out", folder, "--time-limit", 1, "--no-report")


def solve_limits(name: str, options: Options) -> Outcome:
    return {"time_limit": options.limit(name), "threads": options.threads}


def solve(name: str, options: Options) -> Outcome:
    folder = options.out / name
    limits = ["--time-limit", options.limit(name), *(["--threads", options.threads] if options.threads else [])]
    page = [] if options.report else ["--no-report"]
    given = solve_limits(name, options) | circumstances()
    finished = run_python("-m", "flightrec", "solve", folder / "scenario", "--out", folder / "result", *limits, *page)
    if finished.status:
        return given | finished.failure()
    summary = json.loads((folder / "result" / "summary.json").read_text(encoding="utf-8"))
    outcome = given | {key: summary[key] for key in ("status", "cost", "costs", "lower_bound", "counts")}
    outcome |= {"seconds": finished.seconds, "peak_mb": finished.peak_mb}
    if options.no_credit:
        first = run_python("-m", "bench.roadef.no_credit", "first", options.instances / name, *limits)
        outcome["aircraft_first"] = _answer(first)
    return outcome


def judge(name: str, options: Options) -> Outcome:
    source = options.instances / name
    solution = options.out / name / "solution"
    result = options.out / name / "result"
    exported = run_python("-m", "flightrec", "export", "roadef", result, "--source", source, "--out", solution)
    if exported.status:
        return exported.failure()
    # The export has checked the plan against a fresh import, which is all that can be done with no referee.
    return referee(options.referee, source, solution) if options.referee.is_file() else {"refereed": False}


def referee(program: Path, source: Path, solution: Path) -> Outcome:
    finished = run_python(program, "--strict", source, solution)
    return _answer(finished) | {"findings": finished.lines[:-1][:_FINDINGS_KEPT]}


def _answer(finished: Finished) -> Outcome:
    """The JSON on its last line."""
    try:
        return dict(json.loads(finished.lines[-1]))
    except (IndexError, TypeError, ValueError):
        return finished.failure()
