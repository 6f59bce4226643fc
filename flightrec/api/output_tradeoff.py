"""Writing the plans of a trade-off, with their table and plot, all or none."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.api.output import earlier_files, write_files
from flightrec.api.result import Result
from flightrec.formats.atomic import atomic_folder, tidy_up
from flightrec.formats.csv_output import write_csv
from flightrec.report.tradeoff_plot import Point, render_tradeoff
from flightrec.scenario.arrays import make_table
from flightrec.scenario.schema import NUMBER, TEXT, WHOLE

_COUNTS = ("swaps", "cancelled", "delay_minutes")
_TABLE = pa.schema(
    {"plan": TEXT, "cost": NUMBER, "on_time_rate": NUMBER}
    | dict.fromkeys((*_COUNTS, "missed_maintenance"), WHOLE)
    | {"gap": NUMBER, "status": TEXT}
)


def write_tradeoff(results: Sequence[Result], folder: Path, *, against: str, report: bool) -> list[dict[str, Any]]:
    """Returns the rows of tradeoff.csv."""
    tidy_up(folder)
    earlier = list(folder.glob("plan-[0-9]*"))
    stale = [f"{old.name}/{name}" for old in earlier for name in earlier_files(old)]
    rows = [_row(f"plan-{number:02}", result) for number, result in enumerate(results, 1)]
    measure = "swaps" if against == "swaps" else "on_time_rate"
    points = [Point(row["plan"], row[measure], row["cost"], row["status"] == "optimal") for row in rows]
    with atomic_folder(folder, stale=stale, seal="tradeoff.csv") as staging:
        for row, result in zip(rows, results, strict=True):
            (staging / row["plan"]).mkdir()
            write_files(result, staging / row["plan"], format="csv", report=report)
        table = make_table({name: [row[name] for row in rows] for name in _TABLE.names}, _TABLE)
        write_csv(table, staging / "tradeoff.csv")
        (staging / "tradeoff.svg").write_text(render_tradeoff(points, against), encoding="utf-8")
    for old in earlier:
        with suppress(OSError):  # it holds a new plan, or someone's own files
            old.rmdir()
    return rows


def _row(name: str, result: Result) -> dict[str, Any]:
    summary = result.summary()
    figures = {key: summary[key] for key in ("cost", "on_time_rate", "gap", "status")}
    counts = {key: summary["counts"][key] for key in _COUNTS}
    return {"plan": name, **figures, **counts, "missed_maintenance": len(summary["missed_maintenance"])}
