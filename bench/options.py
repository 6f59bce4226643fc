"""The command line."""

import argparse
import os
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
METHODS = ("flightrec", "enumeration", "timespace-30", "timespace-5", "yardstick")
_OWN_METHODS = [method for method in METHODS if method != "yardstick"]  # which is not in this repository
HEADLINE_PARTS = ["generated", "large", "crews", "passengers", "all-three", "startup"]
PARTS_AGAINST = ["hard", "others", "roadef", "fleet"]
_LIMIT_AGAINST = 120


@dataclass(frozen=True, kw_only=True)
class Options:
    parts: list[str]
    out: Path
    shared: Path
    scenarios: Path
    data: Path
    only: list[str]
    methods: list[str]
    sizes: list[int]
    large_sizes: list[int]
    flights: int
    repeats: int
    repeat_seconds: float
    threads: int
    time_limit: float
    baseline_limit: float
    yardstick_limit: float
    memory_gb: float
    scale_from: int
    seeds: int
    one_day_limit: float
    multi_day_limit: float
    multi_day_gap: float
    variations: int
    resume: bool
    against: str | None
    aircraft: int

    def wants(self, scenario: str) -> bool:
        return not self.only or any(Path(scenario).match(pattern) for pattern in self.only)


def parse_options(parts: list[str], arguments: list[str] | None = None) -> Options:
    parser = argparse.ArgumentParser(
        prog="python -m bench",
        description="Time flightrec and its baselines. Each run's results are merged into those already in --out.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", default=HEADLINE_PARTS, metavar="PART", help=f"of {', '.join(parts)}; or `report`")
    add("--out", type=Path, default=CHECKOUT / "bench" / "out", help="folder for the results")
    add("--shared", type=Path, default=CHECKOUT.parent / "shared", help="holds scenarios/, data/ and yardstick/")
    add("--scenarios", type=Path, help="a folder of scenarios, in place of the one in --shared")
    add("--data", type=Path, help="holds roadef2009/ and sabre2016/, in place of data/ in --shared")
    add("--only", nargs="+", default=[], metavar="NAME", help="scenario names or patterns, such as 'hub-*'")
    add("--methods", nargs="+", default=_OWN_METHODS, choices=METHODS, metavar="METHOD", help="methods to compare")
    add("--sizes", nargs="+", type=int, default=[100, 400, 800], metavar="N", help="flights in `generated`")
    add("--large-sizes", nargs="+", type=int, default=[2500, 13000], metavar="N", help="flights in `large`")
    add("--flights", type=int, default=800, help="in the days with crews or passengers, and in `pricing` and `batch`")
    add("--repeats", type=int, default=5, help="runs of each measurement; the median counts")
    add("--repeat-seconds", type=float, default=3, help="repeat no more once the runs have taken this long")
    add("--threads", type=int, default=os.cpu_count(), help="for every method")
    add("--time-limit", type=float, default=60, help="seconds for each solve by flightrec")
    add("--baseline-limit", type=float, default=30, help="seconds for each solve by a baseline")
    add("--yardstick-limit", type=float, default=300, help="seconds after which the yardstick is stopped")
    add("--memory-gb", type=float, default=4, help="for the enumerated routes")
    add("--scale-from", type=int, default=800, help="flights in the smaller day of `scaling`")
    add("--seeds", type=int, default=3, help="days of each size in `scaling`")
    add("--one-day-limit", type=float, default=60, help="seconds for Sabre and one-day ROADEF instances")
    add("--multi-day-limit", type=float, default=600, help="seconds for the other ROADEF instances")
    add("--multi-day-gap", type=float, default=0.01, help="the gap at which those stop")
    add("--variations", type=int, default=200, help="scenarios in `batch`")
    add("--resume", action="store_true", help="skip the solves that --out already holds")
    add("--against", metavar="REVISION", help=f"alternate with this revision. Parts: {', '.join(PARTS_AGAINST)}, days")
    add("--aircraft", type=int, default=200, help="in the smaller day of `fleet`")
    if parser.parse_args(arguments).against is not None:
        parser.set_defaults(parts=PARTS_AGAINST, threads=2, repeat_seconds=8)
        parser.set_defaults(time_limit=_LIMIT_AGAINST, multi_day_limit=_LIMIT_AGAINST)
        parts = [*PARTS_AGAINST, "days"]
    given = parser.parse_args(arguments)
    if unknown := set(given.parts) - {*parts, "report"}:
        parser.error(f"no part is called {min(unknown)}; choose from {', '.join(parts)}, report")
    if given.scenarios and not given.scenarios.is_dir():
        parser.error(f"{given.scenarios} is not a folder")
    counts = (given.repeats, given.threads, given.seeds, given.variations, given.aircraft)
    if min(*counts, given.scale_from, given.flights, *given.sizes, *given.large_sizes) < 1:
        parser.error("counts and sizes must be at least 1")
    given.scenarios = given.scenarios or given.shared / "scenarios"
    given.data = given.data or given.shared / "data"
    return Options(**vars(given))
