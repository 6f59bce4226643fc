"""Measures the chosen parts against a revision, then reports all that is stored for it."""

import sys
from collections.abc import Iterator
from pathlib import Path

from bench.against import days, ratios, sides
from bench.against.alternating import ONE_THREAD, REVISION, TREE, Contender, alternate
from bench.against.sides import Side
from bench.machine import circumstances
from bench.options import Options
from bench.records import Record, Records
from bench.report import write_table

_TREES_SHARE = 0.25  # of the revision's time on a ROADEF day

_VERDICTS = {True: "yes", False: "no", None: ""}


def compare(options: Options, revision_name: str) -> int:
    commit = sides.commit_of(revision_name)
    folder = options.out.resolve() / f"against-{commit}"
    records = Records(folder)
    try:
        if set(options.parts) - {"report"}:
            _measure(options, sides.working_tree(folder), sides.install(commit, folder), folder, records)
    finally:
        print(f"\n{_report(records, options, commit, folder)}\nEverything is in {folder / 'results.md'}")
    for fault in (faults := list(dict.fromkeys(ratios.faults(records)))):
        print(fault, file=sys.stderr)
    return 1 if faults else 0


def _measure(options: Options, tree: Side, revision: Side, folder: Path, records: Records) -> None:
    if "days" in options.parts:
        print(
            *days.roadef(options, revision, folder / "days"), *days.fleets(options.aircraft, folder / "days"), sep="\n"
        )
    cold = {tree, revision}
    for part in options.parts:
        for day, contenders in _contests(part, options, tree, revision, folder / "days"):
            given = {name: list(contender[1:]) for name, contender in contenders.items()}
            earlier = records.get(part, day.name)
            if not options.wants(day.name) or (options.resume and earlier and earlier["limits"] == given):
                continue
            for side in cold & {contender.side for contender in contenders.values()}:
                print(f"Compiling the kernels of {side.root}, unless that is done", flush=True)
                side.python("-m", "bench.against.one_run", side.root)
                cold.remove(side)
            record = {"part": part, "scenario": day.name, "method": "flightrec", "limits": given, **circumstances()}
            record["solves"] = alternate(day, contenders, options)
            records.add(record)
            print(_line(record), flush=True)


def _contests(
    part: str, options: Options, tree: Side, revision: Side, folder: Path
) -> Iterator[tuple[Path, dict[str, Contender]]]:
    ours = Contender(tree, options.time_limit, options.threads)
    if part in ("hard", "others"):
        contenders = {TREE: ours, REVISION: ours._replace(side=revision)}
        if options.threads > 1:
            contenders[ONE_THREAD] = ours._replace(threads=1)
        yield from ((day, contenders) for day in (days.hard if part == "hard" else days.others)(options))
    elif part == "roadef":
        theirs = Contender(revision, options.multi_day_limit, options.threads, options.multi_day_gap)
        ours = theirs._replace(side=tree, time_limit=_TREES_SHARE * theirs.time_limit)
        yield from ((day, {TREE: ours, REVISION: theirs}) for day in days.roadef(options, revision, folder))
    elif part == "fleet":
        yield from ((day, {TREE: ours}) for day in days.fleets(options.aircraft, folder))


def _line(record: Record) -> str:
    ends = (
        f"{name} {solves[0]['status']} {ratios.seconds_to_end(solves):.3f} s"
        for name, solves in record["solves"].items()
    )
    return f"{record['part']:<8}{record['scenario']:<21}{'   '.join(ends)}"


def _report(records: Records, options: Options, commit: str, folder: Path) -> str:
    """Returns the table of targets."""
    folder.mkdir(parents=True, exist_ok=True)
    verdicts = [row._asdict() | {"met": _VERDICTS[row.met]} for row in ratios.targets(records, options.aircraft)]
    sections = [write_table(folder, "targets", f"Targets against {commit}", verdicts)]
    if measured := records.of():
        sections.append(write_table(folder, "days", "Days", list(map(ratios.day_row, measured))))
        names = ("hardware", "software", "commit")
        machines = dict.fromkeys(tuple(record[name] for name in names) for record in measured)
        rows = [dict(zip(names, machine, strict=True)) for machine in machines]
        sections.append(write_table(folder, "machines", "Measured on", rows))
    (folder / "results.md").write_text("\n".join(["# Benchmarks\n", *sections]), encoding="utf-8")
    return sections[0]
