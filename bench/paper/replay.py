"""What plans cost when the turns are real. On paper, any shorter assumed turn is cheaper."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import flightrec
from bench.paper.accuracy import tested_turns
from bench.paper.flying import RealTurns, fly
from bench.paper.models import DAYS
from bench.paper.study import Row, Study
from flightrec.plan.verdict import without_risk
from flightrec.turns.predictor import CONFIDENCES

REPLAYED_DAYS = (*DAYS, "b6-jfk-closure", "ua-ord-closure")
_SETTINGS: dict[str, dict[str, Any]] = {
    **{f"fixed {minutes}": {"turn": minutes} for minutes in (30, 40, 60, 75)},
    **{f"predicted {level}%": {"turn": "predicted", "confidence": level} for level in CONFIDENCES},
    "robust": {"turn": "predicted", "robust": True},
}
_REFERENCE = "fixed 75"
_GAP = 0.002  # far below the differences between settings


def replay(study: Study) -> None:
    real = RealTurns(tested_turns(study, flightrec.TurnModel.load()))
    rows = [row for name, day in study.days(REPLAYED_DAYS) for row in _replay_day(study, name, day, real)]
    study.report("replay-days", "Each plan, flown with real turns", rows)
    summary = [_summary(rows, trust, setting) for trust, setting in product((True, False), _SETTINGS)]
    study.report("replay", f"Geometric means over the days, as a share of the realised cost of {_REFERENCE}", summary)
    _plot(summary).savefig(study.out / "replay.png", dpi=90)


def _replay_day(study: Study, name: str, day: flightrec.Scenario, real: RealTurns) -> Iterator[Row]:
    for trust, (setting, changes) in product((True, False), _SETTINGS.items()):
        row = {"day": name, "trust_schedule": str(trust).lower(), "turn": setting}
        yield row | solve_and_fly(study, day.replace(trust_schedule=trust, **changes), real)


def solve_and_fly(study: Study, scenario: flightrec.Scenario, real: RealTurns) -> Row:
    result = flightrec.recover(scenario, time_limit=study.time_limit, gap=_GAP, threads=study.threads)
    flown = fly(scenario, result.plan, real, study.draws)
    planned = without_risk(result.costs)
    return {
        "gap, %": 100 * result.gap,
        "planned": planned,
        "expected": result.expected_cost,
        "realised": planned + float(flown.added_cost.mean()),
        "standard error": float(flown.added_cost.std() / np.sqrt(study.draws)),
        "flights that slip, %": 100 * float(flown.slipped.mean()) / result.plan.num_rows,
    }


def _summary(rows: list[Row], trust: bool, setting: str) -> Row:
    alike = [row for row in rows if row["trust_schedule"] == str(trust).lower()]
    own, reference = ([row for row in alike if row["turn"] == turn] for turn in (setting, _REFERENCE))
    least = {row["day"]: min(other["realised"] for other in alike if other["day"] == row["day"]) for row in own}

    def share(cost: str) -> float:
        ratios = [row[cost] / other["realised"] for row, other in zip(own, reference, strict=True)]
        return 100 * float(np.prod(ratios) ** (1 / len(ratios)))

    return {
        "trust_schedule": str(trust).lower(),
        "turn": setting,
        "planned, %": share("planned"),
        "realised, %": share("realised"),
        "days on which it is cheapest": sum(row["realised"] == least[row["day"]] for row in own),
        "most above the cheapest, %": max(100 * (row["realised"] / least[row["day"]] - 1) for row in own),
        "flights that slip, %": float(np.mean([row["flights that slip, %"] for row in own])),
    }


def _plot(summary: list[Row]) -> Figure:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for panel, trust in zip(figure.subplots(1, 2, sharey=True), ("true", "false"), strict=True):
        rows = [row for row in reversed(summary) if row["trust_schedule"] == trust]
        names = [row["turn"] for row in rows]
        realised = panel.barh(names, [row["realised, %"] for row in rows], color="#e69f00", label="added by real turns")
        panel.barh(names, [row["planned, %"] for row in rows], color="#0072b2", label="planned")
        panel.bar_label(realised, fmt="%.1f", padding=3, fontsize=9)
        panel.set(title=f"trust_schedule = {trust}", xlabel=f"Cost, % of the realised cost of {_REFERENCE}")
        panel.margins(x=0.14)
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure
