"""Turns the records into `results.md`, a CSV file for each of its tables, and plots."""

import csv
import re
from pathlib import Path
from typing import Any

from bench.plots import draw_plots
from bench.records import Record, Records, is_timed
from bench.tables import Row, tables

_FIGURE = re.compile(r"[≥\d-]")


def write_report(records: Records, out: Path) -> str:
    """Returns the tables."""
    out.mkdir(parents=True, exist_ok=True)
    faults = ("faults", "Faults", [{"fault": text} for text in disagreements(records)])
    every = [faults, *tables(records), ("machines", "Measured on", _machines(records))]
    sections = [write_table(out, name, title, rows) for name, title, rows in every if rows]
    plots = [f"![{path.stem}]({path.name})\n" for path in draw_plots(records, out)]
    (out / "results.md").write_text("\n".join(["# Benchmarks\n", *sections, *plots]), encoding="utf-8")
    return "\n".join(sections)


def write_table(out: Path, name: str, title: str, rows: list[Row]) -> str:
    """As a CSV file. Returns it as a section of Markdown."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    rows = [{name: row.get(name) for name in names} for row in rows]
    with (out / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, names)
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
        f"| {' | '.join(map(_heading, names))} |",
        f"|{'|'.join('--:' if _FIGURE.match(_cell(name, rows[0][name])) else '---' for name in names)}|",
        *(f"| {' | '.join(_cell(name, row[name]) for name in names)} |" for row in rows),
    ]
    return "\n".join(lines)


def _heading(name: str) -> str:
    is_worded = not name.islower() or name == "flightrec"
    return name if is_worded else name.replace("_", " ").capitalize().replace(" mb", " MB")


def _cell(name: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return " ".join((value or "").replace("|", "\\|").split())
    if name.endswith("gap"):
        return f"{value:.3%}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
