"""Results in a few lines of plain text. Everything passes through `printable`, since it holds users' names."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import typer

from flightrec.cli.failures import print_error
from flightrec.scenario.errors import counted, printable

_MOST_WARNINGS = 10
_LABEL_WIDTH = 10
_LARGE_GAP = 0.01
_LIMIT_FLAGS = {"time_limit": "--time-limit", "iteration_limit": "--max-iterations"}
_OUT_OF_MEMORY = "OUT OF MEMORY:"
_ALARMS = ("ALL CANCELLED:", "STOPGAP PLAN:", _OUT_OF_MEMORY)
_STOPS = {
    "optimal": "proven optimal",
    "gap_reached": "within the gap that was asked for",
    "time_limit": "the best found within the time limit",
    "iteration_limit": "the best found within the iteration limit",
    "interrupted": "the best found before the interruption",
}


def print_lines(lines: Iterable[str]) -> None:
    typer.echo("".join(f"{printable(line)}\n" for line in lines), nl=False)


def print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings[:_MOST_WARNINGS]:
        print_error(f"Warning: {printable(warning)}")
    if len(warnings) > _MOST_WARNINGS:
        print_error(f"Warning: and {len(warnings) - _MOST_WARNINGS:,} more, which `flightrec inspect` lists")


def money(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00")


def costs_by_kind(costs: Mapping[str, float]) -> str:
    kinds = ", ".join(f"{kind.replace('_', ' ')} {money(cost)}" for kind, cost in costs.items() if cost)
    return money(sum(costs.values())) + (f" ({kinds})" if kinds else "")


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  ".join(map(str.rjust, row, widths)) for row in rows)


def summary_lines(summary: Mapping[str, Any], seconds: float) -> Iterator[str]:
    counts = summary["counts"]
    size = f"{counted(counts['flights'], 'open flight')} and {counts['aircraft']:,} aircraft"
    alarms = [warning for warning in summary["warnings"] if warning.startswith(_ALARMS)]
    lacked_memory = any(alarm.startswith(_OUT_OF_MEMORY) for alarm in alarms)
    how = "the best found before memory ran out" if lacked_memory else _STOPS.get(summary["status"], summary["status"])
    yield f"A plan for {size}, {how}, in {seconds:.2f} s."
    for label, text in _figures(summary):
        yield f"  {label:<{_LABEL_WIDTH}}{text}"
    for missed in summary["missed_maintenance"]:
        yield f"MISSED MAINTENANCE: {missed['tail']} at {missed['airport']}"
    yield from (f"{alarm}." for alarm in alarms)
    if not alarms:
        yield from _advice(summary)


def _advice(summary: Mapping[str, Any]) -> Iterator[str]:
    flag = _LIMIT_FLAGS.get(summary["status"])
    gap = summary["gap"]
    if flag is None or (gap is not None and gap <= _LARGE_GAP):
        return
    doubt = "there was no time to bound the cheapest"
    if gap is not None and summary["lower_bound"]:
        doubt = f"another may cost up to {money(summary['cost'] - summary['lower_bound'])} less"
    yield f"This plan keeps every rule, but {doubt}."
    yield f"Raise {flag}, or make the problem smaller: an earlier end of recovery, or a lower max_delay."


def _figures(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    counts = summary["counts"]
    baseline = summary["baseline_cost"]
    yield "Cost", costs_by_kind(summary["costs"])
    if summary["gap"] is not None and summary["lower_bound"] is not None:
        yield "Gap", f"{summary['gap']:.3%}; no plan costs less than {money(summary['lower_bound'])}"
    if baseline:
        share = f"{money(summary['saving'])} ({summary['saving'] / baseline:.0%})"
        yield "Saving", f"{share} over leaving every aircraft on its own rotation"
    changes = [
        f"{counts['delayed']:,} delayed by {counted(counts['delay_minutes'], 'minute')} in all",
        f"{counts['swaps']:,} swapped",
        f"{counts['cancelled']:,} cancelled",
        *([counted(counts["ferries"], "ferry", "ferries")] if counts["ferries"] else []),
    ]
    yield "Flights", f"{', '.join(changes)}; {summary['on_time_rate']:.1%} on time"
    if counts["passengers_left_behind"]:
        yield "Spill", f"{counted(counts['passengers_left_behind'], 'passenger')} left behind"
    if lacking := sum(shortfall["aircraft"] for shortfall in summary["shortfalls"]):
        yield "Ends", f"{lacking:,} aircraft out of place"
    if counts["at_risk"]:
        yield "At risk", f"{counted(counts['at_risk'], 'connection')} with less time than the turn (at_risk.csv)"
    if unseen := [counted(n, kind.removesuffix("s")) for kind, n in summary["turn_fallbacks"].items() if n]:
        yield "Turns", f"a cautious fallback for {' and '.join(unseen)} that the model never saw"
