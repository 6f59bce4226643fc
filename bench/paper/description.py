"""The paper's description of its data: when flights leave, and how long turns take."""

import calendar

import numpy as np
import pyarrow.compute as pc
from matplotlib.figure import Figure

from bench.paper.study import Study
from flightrec.formats.local_clocks import DAY, LocalClocks, minutes_of

_WITHIN = (30, 40, 60, 75)


def description(study: Study) -> None:
    flown = study.legs.filter(pc.invert(study.legs["cancelled"]))
    wall = LocalClocks(flown["origin"], {}).to_wall(minutes_of(flown["departure"]))
    months, by_month = np.unique(pc.month(flown["date"]).to_numpy(), return_counts=True)
    by_hour = np.bincount((wall[~np.isnan(wall)] % DAY // 60).astype(int), minlength=24)
    kinds = {"all turns": study.every_turn, "pressed turns": study.turns("pressed")}
    shares = {
        kind: [100 * float((turns["minutes"].to_numpy() <= most).mean()) for most in _WITHIN]
        for kind, turns in kinds.items()
    }

    figure = Figure(figsize=(10, 2.9), layout="constrained")
    monthly, hourly, within = figure.subplots(1, 3, width_ratios=(2, 3, 3.5))
    monthly.bar([calendar.month_abbr[month] for month in months], by_month / 1000, color="#0072b2")
    monthly.set(title="Departures by month", ylabel="Thousands")
    hourly.bar(range(24), by_hour / 1000, color="#0072b2")
    hourly.set(title="Departures by hour", xlabel="Scheduled, local time", ylabel="Thousands", xticks=range(0, 24, 3))
    for shift, colour, (kind, share) in zip((-0.2, 0.2), ("#0072b2", "#e69f00"), shares.items(), strict=True):
        bars = within.bar(np.arange(len(_WITHIN)) + shift, share, 0.4, color=colour, label=kind)
        within.bar_label(bars, fmt="%.0f", fontsize=8)
    within.set(title="Turns done within", xlabel="Minutes", ylabel="%", ylim=(0, 112))
    within.set_xticks(range(len(_WITHIN)), map(str, _WITHIN))
    within.legend(frameon=False, fontsize=8, loc="upper left")
    figure.savefig(study.out / "data.png", dpi=90)

    rows = [
        {"turns": kind, "count": kinds[kind].num_rows}
        | {f"within {most} minutes, %": value for most, value in zip(_WITHIN, share, strict=True)}
        for kind, share in shares.items()
    ]
    study.report("data", "Turns in the history", rows)
