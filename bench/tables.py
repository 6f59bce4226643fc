"""The tables of docs/benchmarks.md, cell for cell."""

import statistics
from collections.abc import Callable, Iterator
from typing import Any

from bench.records import Record, Records, counted_seconds, is_timed

Row = dict[str, Any]

_BASELINES = {
    "enumeration": "Enumeration",
    "timespace-30": "Time-space, 30 minutes",
    "timespace-5": "Time-space, 5 minutes",
    "yardstick": "Yardstick",
}
_FASTEST = "Fastest baseline, times flightrec's"
_PHASES = {
    "Turns and preparing": ("turns", "prepare"),
    "Pricing": ("pricing",),
    "Duals": ("duals",),
    "LP": ("lp",),
    "Integer search": ("integer",),
    "Checking": ("check",),
}


def tables(records: Records) -> Iterator[tuple[str, str, list[Row]]]:
    """Each table's file name, heading and rows. One with no measurements has no rows."""

    def rows(row: Callable[[Record], Row], *parts: str) -> list[Row]:
        return [row(record) for record in records.of(*parts) if is_timed(record) and "cost" in record]

    yield "generated", "Against other methods", _comparison(records, "generated")
    yield "large", "Large days", rows(_solve, "large")
    yield "crews", "Crews", rows(_together, "crews")
    yield "passengers", "Passengers", rows(_together, "passengers")
    yield "all-three", "Aircraft, crews and passengers", rows(_together, "all-three")
    yield "startup", "Start-up", [_start(record) for record in records.of("startup") if is_timed(record)]
    yield "growth", "Growth", rows(_solve, "scaling", "one-fleet")
    yield "phases", "Where the time goes", rows(_phases, "large")
    yield "ratios", "Threads and batches", list(_ratios(records))
    yield "public", "Public instances without rebooking", rows(_solve, "public")
    yield "folder", "Your own days", _comparison(records, "folder")


def _comparison(records: Records, part: str) -> list[Row]:
    """A row for each day, and then the geometric mean of how many times flightrec's time each baseline takes."""
    rows = []
    ratios: dict[str, list[tuple[float, bool]]] = {}  # each with whether it is only a lower bound
    for ours in records.of(part):
        if ours["method"] != "flightrec" or not is_timed(ours) or "cost" not in ours:
            continue
        unproven = "" if ours["status"] == "optimal" else f" (gap {ours['gap']:.2%})"
        row = {"Day": ours["scenario"], "Cost": f"{ours['cost']:,.0f}{unproven}", "flightrec": _short(ours["seconds"])}
        of_day = {}
        for method, title in _BASELINES.items():
            if theirs := records.get(part, ours["scenario"], method):
                row[title] = _against(theirs, ours["cost"])
                if is_timed(theirs):
                    of_day[title] = (counted_seconds(theirs) / ours["seconds"], theirs["status"] == "time_limit")
        if of_day:
            of_day[_FASTEST] = min(of_day.values())
            row[_FASTEST] = _at_least(*of_day[_FASTEST])
        for title, ratio in of_day.items():
            ratios.setdefault(title, []).append(ratio)
        rows.append(row)
    means = {title: _mean(of_method, len(rows)) for title, of_method in ratios.items()}
    return [*rows, {"Day": "Times flightrec's, geometric mean"} | means] if means else rows


def _against(theirs: Record, our_cost: float) -> str:
    if not is_timed(theirs):
        return theirs["status"].replace("_", " ")
    cost = theirs.get("cost")
    dearer = "no plan" if cost is None else f"{(cost - our_cost) / (our_cost or 1):+.1%}"
    return f"{_at_least(counted_seconds(theirs), theirs['status'] == 'time_limit')} ({dearer})"


def _mean(ratios: list[tuple[float, bool]], days: int) -> str:
    values, timed_out = zip(*ratios, strict=True)
    mean = _at_least(statistics.geometric_mean(values), any(timed_out))
    return mean if len(ratios) == days else f"{mean}, on {len(ratios)} of {days} days"


def _at_least(value: float, is_lower_bound: bool) -> str:
    return f"≥ {_short(value)}" if is_lower_bound else _short(value)


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def _solve(record: Record) -> Row:
    return {
        "Day": record["scenario"],
        "Flights": record["flights"],
        "Aircraft": record["aircraft"],
        "Cost": f"{record['cost']:,.0f}",
        "Gap": f"{record['gap']:.3%}",
        "Seconds": _short(record["seconds"]),
        "Peak MB": record["peak_mb"],
    }


def _together(record: Record) -> Row:
    first = record["sequential_cost"]
    return {
        "Day": record["scenario"],
        "Crews": record["crews"],
        "Aircraft first": first,
        "Together": record["cost"],
        "Saving": f"{1 - record['cost'] / first:.1%}" if first else None,
        "Bound": record["lower_bound"],
        "Gap": f"{record['gap']:.2%}",
        "Seconds": _short(record["seconds"]),
        "Peak MB": record["peak_mb"],
    }


def _start(record: Record) -> Row:
    return {
        "Run": {"cached": "Once compiled", "first run": "The first, which compiles"}[record["method"]],
        "Seconds": _short(record["seconds"]),
        "Imports alone": _short(record["reference_seconds"]),
        "Ratio": _short(record["seconds"] / record["reference_seconds"]),
    }


def _phases(record: Record) -> Row:
    phases = record["phases"]
    spent = {title: sum(phases.get(name, 0) for name in names) for title, names in _PHASES.items()}
    whole = max(record["seconds"], sum(seconds for name, seconds in phases.items() if name != "total"))
    spent["Other"] = max(0, whole - sum(spent.values()))
    return {"Day": record["scenario"]} | {title: f"{seconds / whole:.0%}" for title, seconds in spent.items()}


def _ratios(records: Records) -> Iterator[Row]:
    def row(record: Record, measure: str, ratio: float) -> Row:
        return {"Part": f"`{record['part']}`", "Day": record["scenario"], "Measure": measure, "Ratio": f"{ratio:.2f}"}

    for record in filter(is_timed, records.of("pricing")):
        yield row(
            record, "Speed of pricing on two threads against one", record["reference_seconds"] / record["seconds"]
        )
    for record in filter(is_timed, records.of("turn-table")):
        yield row(record, "Time to predict the turns against solving", record["seconds"] / record["reference_seconds"])
    for two in filter(is_timed, records.of("batch")):
        one = records.get("batch", two["scenario"], "workers: 1")
        if one and two["method"] == "workers: 2":
            yield row(two, "Throughput on two workers against one", one["seconds"] / two["seconds"])
            yield row(two, "Memory in the batch's last quarter against its second", two["late_mb"] / two["early_mb"])
