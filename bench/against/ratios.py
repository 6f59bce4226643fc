"""The targets against a revision. A target with a day missing is neither met nor missed."""

import math
from collections.abc import Iterator
from statistics import geometric_mean, median
from typing import NamedTuple

from bench.against.alternating import ONE_THREAD, REVISION, TREE
from bench.against.days import HARD_DAYS, ONE_FLEET_DAY, ROADEF_DAYS, fleet_names
from bench.records import Record, Records
from bench.tables import Row

_DEFAULT_LIMIT = 60
_NEAR = 1.01  # times the best cost that any run found
_LONG_SOLVE = 2  # seconds, on one thread


class Target(NamedTuple):
    what: str
    target: str
    measured: str = "not measured"
    met: bool | None = None


def seconds_to_end(solves: list[Record]) -> float:
    """A run that misses its gap counts as its limit."""
    return median(solve["seconds"] if _arrived(solve) else solve["time_limit"] for solve in solves)


def seconds_to_good_plan(record: Record, contender: str) -> float:
    good = _NEAR * _best_cost(record)
    return median(
        min([solve["time_limit"], *(seconds for seconds, cost in solve.get("plans", ()) if cost <= good)])
        for solve in record["solves"][contender]
    )


def day_row(record: Record) -> Row:
    solves = record["solves"]
    row: Row = {"part": record["part"], "scenario": record["scenario"]}
    for name in (TREE, REVISION):
        own = solves.get(name)
        row |= {
            f"{name}_status": own and own[0]["status"],
            f"{name}_gap": own and own[0].get("gap"),
            f"{name}_seconds": own and seconds_to_end(own),
            f"{name}_to_1%": own and seconds_to_good_plan(record, name),
            f"{name}_peak_mb": own and _peak(own),
        }
    return row | {
        "times_faster": _speedup(record) if REVISION in solves else None,
        "one_thread_seconds": seconds_to_end(solves[ONE_THREAD]) if ONE_THREAD in solves else None,
        "solves": len(solves[TREE]),
    }


def faults(records: Records) -> Iterator[str]:
    for record in records.of():
        for name, solves in record["solves"].items():
            for solve in solves:
                if solve["status"] in ("invalid", "error"):
                    yield f"{record['scenario']}, {name}: {solve['status']}: {solve.get('note', '')}"
                elif solve.get("lower_bound", 0) > _best_cost(record) * (1 + 1e-6) + 0.01:
                    yield f"{record['scenario']}, {name}: its bound is above the cost of a checked plan"


def targets(records: Records, aircraft: int) -> Iterator[Target]:
    hard = records.of("hard")
    yield from _hard_days(hard)
    yield _other_days(records.of("others"))
    yield _threads(records.of("hard", "others"))
    yield from _roadef({record["scenario"]: record for record in records.of("roadef")})
    yield _growth({record["scenario"]: record["solves"][TREE] for record in records.of("fleet")}, aircraft)
    yield _memory(hard)


def _arrived(solve: Record) -> bool:
    return solve["status"] in ("optimal", "gap_reached")


def _best_cost(record: Record) -> float:
    solves = (solve for own in record["solves"].values() for solve in own if solve["status"] != "invalid")
    return min((solve.get("cost", math.inf) for solve in solves), default=math.inf)


def _speedup(record: Record) -> float:
    return seconds_to_end(record["solves"][REVISION]) / seconds_to_end(record["solves"][TREE])


def _peak(solves: list[Record]) -> float:
    return max(solve.get("peak_mb", math.inf) for solve in solves)


def _over_hard_days(row: Target, hard: list[Record], measured: str, met: bool) -> Target:
    if len(hard) < len(HARD_DAYS):
        return row._replace(measured=f"{measured}, on {len(hard)} of {len(HARD_DAYS)} days")
    return row._replace(measured=measured, met=met)


def _hard_days(hard: list[Record]) -> Iterator[Target]:
    proof = Target("Time to a proof", f"3x faster in geometric mean; each within {_DEFAULT_LIMIT} s")
    good = Target("Time to a plan within 1% of the best known", "4x faster in geometric mean")
    calm = Target(ONE_FLEET_DAY, "proven 15x faster")
    if hard:
        mean = geometric_mean(map(_speedup, hard))
        ours = [record["solves"][TREE] for record in hard]
        proven = sum(all(map(_arrived, own)) and seconds_to_end(own) <= _DEFAULT_LIMIT for own in ours)
        proof = _over_hard_days(proof, hard, f"{mean:.2f}x; {proven} proven", mean >= 3 and proven == len(hard))
        mean = geometric_mean(seconds_to_good_plan(r, REVISION) / seconds_to_good_plan(r, TREE) for r in hard)
        good = _over_hard_days(good, hard, f"{mean:.2f}x", mean >= 4)
    for record in hard:
        if record["scenario"] == ONE_FLEET_DAY:
            calm = calm._replace(measured=f"{_speedup(record):.1f}x", met=_speedup(record) >= 15)
    yield from (proof, good, calm)


def _other_days(others: list[Record]) -> Target:
    row = Target("Any other scenario without crews", "no more than 20% slower")
    if not others:
        return row
    worst = min(others, key=_speedup)
    measured = f"at worst {1 / _speedup(worst):.2f}x the time, on {worst['scenario']}, of {len(others)} days"
    return row._replace(measured=measured, met=1 / _speedup(worst) <= 1.2)


def _threads(days: list[Record]) -> Target:
    row = Target("Two threads against one, on solves over 2 s", "1.5x in geometric mean, with the same plan")
    pairs = [record["solves"] for record in days if ONE_THREAD in record["solves"]]
    pairs = [pair for pair in pairs if seconds_to_end(pair[ONE_THREAD]) > _LONG_SOLVE]
    if not pairs:
        return row
    mean = geometric_mean(seconds_to_end(pair[ONE_THREAD]) / seconds_to_end(pair[TREE]) for pair in pairs)
    same = sum(len({solve.get("plan") for solve in (*pair[TREE], *pair[ONE_THREAD])}) == 1 for pair in pairs)
    measured = f"{mean:.2f}x; the same plan on {same} of {len(pairs)} days"
    return row._replace(measured=measured, met=mean >= 1.5 and same == len(pairs))


def _roadef(days: dict[str, Record]) -> Iterator[Target]:
    for name in ROADEF_DAYS:
        row = Target(f"ROADEF {name}", "a gap of 1% in a quarter of the revision's time")
        if record := days.get(name):
            ours, theirs = (record["solves"][side][0] for side in (TREE, REVISION))
            measured = " against ".join(f"{s.get('gap', 1):.2%} at {s['seconds']:.0f} s" for s in (ours, theirs))
            row = row._replace(measured=measured, met=_arrived(ours) and _speedup(record) >= 4)
        yield row


def _growth(days: dict[str, list[Record]], aircraft: int) -> Target:
    row = Target(f"Ten times {aircraft} aircraft in one fleet", "at most 15x the time and 12x the memory")
    small, large = (days.get(name) for name in fleet_names(aircraft))
    if not small or not large:
        return row
    time = seconds_to_end(large) / seconds_to_end(small)
    process = _peak(large) / _peak(small)
    own = large[0]["added_mb"] / max(1, small[0]["added_mb"]) if large[0].get("added_mb") else process
    measured = f"{time:.1f}x the time; {own:.1f}x the solve's memory, {process:.1f}x the process's"
    is_proven = all(map(_arrived, small + large))
    return row._replace(
        measured=measured + ("" if is_proven else "; unproven"), met=is_proven and time <= 15 and own <= 12
    )


def _memory(hard: list[Record]) -> Target:
    row = Target("Peak memory", "under 1 GB on each day")
    if not hard:
        return row
    worst = max(hard, key=lambda record: _peak(record["solves"][TREE]))
    peak = _peak(worst["solves"][TREE])
    return _over_hard_days(row, hard, f"at most {peak:,.0f} MB, on {worst['scenario']}", peak < 1000)
