"""`python -m bench.passengers`: stored days with invented bookings, and `rebook` against an aircraft solve."""

import argparse
import json
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import pyarrow as pa

import flightrec
from bench.against import sides
from bench.options import CHECKOUT
from flightrec.formats.datasets.roadef import read_roadef
from flightrec.scenario.generate_bookings import SoldFlight, cabin_rows, itinerary_columns

_REAL_DAYS = ["f800", "xe-ewr-flow", "storm-b6-jfk"]
_SEATS = 140
_HEAD_COUNTS = (70, 138)
_PARTS = ("real", "rebook")
_FIRST_RELEASE = "af7ac09"
_GAP = 1e-4
_REPEATS = 3


def main(arguments: list[str] | None = None) -> int:
    options = _parse(arguments)
    warm = flightrec.generate_scenario(12, passengers=True).replace(turn=40)
    flightrec.rebook(warm, flightrec.recover(warm, max_iterations=1).plan)
    is_sound = True
    if "real" in options.only:
        _head("Day", "Aircraft first", "Together", "Ratio", "Bound", "Gap", "Seconds")
        for name, scenario in _days(options):
            is_sound &= _decide_together(name, scenario, options)
    if "rebook" in options.only:
        _head("ROADEF instance", f"Aircraft at {options.against}, s", "`rebook`, s", "Ratio", "Status of `rebook`")
        for name in options.instances:
            _roadef_day(name, options)
    return 0 if is_sound else 1


def _parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.passengers", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=_PARTS, default=_PARTS, help="measure just these parts")
    add(
        "--scenarios",
        nargs="+",
        default=_REAL_DAYS,
        metavar="NAME",
        help="real US days in --shared, to invent bookings for",
    )
    add("--time-limit", type=float, default=60, metavar="S", help="for each solve")
    add("--threads", type=int, default=2)
    add("--instances", nargs="+", default=["A01"], metavar="NAME", help="one-day ROADEF instances")
    add("--against", default=_FIRST_RELEASE, metavar="REVISION", help="whose aircraft solve is timed")
    add("--shared", type=Path, default=CHECKOUT.parent / "shared", help="holds scenarios/ and data/roadef2009/")
    add("--out", type=Path, default=CHECKOUT / "bench" / "out", help="folder for the revision and the imports")
    return parser.parse_args(arguments)


def _days(options: argparse.Namespace) -> Iterator[tuple[str, flightrec.Scenario]]:
    for name in options.scenarios:
        if (folder := options.shared / "scenarios" / name).is_dir():
            yield name, _with_invented_bookings(flightrec.read_scenario(folder))
        else:
            _row(name, "not measured: give --shared", *[""] * 5)


def _with_invented_bookings(scenario: flightrec.Scenario) -> flightrec.Scenario:
    random = Random(0)
    day = scenario._day
    sold = [
        SoldFlight(
            f.name, f.origin, f.destination, f.departure, f.departure + f.block, _SEATS, random.randint(*_HEAD_COUNTS)
        )
        for f in sorted(day.flights.values(), key=lambda flight: flight.departure)
    ]
    cabins = cabin_rows({plane.type: _SEATS for plane in day.aircraft.values()})
    return scenario.replace(itineraries=pa.table(itinerary_columns(random, sold)), cabins=cabins)


def _decide_together(name: str, scenario: flightrec.Scenario, options: argparse.Namespace) -> bool:
    """Whether the plan is valid, and its cost between the bound and that of aircraft first."""
    limits = {"time_limit": options.time_limit, "threads": options.threads}
    aircraft = flightrec.recover(scenario.replace(passengers={"rebook": False}), **limits)
    first = flightrec.rebook(scenario, aircraft.plan, turns=aircraft.turns, **limits)
    together, seconds = _timed(lambda: flightrec.recover(scenario, **limits))
    _row(
        name,
        f"{first.cost:,.0f}",
        f"{together.cost:,.0f}",
        f"{together.cost / first.cost:.3f}" if first.cost else "",
        f"{together.lower_bound:,.0f}",
        f"{together.gap:.1%}",
        f"{seconds:.0f}",
    )
    verdict = flightrec.check(scenario, together.plan, turns=together.turns, passenger_plan=together.passenger_plan)
    return verdict.valid and together.lower_bound <= together.cost <= first.cost * (1 + _GAP)


def _roadef_day(name: str, options: argparse.Namespace) -> None:
    """The revision solves its own import. The plan that is rebooked comes from today's, so that it is valid."""
    source = options.shared.resolve() / "data" / "roadef2009" / name
    if not source.is_dir():
        _row(name, "not measured: give --shared", "", "", "")
        return
    commit = sides.commit_of(options.against)
    folder = options.out.resolve() / f"against-{commit}"
    revision = sides.install(commit, folder)
    theirs = folder / "days" / name
    if not theirs.exists():
        revision.python("-m", "flightrec", "import", "roadef", source, "--out", theirs)
    limits = {"time_limit": options.time_limit, "threads": options.threads, "gap": _GAP}
    solves = json.loads(revision.python("-m", "bench.against.one_run", revision.root, theirs, json.dumps(limits)))
    before = statistics.median(solve["seconds"] for solve in solves)

    plain = read_roadef(source)
    scenario = read_roadef(source, passengers=True)
    plan = flightrec.recover(plain, **limits).plan
    runs = [_timed(lambda: flightrec.rebook(scenario, plan, **limits)) for _ in range(_REPEATS)]
    now = statistics.median(seconds for _, seconds in runs)
    _row(name, f"{before:.2f}", f"{now:.2f}", f"{now / before:.2f}", runs[-1][0].status)


def _timed(solve: Callable[[], flightrec.Result]) -> tuple[flightrec.Result, float]:
    began = time.perf_counter()
    result = solve()
    return result, time.perf_counter() - began


def _head(*names: str) -> None:
    print()
    _row(*names)
    print("|---" * len(names) + "|")


def _row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    sys.exit(main())
