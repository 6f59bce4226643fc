"""`python -m bench.crews`: aircraft and crews together, on stored days that a referee judges."""

import argparse
import json
import math
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

import flightrec
from bench.machine import circumstances, in_fresh_process, peak_mb
from bench.options import CHECKOUT

Record = dict[str, Any]
_HEADER = "Day", "Crews", "Aircraft first", "Together", "Trial", "Bound", "Gap", "Seconds", "At a quarter", "Peak MB"
_CENT = 0.005


class Day(NamedTuple):
    seconds: float
    trial: float  # the cost of a plan that another program found


_DAYS = {
    "crew-f100": Day(60, 18_760),
    "crew-f400": Day(60, 38_200),
    "crew-b6-easa": Day(60, 140_170),
    "crew-gerad-4": Day(60, 83_320),
    "crew-gerad-7": Day(60, 46_070),
    "crew-ua-ord-closure": Day(60, 142_420),
    "crew-storm-xe": Day(300, 1_546_080),
    "crew-storm-ev-2d": Day(300, 1_298_150),
    "crew-wn-mdw-closure": Day(300, 557_470),
}


def main(arguments: list[str] | None = None) -> int:
    options = _parse(arguments)
    options.out.mkdir(parents=True, exist_ok=True)
    print("| " + " | ".join(_HEADER) + " |\n|---" + "|--:" * (len(_HEADER) - 1) + "|")
    faults = []
    for name, day in _DAYS.items():
        if not any(fnmatch(name, pattern) for pattern in options.days):
            continue
        if not (options.shared / "scenarios" / name).is_dir():
            print(f"| {name} | not measured: give --shared |")
            continue
        stored = options.out / f"{name}.json"
        if not (options.resume and stored.exists()):
            stored.write_text(json.dumps(in_fresh_process(_measure, name, day, options) | circumstances(), indent=1))
        record = json.loads(stored.read_text())
        print(_row(name, day, record), flush=True)
        faults += [f"{name}: {fault}" for fault in _faults(day, record)]
    print(*faults, sep="\n")
    return int(bool(faults))


def _parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.crews", description=__doc__)
    add = parser.add_argument
    add("days", nargs="*", default=["*"], metavar="DAY", help=f"names or patterns among {', '.join(_DAYS)}")
    add("--time-limit", type=float, metavar="S", help="in place of each day's own 60 or 300")
    add("--threads", type=int, default=2)
    add("--resume", action="store_true", help="skip the days that --out already holds")
    add("--shared", type=Path, default=CHECKOUT.parent / "shared", help="holds scenarios/ and referee_crew.py")
    add("--out", type=Path, default=CHECKOUT / "bench" / "out" / "crews", help="folder for the records and results")
    return parser.parse_args(arguments)


def _measure(name: str, day: Day, options: argparse.Namespace) -> Record:
    flightrec.recover(flightrec.generate_scenario(12, crews=True), max_iterations=1)
    folder = options.shared / "scenarios" / name
    scenario = flightrec.read_scenario(folder)
    limit = options.time_limit or day.seconds
    early = [math.inf]

    def note(progress: flightrec.Progress) -> None:
        if progress.seconds <= limit / 4:
            early.append(progress.cost)

    result = flightrec.recover(scenario, time_limit=limit, threads=options.threads, callback=note)
    memory = peak_mb()
    result.write(options.out / name)
    verdict = flightrec.check(scenario, result.plan, turns=result.turns, crew_plan=result.crew_plan)
    judged = {"the checker": verdict.cost if verdict.valid else None}
    judged["the referee"] = _refereed(options.shared / "referee_crew.py", folder, options.out / name)
    summary = result.summary()
    figures = {key: summary[key] for key in ("cost", "lower_bound", "gap", "sequential_cost")}
    seconds = result.seconds["total"]
    crews = len(scenario._day.crews.by_name) if scenario._day.crews else 0
    return figures | {"crews": crews, "seconds": seconds, "early": min(early), "peak_mb": memory, "judged": judged}


def _refereed(referee: Path, scenario: Path, result: Path) -> float | None:
    """None if it refuses the plan."""
    finished = subprocess.run([sys.executable, referee, scenario, result], capture_output=True, text=True)
    return None if finished.returncode else json.loads(finished.stdout)["cost"]


def _faults(day: Day, record: Record) -> list[str]:
    faults = [
        f"{judge} refuses the plan" if cost is None else f"{judge} finds a cost of {cost:,.2f}"
        for judge, cost in record["judged"].items()
        if cost is None or abs(cost - record["cost"]) > _CENT
    ]
    if record["lower_bound"] > min(record["cost"], day.trial) + _CENT:
        faults.append("the bound is above a known plan")
    return faults


def _row(name: str, day: Day, record: Record) -> str:
    costs = (record["sequential_cost"], record["cost"], day.trial, record["lower_bound"])
    cells = [
        name,
        str(record["crews"]),
        *("" if cost is None else f"{cost:,.0f}" for cost in costs),
        f"{record['gap']:.2%}",
        f"{record['seconds']:.1f}",
        f"+{record['early'] / record['cost'] - 1:.1%}" if record["cost"] else "",
        f"{record['peak_mb']:.0f}",
    ]
    return "| " + " | ".join(cells) + " |"


if __name__ == "__main__":
    sys.exit(main())
