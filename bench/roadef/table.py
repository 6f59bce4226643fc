"""The records as Markdown: against the best known costs, or against aircraft first."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

Record = dict[str, Any]  # an outcome for each step that was done
Best = Mapping[str, Mapping[str, float]]  # by instance: `contest` and `trial`
_HALF_A_CENT = 0.005
_MEMORY_TARGET_MB = 2000
_LARGEST = ("X01", "X02", "X03", "X04")


def read_best(path: Path) -> Best:
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        return {row["instance"]: {key: float(row[key]) for key in ("contest", "trial")} for row in csv.DictReader(file)}


def verdict(record: Record, *, same_prices: bool = True) -> str:
    """What went wrong, or else "accepted", "pending" or "no referee"."""
    for step, outcome in record.items():
        if "error" in outcome:
            return f"{step} failed: {outcome['error']}"
    if error := record.get("solve", {}).get("aircraft_first", {}).get("error"):
        return f"aircraft first failed: {error}"
    if "judge" not in record:
        return "pending"
    judged = record["judge"]
    if not judged.get("refereed", True):
        return "no referee"
    if not judged["valid"]:
        return f"refused: {judged['findings'][0]}"
    if same_prices and abs(judged["cost"] - record["solve"]["cost"]) > _HALF_A_CENT + 1e-6:
        return f"the referee's cost is {judged['cost']:,.2f}"
    return "accepted"


def against_best(records: Mapping[str, Record], best: Best) -> str:
    rows = []
    for name, record in records.items():
        solved = record.get("solve", {})
        known = best.get(name, {})
        costs = [_number(cost, 0) for cost in (solved.get("cost"), known.get("contest"), known.get("trial"))]
        effort = [_number(solved.get(key), 0) for key in ("time_limit", "seconds", "peak_mb")]
        rows.append([name, *costs, *effort, verdict(record)])
    accepted = {name: record["judge"]["cost"] for name, record in records.items() if verdict(record) == "accepted"}
    unrefereed = {name: record["solve"]["cost"] for name, record in records.items() if verdict(record) == "no referee"}
    compared = {name: cost for name, cost in (accepted | unrefereed).items() if name in best}
    below_contest = sum(cost < best[name]["contest"] for name, cost in compared.items())
    within_trial = sum(cost <= best[name]["trial"] for name, cost in compared.items())
    peaks = [peak for name in _LARGEST if (peak := records.get(name, {}).get("solve", {}).get("peak_mb"))]
    memory = f"{max(peaks):,.0f} MB, over {len(peaks)} of {len(_LARGEST)}" if peaks else "not measured"
    targets = [
        ["Accepted by the strict referee, at our cost", "all 32", f"{len(accepted)} of {len(records)}"],
        ["Lower than `contest`", "all 32", f"{below_contest} of {len(records)}"],
        ["No higher than `trial`", "at least 24", f"{within_trial} of {len(records)}"],
        ["Peak memory on X01 to X04", f"under {_MEMORY_TARGET_MB:,} MB", memory],
    ]
    header = ["Instance", "Cost", "Contest", "Trial", "Limit, s", "Wall, s", "Peak, MB", "Referee"]
    tables = [_markdown(header, "<>>>>>><", rows), _markdown(["What", "Target", "Measured"], "<<<", targets)]
    return "\n\n".join([*tables, *_machines(records)])


def against_aircraft_first(records: Mapping[str, Record]) -> str:
    rows = []
    for name, record in records.items():
        solved = record.get("solve", {})
        first = solved.get("aircraft_first", {})
        past_credit = record.get("import", {}).get("past_credit", 0)
        together, apart = (outcome["cost"] + past_credit if "cost" in outcome else None for outcome in (solved, first))
        apart_text = f"not valid: {first['reason']}" if "reason" in first else _number(apart, 2)
        saving = f"{(apart - together) / apart:.1%}" if together is not None and apart and apart > 0 else ""
        gap = "" if first.get("aircraft_gap") is None else f"{first['aircraft_gap']:.1%}"
        limit = _number(solved.get("time_limit"), 0)
        rows.append([name, _number(together, 2), apart_text, saving, gap, limit, verdict(record, same_prices=False)])
    header = ["Instance", "Together", "Aircraft first", "Saving", "Gap of the aircraft plan", "Limit, s", "Referee"]
    return "\n\n".join([_markdown(header, "<>>>>><", rows), *_machines(records)])


def _machines(records: Mapping[str, Record]) -> Iterable[str]:
    solves = (record["solve"] for record in records.values() if "solve" in record)
    return dict.fromkeys(f"{solved['hardware']}; {solved['software']}; commit {solved['commit']}." for solved in solves)


def _number(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:,.{decimals}f}"


def _markdown(header: Sequence[str], alignments: str, rows: Sequence[Sequence[str]]) -> str:
    """Padded, so that it reads well on a terminal too."""
    cells = [[cell.replace("|", "/") for cell in row] for row in (header, *rows)]
    widths = [min(max(map(len, column)), 48) for column in zip(*cells, strict=True)]
    columns = list(zip(alignments, widths, strict=True))
    lines = [[f"{cell:{side}{width}}" for cell, (side, width) in zip(row, columns, strict=True)] for row in cells]
    lines.insert(1, ["-" * (width - 1) + (":" if side == ">" else "-") for side, width in columns])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
