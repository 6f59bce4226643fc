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
_ABOUT_THE_PLAN = ("SHORT NOTICE:", "BUNCHED:", "MAX DELAY:", "END OF RECOVERY:")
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
    return f"{amount:z,.2f}".removesuffix(".00")


def gap_text(gap: float, decimals: int) -> str:
    """A bound and a cost of opposite signs have no share that means much."""
    return "over 100%" if gap > 1 else f"{gap:.{decimals}%}"


def costs_by_kind(costs: Mapping[str, float]) -> str:
    kinds = ", ".join(f"{kind.replace('_', ' ')} {money(cost)}" for kind, cost in costs.items() if cost)
    return money(sum(costs.values())) + (f" ({kinds})" if kinds else "")


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  ".join(map(str.rjust, row, widths)) for row in rows)


def labelled(figures: Iterable[tuple[str, str]]) -> Iterator[str]:
    return (f"  {label:<{_LABEL_WIDTH}}{text}" for label, text in figures)


def summary_lines(summary: Mapping[str, Any], seconds: float) -> Iterator[str]:
    counts = summary["counts"]
    size = f"{counted(counts['flights'], 'open flight')} and {counts['aircraft']:,} aircraft"
    alarms = [warning for warning in summary["warnings"] if warning.startswith(_ALARMS)]
    lacked_memory = any(alarm.startswith(_OUT_OF_MEMORY) for alarm in alarms)
    how = "the best found before memory ran out" if lacked_memory else _STOPS.get(summary["status"], summary["status"])
    if ("passengers" in summary or "crews" in summary) and summary["status"] == "iteration_limit":
        how = "the best found by the end of the search"  # which may have run out of planned work, with no limit set
    subject = f"A plan for {size}"
    if summary.get("flights_fixed"):
        subject = f"A rebooking of {counted(summary['passengers']['booked'], 'passenger')} on the given flights"
    yield f"{subject}, {how}, in {seconds:.2f} s."
    yield from labelled([*_figures(summary), *_assumptions(summary["assumptions"])])
    # In brief, since the whole warning was given before the solve.
    yield from (f"{text.partition('. For one')[0]}." for text in summary["warnings"] if text.startswith("IN THE AIR:"))
    for missed in summary["missed_maintenance"]:
        yield f"MISSED MAINTENANCE: {missed['tail']} at {missed['airport']}"
    yield from (f"{warning}." for warning in summary["warnings"] if warning.startswith(_ABOUT_THE_PLAN))
    yield from (f"{alarm}." for alarm in alarms)
    if not alarms:
        yield from _passenger_advice(summary) if "passengers" in summary else _advice(summary)


def _assumptions(assumed: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    from flightrec.plan.assumptions import describe_assumptions  # late: start-up is to be quick

    for place, (label, text) in enumerate(describe_assumptions(assumed)):
        yield "" if place else "Assumes", f"{label.lower()}: {text}"


def _passenger_advice(summary: Mapping[str, Any]) -> Iterator[str]:
    for warning in summary["warnings"]:
        if warning.startswith("UNPROVEN:"):
            yield f"{warning}."
            if not summary["flights_fixed"]:
                yield "It may be the bound that is weak. A longer search, or another --seed, may find a cheaper plan."
            elif summary["status"] == "time_limit":
                yield "Raise --time-limit."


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


def _saving(saved: float, otherwise: float) -> str:
    """A share only of a cost, and not where savings in operating cost make it more than the whole."""
    return money(saved) + (f" ({saved / otherwise:.0%})" if otherwise > 0 and saved <= otherwise else "")


def _passenger_figures(counts: Mapping[str, int]) -> Iterator[tuple[str, str]]:
    fates = ", ".join(f"{counts[fate]:,} {fate.replace('_', ' ')}" for fate in ("as_booked", "rebooked", "stranded"))
    yield "Booked", f"{counted(counts['booked'], 'passenger')}: {fates}"
    downgraded = f"; {counts['downgraded']:,} downgraded" if counts["downgraded"] else ""
    late = f"{counted(counts['late'], 'passenger')}, by {counted(counts['delay_minutes'], 'minute')} in all"
    yield "Late", late + downgraded


def _crew_figures(counts: Mapping[str, int]) -> Iterator[tuple[str, str]]:
    changes = [
        f"{counted(counts['crew_changes'], 'flight')} with another crew",
        counted(counts["deadheads"], "new deadhead"),
        f"{counted(counts['reserves_called'], 'reserve')} called",
        f"{counts['out_of_position']:,} out of place at the end",
    ]
    yield "Crews", f"{counts['flying']:,} of {counts['listed']:,} fly; {', '.join(changes)}"
    if tight := counts["tight_duties"]:
        yield "Tight", f"{counted(tight, 'duty', 'duties')} within half an hour of a limit (crew_plan.csv)"


def _afterwards(summary: Mapping[str, Any]) -> str:
    if "crews" not in summary:
        return "rebooking"
    return "the crews and passengers" if "passengers" in summary else "the crews"


def _figures(summary: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    counts = summary["counts"]
    baseline = summary["baseline_cost"]
    yield "Cost", costs_by_kind(summary["costs"])
    if summary["gap"] is not None and summary["lower_bound"] is not None:
        rival = "plan with these flights" if summary.get("flights_fixed") else "plan"
        yield "Gap", f"{gap_text(summary['gap'], 3)}; no {rival} costs less than {money(summary['lower_bound'])}"
    if "expected_cost" in summary:
        planned = money(summary["planned_cost"])
        yield "Expected", f"{summary['expected_cost']:z,.0f} when turns vary, against {planned} if nothing slips"
    if baseline:
        yield "Saving", f"{_saving(summary['saving'], baseline)} over leaving every aircraft on its own rotation"
    if (sequential := summary.get("sequential_cost")) is not None:
        saved = _saving(summary["joint_saving"], sequential) if round(summary["joint_saving"], 2) else "nothing"
        yield "Together", f"saves {saved} over deciding the aircraft first and {_afterwards(summary)} afterwards"
    changes = [
        f"{counts['delayed']:,} delayed by {counted(counts['delay_minutes'], 'minute')} in all",
        f"{counts['swaps']:,} swapped",
        f"{counts['cancelled']:,} cancelled",
        *([counted(counts["ferries"], "ferry", "ferries")] if counts["ferries"] else []),
    ]
    yield "Flights", f"{', '.join(changes)}; {summary['on_time_rate']:.1%} on time"
    if "crews" in summary:
        yield from _crew_figures(summary["crews"])
    if "passengers" in summary:
        yield from _passenger_figures(summary["passengers"])
    if counts["passengers_left_behind"]:
        yield "Spill", f"{counted(counts['passengers_left_behind'], 'passenger')} left behind"
    if lacking := sum(shortfall["aircraft"] for shortfall in summary["shortfalls"]):
        yield "Ends", f"{lacking:,} aircraft out of place"
    if counts["at_risk"]:
        yield "At risk", f"{counted(counts['at_risk'], 'connection')} with less time than the turn (at_risk.csv)"
    if counts.get("fragile"):
        yield "Fragile", f"{counted(counts['fragile'], 'connection')} likely to pass on delay (fragile.csv)"
    if unseen := [counted(n, kind.removesuffix("s")) for kind, n in summary["turn_fallbacks"].items() if n]:
        yield "Turns", f"a cautious fallback for {' and '.join(unseen)} that the model never saw"
