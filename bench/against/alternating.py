"""Measures one day: a process of each contender in turn, again and again while that is quick."""

import json
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

from bench.against.sides import Side
from bench.measuring import repeats
from bench.options import Options
from bench.records import Record

TREE = "tree"
REVISION = "revision"
ONE_THREAD = "one_thread"
_GRACE_SECONDS = 60  # for loading and checking, before a process that overruns is stopped
_WORTH_ONE_THREAD = 1  # seconds; on one thread a shorter solve cannot take the two from which threads are compared


class Contender(NamedTuple):
    side: Side
    time_limit: float
    threads: int
    gap: float = 1e-4


def alternate(day: Path, contenders: dict[str, Contender], options: Options) -> dict[str, list[Record]]:
    """Each contender's solves. ONE_THREAD comes after TREE, and runs only where that makes a long proof."""
    solves: dict[str, list[Record]] = {name: [] for name in contenders}
    for _ in repeats(options):
        for name, contender in contenders.items():
            if name != ONE_THREAD or _is_long_proof(solves[TREE][0]):
                solves[name] += _run(day, contender)
    return {name: own for name, own in solves.items() if own}


def _is_long_proof(solve: Record) -> bool:
    return solve["status"] == "optimal" and solve["seconds"] > _WORTH_ONE_THREAD


def _run(day: Path, contender: Contender) -> list[Record]:
    side, time_limit, threads, gap = contender
    limits: dict[str, Any] = {"time_limit": time_limit, "threads": threads, "gap": gap}
    arguments = ("-m", "bench.against.one_run", side.root, day, json.dumps(limits))
    try:
        solves = json.loads(side.python(*arguments, timeout=time_limit + _GRACE_SECONDS))
    except subprocess.TimeoutExpired:
        solves = [{"status": "time_limit", "seconds": time_limit, "note": "stopped after overrunning its limit"}]
    except subprocess.CalledProcessError as error:
        note = (error.stderr.strip().splitlines() or ["its process died"])[-1]
        solves = [{"status": "error", "seconds": time_limit, "note": note}]
    return [{"time_limit": time_limit, "threads": threads} | solve for solve in solves]
