"""The command line."""

import argparse
from dataclasses import dataclass
from pathlib import Path

from bench.options import CHECKOUT

STEPS = ("import", "solve", "judge")
_DEFAULT_LIMIT = 60
_LONGER_LIMITS = {"B01": 300, "B10": 300, "XB04": 300}


@dataclass(frozen=True, kw_only=True)
class Options:
    names: list[str]
    instances: Path
    shared: Path
    out: Path
    time_limit: float | None
    threads: int | None
    only: list[str]
    no_credit: bool
    report: bool
    again: bool

    @property
    def referee(self) -> Path:
        return self.shared / "referee_roadef.py"

    def limit(self, name: str) -> float:
        return _LONGER_LIMITS.get(name, _DEFAULT_LIMIT) if self.time_limit is None else self.time_limit


def parse_options(arguments: list[str] | None = None) -> Options:
    parser = argparse.ArgumentParser(
        prog="python -m bench.roadef",
        description="Solve ROADEF 2009 instances and check the solutions. What --out holds is not done again.",
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="instances, or patterns such as 'XA*'. Default: all")
    add("--instances", type=Path, help="holds a folder for each instance. Default: data/roadef2009/ in --shared")
    add("--shared", type=Path, default=CHECKOUT.parent / "shared", help="may hold referee_roadef.py, a second judge")
    add("--out", type=Path, default=CHECKOUT / "bench" / "out" / "roadef", help="folder for the results")
    add("--time-limit", type=float, metavar="S", help="for each solve. Default: 60, and 300 for B01, B10 and XB04")
    add("--threads", type=int, help="for each solve. Default: one for each core")
    add("--only", action="append", choices=[*STEPS, "table"], help="do just this step; may be repeated")
    add("--no-credit", action="store_true", help="credit no cancelled flight, and compare with aircraft first")
    add("--report", action="store_true", help="let each solve write its page too")
    add("--again", action="store_true", help="repeat the steps that --out already holds")
    given = parser.parse_intermixed_args(arguments)
    given.only = given.only or list(STEPS)
    given.out = (given.out / "no-credit" if given.no_credit else given.out).resolve()
    given.shared = given.shared.resolve()
    folder = given.instances = (given.instances or given.shared / "data" / "roadef2009").resolve()
    found = sorted(config.parent.name for config in folder.glob("*/config.csv"))
    if not found:
        parser.error(f"{folder} holds no instance. Give --instances; docs/roadef.md says how to get them")
    for pattern in given.names:
        if not any(Path(name).match(pattern) for name in found):
            parser.error(f"no instance is called {pattern}; choose from {', '.join(found)}")
    given.names = [name for name in found if not given.names or any(map(Path(name).match, given.names))]
    return Options(**vars(given))
