"""Each speed target beside what was measured. A target with a measurement missing is neither met nor missed."""

import statistics
from collections.abc import Iterator
from typing import NamedTuple

from bench.cases import LARGE_DAYS
from bench.parts.solves import LARGE_GAP, ONE_DAY_INSTANCES
from bench.records import Record, Records

_AGAINST_YARDSTICK = ("f400", "f800", "b6-jfk-closure", "ua-ord-closure", "co-iah-flow", "xe-ewr-flow")
_AGAINST_TIMESPACE = ("f200", "f400", "f800")
_ROADEF_INSTANCES = 32


class Target(NamedTuple):
    what: str
    target: str
    measured: str = "not measured"
    met: bool | None = None


def targets(records: Records) -> Iterator[Target]:
    for group in (_yardstick, _timespace, _large, _scaling, _one_fleet, _pricing, _processes, _batch, _public):
        yield from group(records)


def counted_seconds(record: Record) -> float:
    """A time-out counts as its limit."""
    return record["time_limit"] if record["status"] == "time_limit" else record["seconds"]


def is_timed(record: Record | None) -> bool:
    return record is not None and record["status"] not in ("error", "invalid", "unsupported", "memory_limit")


def _timed(records: Records, part: str, scenario: str, method: str = "flightrec") -> Record | None:
    record = records.get(part, scenario, method)
    return record if is_timed(record) else None


def _yardstick(records: Records) -> Iterator[Target]:
    ratios = []
    proven = True
    for name in _AGAINST_YARDSTICK:
        row = Target(f"{name} against the yardstick", "proven optimal, 4x faster")
        ours = _timed(records, "folder", name)
        theirs = _timed(records, "folder", name, "yardstick")
        if ours and theirs:
            ratios.append(ratio := counted_seconds(theirs) / ours["seconds"])
            proven &= ours["status"] == "optimal"
            row = row._replace(
                measured=f"{ours['status']}, {ratio:.1f}x", met=ours["status"] == "optimal" and ratio >= 4
            )
        yield row
    row = Target("Their geometric mean", "proven optimal, 10x faster")
    if len(ratios) == len(_AGAINST_YARDSTICK):
        mean = statistics.geometric_mean(ratios)
        row = row._replace(measured=f"{mean:.1f}x", met=proven and mean >= 10)
    yield row


def _timespace(records: Records) -> Iterator[Target]:
    for name in _AGAINST_TIMESPACE:
        row = Target(f"{name} against the 30-minute time-space MIP", "100x faster, at no higher cost")
        ours = _timed(records, "folder", name)
        theirs = _timed(records, "folder", name, "timespace-30")
        if ours and theirs and ours.get("cost") is not None:
            ratio = counted_seconds(theirs) / ours["seconds"]
            rival = theirs.get("cost")
            measured = f"{ratio:.0f}x{' (it timed out)' if theirs['status'] == 'time_limit' else ''}"
            measured += f", cost {ours['cost']:,.0f} against {'no plan' if rival is None else f'{rival:,.0f}'}"
            row = row._replace(measured=measured, met=ratio >= 100 and (rival is None or ours["cost"] <= rival))
        yield row


def _large(records: Records) -> Iterator[Target]:
    yardstick = _timed(records, "folder", "xe-ewr-flow", "yardstick")
    for name in LARGE_DAYS:
        time = Target(f"{name}: time", "a gap of 0.02% in 0.5x the yardstick's time on xe-ewr-flow")
        memory = Target(f"{name}: peak memory", "under 2,000 MB")
        if (ours := _timed(records, "large", name)) and "gap" in ours:
            reached = ours["gap"] <= LARGE_GAP
            used = f"{ours['peak_mb']:,.0f} MB{'' if reached else ', stopped short of the gap'}"
            memory = memory._replace(measured=used, met=reached and ours["peak_mb"] < 2000)
            time = time._replace(measured=f"{ours['gap']:.3%} in {ours['seconds']:.1f} s")
            if yardstick:
                ratio = ours["seconds"] / counted_seconds(yardstick)
                met = reached and ratio <= 0.5
                time = time._replace(measured=f"{time.measured}, {ratio:.2f}x", met=met)
        yield from (time, memory)


def _scaling(records: Records) -> Iterator[Target]:
    days = {
        (r["flights"], r["scenario"].rpartition("-")[2]): r
        for r in records.of("scaling")
        if is_timed(r) and "flights" in r
    }
    pairs = [(day, days[10 * size, seed]) for (size, seed), day in days.items() if (10 * size, seed) in days]
    proven = all(day["status"] == "optimal" for pair in pairs for day in pair)
    for what, key, most in (
        ("time", "seconds", 20),
        ("peak memory", "peak_mb", 12),
        ("the solve's own memory", "added_mb", 12),
    ):
        row = Target(f"Ten times the flights, hubs and fleets: {what}", f"at most {most}x")
        if pairs and all(day[key] is not None and day[key] > 0 for pair in pairs for day in pair):
            ratios = [large[key] / small[key] for small, large in pairs]
            mean = statistics.geometric_mean(ratios)
            each = ", ".join(f"{ratio:.1f}" for ratio in ratios)
            measured = f"{mean:.1f}x (by seed: {each}){'' if proven else ', not all proven optimal'}"
            row = row._replace(measured=measured, met=proven and mean <= most)
        yield row


def _one_fleet(records: Records) -> Iterator[Target]:
    days = sorted((r for r in records.of("one-fleet") if r["status"] == "optimal"), key=lambda r: r["flights"])
    row = Target("Growth within one fleet", "reported")
    if len(days) > 1:
        size, time = (days[-1][key] / days[0][key] for key in ("flights", "seconds"))
        span = f"{days[0]['flights']} to {days[-1]['flights']:,} flights"
        row = row._replace(measured=f"{time:.0f}x the time for {size:.0f}x the size ({span}, the largest proven)")
    yield row


def _pricing(records: Records) -> Iterator[Target]:
    measured = [record for record in records.of("pricing") if is_timed(record)]
    for record in measured:
        ratio = record["reference_seconds"] / record["seconds"]
        yield Target(f"Pricing on 2 threads, {record['scenario']}", "1.7x one thread", f"{ratio:.2f}x", ratio >= 1.7)
    if not measured:
        yield Target("Pricing on 2 threads", "1.7x one thread")


def _processes(records: Records) -> Iterator[Target]:
    for part, method, what, most, reference in (
        ("startup", "cached", "`flightrec solve` with cached kernels, whole process", 1.5, "the imports"),
        ("startup", "first run", "The first run, compiling and saying so, whole process", 20, "the imports"),
        ("turn-table", "predicted turns", "Filling the table of predicted turns", 0.25, "the solve"),
    ):
        goal = f"at most {most}x {reference}"
        measured = [record for record in records.of(part) if record["method"] == method and is_timed(record)]
        for record in measured:
            ratio = record["seconds"] / record["reference_seconds"]
            said = record.get("announced", True)
            text = f"{ratio:.2f}x ({record['seconds']:.3g} s){'' if said else ', with no message'}"
            yield Target(f"{what}, {record['scenario']}", goal, text, ratio <= most and said)
        if not measured:
            yield Target(what, goal)


def _batch(records: Records) -> Iterator[Target]:
    speed = Target("A batch on two workers: throughput", "1.7x one worker")
    memory = Target("A batch on two workers: memory, last quarter against second", "flat (at most 1.1x)")
    same = Target("A batch's plans", "equal to single solves")
    runs = {record["method"]: record for record in records.of("batch") if "seconds" in record}
    if len(runs) == 2:
        one = runs["workers: 1"]
        two = runs["workers: 2"]
        ratio = one["seconds"] / two["seconds"]
        growth = two["late_mb"] / two["early_mb"]
        differing = one["differing"] + two["differing"]
        speed = speed._replace(measured=f"{ratio:.2f}x ({two['variations']} of {two['scenario']})", met=ratio >= 1.7)
        memory = memory._replace(measured=f"{growth:.2f}x ({two['late_mb']:.0f} MB)", met=growth <= 1.1)
        same = same._replace(measured=f"{differing} of {2 * two['variations']} differ", met=not differing)
    yield from (speed, memory, same)


def _public(records: Records) -> Iterator[Target]:
    for name, best in (("sabre-1", 4364), ("sabre-2", 218)):
        row = Target(name, f"proven optimal at {best:,} or less")
        if (ours := _timed(records, "public", name)) and "cost" in ours:
            measured = f"{ours['status']}, {ours['cost']:,.0f} in {ours['seconds']:.3g} s"
            row = row._replace(measured=measured, met=ours["status"] == "optimal" and ours["cost"] <= best)
        yield row
    row = Target("sabre-2: time", "at most 1x the yardstick's on ua-ord-closure")
    ours = _timed(records, "public", "sabre-2")
    theirs = _timed(records, "folder", "ua-ord-closure", "yardstick")
    if ours and theirs:
        ratio = ours["seconds"] / counted_seconds(theirs)
        row = row._replace(measured=f"{ratio:.2f}x", met=ours["status"] == "optimal" and ratio <= 1)
    yield row
    roadef = [record for record in records.of("public") if not record["scenario"].startswith("sabre")]
    for what, one_day, count, gap, seconds in (
        ("One-day", True, len(ONE_DAY_INSTANCES), 0.001, 60),
        ("Other", False, _ROADEF_INSTANCES - len(ONE_DAY_INSTANCES), 0.01, 600),
    ):
        row = Target(f"{what} ROADEF instances", f"all {count} within {gap:.1%} in {seconds} s")
        if runs := [record for record in roadef if (record["scenario"] in ONE_DAY_INSTANCES) == one_day]:
            close = [r for r in runs if is_timed(r) and r.get("gap", 1) <= gap and counted_seconds(r) <= seconds]
            measured = f"{len(close)} of {len(runs)} run, given at most {max(r['time_limit'] for r in runs):g} s"
            missed = any(r not in close and r["time_limit"] >= seconds for r in runs)
            row = row._replace(measured=measured, met=True if len(close) == count else False if missed else None)
        yield row
