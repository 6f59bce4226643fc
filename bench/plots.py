"""Time against size, and gap against time."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from bench.options import METHODS
from bench.records import Record, Records, is_timed

_COLOURS = dict(zip(METHODS, ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"), strict=True))
_SMALLEST_GAP = 0.01  # percent: a proof of optimality, and the foot of the log scale
_MOST_PANELS = 6


def draw_plots(records: Records, out: Path) -> Iterator[Path]:
    for name, figure in (("time-against-size", _time_against_size(records)), ("gap-against-time", _gaps(records))):
        if figure:
            figure.savefig(out / f"{name}.png", dpi=130)
            yield out / f"{name}.png"


def _time_against_size(records: Records) -> Figure | None:
    generated = records.of("generated", "large")
    groups = {
        "Generated, hub and spoke": [r for r in generated if r["scenario"].startswith("hub")],
        "Generated, point to point": [r for r in generated if not r["scenario"].startswith("hub")],
        "Stored days": records.of("folder"),
        "Generated, one fleet": records.of("one-fleet"),
    }
    groups = {
        title: timed
        for title, group in groups.items()
        if (timed := [r for r in group if is_timed(r) and "flights" in r])
    }
    if not groups:
        return None
    figure, panels = _panels(len(groups), 2, "Open flights", "Seconds")
    for panel, (title, group) in zip(panels, groups.items(), strict=True):
        panel.set_title(title)
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.tick_params("x", labelsize="small")
        for method, colour in _COLOURS.items():
            if runs := sorted((r for r in group if r["method"] == method), key=lambda r: r["flights"]):
                line = "" if title == "Stored days" else "-"  # unrelated days form no curve
                panel.plot(*_points(runs), marker="o", linestyle=line, color=colour, label=method)
                if stopped := [r for r in runs if r["status"] == "time_limit"]:
                    panel.plot(*_points(stopped), "kx", markersize=10, label="stopped at its time limit")
    return _with_legend(figure)


def _points(runs: list[Record]) -> tuple[list[float], list[float]]:
    return [run["flights"] for run in runs], [run["seconds"] for run in runs]


def _gaps(records: Records) -> Figure | None:
    days: dict[str, list[Record]] = {}
    for record in records.of("folder", "generated", "large"):
        if is_timed(record) and record.get("trace") and record["cost"] is not None:
            days.setdefault(record["scenario"], []).append(record)
    days = {name: runs for name, runs in days.items() if any(run["lower_bound"] for run in runs)}
    names = sorted(days, key=lambda name: (-len(days[name]), -days[name][0]["flights"]))[:_MOST_PANELS]
    if not names:
        return None
    figure, panels = _panels(len(names), 3, "Seconds", "Plan's gap to the best bound, %")
    for panel, name in zip(panels, names, strict=True):
        panel.set_title(name)
        best = max(run["lower_bound"] or 0 for run in days[name])
        for run in days[name]:
            trace = [*run["trace"], (run["every_run"][0], run["cost"], run["lower_bound"])]  # the traced run
            seconds = [moment[0] for moment in trace]
            colour = _COLOURS[run["method"]]
            gaps = [_gap(cost, best) for _, cost, _ in trace]
            panel.step(seconds, gaps, "o-", where="post", markevery=[-1], color=colour, label=run["method"])
            if run["method"] == "flightrec":
                proven = [_gap(cost, bound) for _, cost, bound in trace]
                panel.step(seconds, proven, ":", where="post", color=colour, label="flightrec, as proven so far")
    return _with_legend(figure)


def _gap(cost: float, bound: float) -> float:
    return max(_SMALLEST_GAP, 100 * (cost - max(0, bound)) / (cost or 1))


def _panels(count: int, across: int, x_label: str, y_label: str) -> tuple[Figure, list[Axes]]:
    columns = min(count, across)
    rows = -(-count // across)
    figure = Figure(figsize=(max(8, 4.2 * columns), 3.3 * rows + 0.7), layout="constrained")
    panels = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    for panel in panels:
        panel.set(xscale="log", yscale="log", xlabel=x_label, ylabel=y_label)
        panel.grid(alpha=0.3)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
    return figure, panels


def _with_legend(figure: Figure) -> Figure:
    lines = {str(line.get_label()): line for panel in figure.axes for line in panel.get_lines()}
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=3, frameon=False)
    return figure
