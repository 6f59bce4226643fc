"""`python -m bench`: measure the chosen parts, then report everything measured so far."""

import sys

from bench.against.compare import compare
from bench.machine import circumstances
from bench.options import parse_options
from bench.parts import solves, together
from bench.parts.batch import batch
from bench.parts.pricing import pricing
from bench.parts.startup import startup
from bench.parts.turn_table import turn_table
from bench.records import Record, Records
from bench.report import disagreements, write_report

PARTS = {
    "generated": solves.generated,
    "folder": solves.folder,
    "large": solves.large,
    "crews": together.crews,
    "passengers": together.passengers,
    "all-three": together.all_three,
    "scaling": solves.scaling,
    "one-fleet": solves.one_fleet,
    "pricing": pricing,
    "startup": startup,
    "turn-table": turn_table,
    "batch": batch,
    "public": solves.public,
}


def main(arguments: list[str] | None = None) -> int:
    options = parse_options(list(PARTS), arguments)
    if options.against is not None:
        return compare(options, options.against)
    records = Records(options.out)
    try:
        for part in (part for part in options.parts if part in PARTS):
            record = None
            for record in PARTS[part](options):
                records.add({"part": part, **record, **circumstances()})
                print(_line(part, record), flush=True)
            if record is None:
                print(f"{part}: no scenario to measure")
    finally:
        print(f"\n{write_report(records, options.out)}\nEverything is in {options.out / 'results.md'}")
    for fault in (faults := disagreements(records)):
        print(fault, file=sys.stderr)
    return 1 if faults else 0


def _line(part: str, record: Record) -> str:
    seconds = f"{record['seconds']:9.3f} s" if "seconds" in record else ""
    cost = f"cost {record['cost']:,.0f}" if record.get("cost") is not None else ""
    gap = f"gap {record['gap']:.3%}" if record.get("gap") else ""
    names = f"{part:<11}{record['scenario']:<21}{record['method']:<16}{record['status']:<17}"
    return "  ".join(filter(None, (names + seconds, cost, gap, record.get("note"))))


if __name__ == "__main__":
    sys.exit(main())
