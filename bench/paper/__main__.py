"""`python -m bench.paper [PART...]`: tables and plots go to bench/out/paper/."""

import argparse
import sys
from pathlib import Path

from bench.paper.accuracy import accuracy
from bench.paper.boosting import boosting
from bench.paper.description import description
from bench.paper.models import models
from bench.paper.replay import replay
from bench.paper.robust import robust
from bench.paper.study import Study
from flightrec import InputError

PARTS = {
    "data": description,
    "accuracy": accuracy,
    "boosting": boosting,
    "models": models,
    "replay": replay,
    "robust": robust,
}
_CHECKOUT = Path(__file__).resolve().parents[2]
_SHARED = _CHECKOUT.parent / "shared"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.paper", description="Reproduce He Jian et al. (2022).")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all")
    parser.add_argument("--data", type=Path, default=_SHARED / "data/bts-2008", help="BTS records, types and weather")
    parser.add_argument("--scenarios", type=Path, default=_SHARED / "scenarios", help="a folder of scenarios")
    parser.add_argument("--out", type=Path, default=_CHECKOUT / "bench/out/paper")
    parser.add_argument("--only", nargs="+", default=(), metavar="SCENARIO", help="for the parts that solve days")
    parser.add_argument("--time-limit", type=float, default=Study.time_limit, help="seconds for each solve")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--draws", type=int, default=Study.draws, help="replays of each plan")
    options = vars(parser.parse_args(arguments))
    parts = options.pop("parts") or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    study = Study(**options)
    study.out.mkdir(parents=True, exist_ok=True)
    try:
        for part in parts:
            PARTS[part](study)
    except InputError as error:
        print(f"{error}\n--data and --scenarios say where the data is: see bench/README.md.", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
