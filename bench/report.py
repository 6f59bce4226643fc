"""Turns the records into `results.md`, a CSV file for each of its tables, and plots."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bench.options import METHODS
from bench.plots import draw_plots
from bench.records import Record, Records
from bench.targets import counted_seconds, is_timed, targets

Row = dict[str, Any]

VERDICTS = {True: "yes", False: "no", None: ""}
_SOLVE = ("scenario", "flights", "aircraft", "status", "cost", "lower_bound", "gap", "seconds", "time_limit")
_MEMORY = ("peak_mb", "added_mb", "note")
_BATCH = ("scenario", "method", "variations", "optimal", "seconds", "early_mb", "late_mb", "differing", "note")
_TITLES = {
    "generated": "Generated days",
    "folder": "Stored days",
    "large": "Large days",
    "scaling": "Ten times the size",
    "one-fleet": "Growth within one fleet",
    "public": "Public benchmarks",
}


def write_report(records: Records, out: Path) -> str:
    """Returns the table of targets."""
    out.mkdir(parents=True, exist_ok=True)
    sections = {}
    for name, title, rows in _tables(records):
        if rows:
            sections[name] = write_table(out, name, title, rows)
    plots = [f"![{path.stem}]({path.name})\n" for path in draw_plots(records, out)]
    (out / "results.md").write_text("\n".join(["# Benchmarks\n", *sections.values(), *plots]), encoding="utf-8")
    return sections["targets"]


def write_table(out: Path, name: str, title: str, rows: list[Row]) -> str:
    """As a CSV file. Returns it as a section of Markdown."""
    with (out / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return f"## {title}\n\n{_markdown(rows)}\n"


def disagreements(records: Records) -> list[str]:
    """Invalid plans, errors, and any bound above another method's checked plan."""
    found = [
        f"{record['scenario']}, {record['method']}: {record['status']}: {record.get('note') or ''}"
        for record in records.of()
        if record["status"] in ("invalid", "error")
    ]
    plans = [r for r in records.of("generated", "folder") if is_timed(r) and r.get("cost") is not None]
    return found + [
        f"{proof['scenario']}: the bound of {proof['method']} is above the cost of {plan['method']}"
        for proof in plans
        for plan in plans
        if proof["scenario"] == plan["scenario"] and (proof["lower_bound"] or 0) > plan["cost"] * (1 + 1e-6) + 0.01
    ]


def _tables(records: Records) -> Iterator[tuple[str, str, list[Row]]]:
    yield "targets", "Targets", [row._asdict() | {"met": VERDICTS[row.met]} for row in targets(records)]
    yield "faults", "Faults", [{"fault": text} for text in disagreements(records)]
    for part, title in _TITLES.items():
        if part in ("generated", "folder"):
            yield part, title, _comparison(records, part)
        else:
            yield part, title, _columns(records.of(part), *_SOLVE, *_MEMORY)
    yield "phases", "Where flightrec's time goes, in percent of all threads' time", _phases(records)
    timings = records.of("pricing", "startup", "turn-table")
    columns = ("part", "scenario", "method", "status", "seconds", "reference_seconds", "note")
    yield "timings", "Other timings", _columns(timings, *columns)
    yield "batch", "Batch", _columns(records.of("batch"), *_BATCH)
    yield "machines", "Measured on", _machines(records)


def _columns(records: list[Record], *names: str) -> list[Row]:
    return [{name: record.get(name) for name in names} for record in records]


def _comparison(records: Records, part: str) -> list[Row]:
    scenarios = list(dict.fromkeys(record["scenario"] for record in records.of(part)))
    ordered = sorted(records.of(part), key=lambda r: (scenarios.index(r["scenario"]), METHODS.index(r["method"])))
    rows = []
    for record in ordered:
        ours = records.get(part, record["scenario"])
        ratio = counted_seconds(record) / ours["seconds"] if ours and is_timed(ours) and is_timed(record) else None
        shown = record | {"times_flightrec": ratio, "runs": len(record.get("every_run", ())) or None}
        rows += _columns(
            [shown], "scenario", "flights", "method", *_SOLVE[3:-1], "times_flightrec", "runs", "size", "note"
        )
    return rows


def _phases(records: Records) -> list[Row]:
    solves = [r for r in records.of("folder", "large", "generated") if r["method"] == "flightrec" and r.get("phases")]
    names = [name for name in dict.fromkeys(name for solve in solves for name in solve["phases"]) if name != "total"]
    rows = []
    for solve in solves:
        spent = {name: solve["phases"].get(name, 0) for name in names}
        spent["other"] = max(0, solve["seconds"] - sum(spent.values()))
        shares = {name: round(100 * seconds / sum(spent.values())) for name, seconds in spent.items()}
        rows.append({"scenario": solve["scenario"], "seconds": solve["seconds"], **shares})
    return rows


def _machines(records: Records) -> list[Row]:
    names = ("hardware", "software", "commit")
    groups: dict[tuple[str, ...], list[Record]] = {}
    for record in records.of():
        groups.setdefault(tuple(record[name] for name in names), []).append(record)
    return [
        dict(zip(names, key, strict=True))
        | {"parts": ", ".join(dict.fromkeys(r["part"] for r in group)), "highest_load": max(r["load"] for r in group)}
        for key, group in groups.items()
    ]


def _markdown(rows: list[Row]) -> str:
    names = [name for name in rows[0] if any(row[name] not in (None, "") for row in rows)]
    lines = [
        [name.replace("_", " ").capitalize().replace(" mb", " MB") for name in names],
        ["---" if any(isinstance(row[name], str) for row in rows) else "--:" for name in names],
        *([_cell(name, row[name]) for name in names] for row in rows),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return " ".join((value or "").replace("|", "\\|").split())
    if name.endswith("gap"):
        return f"{value:.3%}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
