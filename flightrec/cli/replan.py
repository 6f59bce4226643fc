"""`flightrec replan`."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from flightrec.cli.assumption_flags import assumption_overrides
from flightrec.cli.crew_plans import choose_crew_plan
from flightrec.cli.disruption_flags import (
    Cancel,
    Close,
    Delay,
    Ground,
    Limit,
    Repeated,
    Sick,
    disruption_rows,
    split_values,
)
from flightrec.cli.options import (
    CrewPlan,
    End,
    Format,
    Gap,
    MaxIterations,
    Out,
    PassengerPlan,
    Plan,
    PlanFormat,
    Report,
    Robust,
    Seed,
    Threads,
    TimeLimit,
)
from flightrec.cli.pacing_flags import pacing_overrides
from flightrec.cli.passenger_plans import choose_passenger_plan
from flightrec.cli.printing import print_lines, print_warnings
from flightrec.cli.reading_flags import flags_into, option
from flightrec.cli.solve import solve_and_write
from flightrec.scenario.errors import counted


@flags_into("pacing", pacing_overrides)
@flags_into("assumptions", assumption_overrides)
def replan(
    scenario: Annotated[
        Path, typer.Argument(metavar="SCENARIO", help="What the plan was made for, such as its as-solved folder.")
    ],
    plan: Plan,
    start: Annotated[str, typer.Option(metavar="TIME", help="Now. What the plan has leave earlier is past.")],
    out: Out,
    assumptions: dict[str, Any],
    pacing: dict[str, Any],
    end: End = None,
    disruptions: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of new disruptions.")] = None,
    close: Close = None,
    ground: Ground = None,
    limit: Limit = None,
    delay: Delay = None,
    cancel: Cancel = None,
    sick: Sick = None,
    reopen: Annotated[Repeated, option("AIRPORT TIME", "End its closure early. Repeatable.")] = None,
    release: Annotated[Repeated, option("TAIL TIME", "End a tail's or a crew's outage early. Repeatable.")] = None,
    actuals: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Actual times, tails and destinations that differ from the plan."),
    ] = None,
    passengers: PassengerPlan = None,
    crew_plan: CrewPlan = None,
    change_cost: Annotated[
        float | None, typer.Option(metavar="COST", min=0, help="For each flight that differs from the plan in force.")
    ] = None,
    robust: Robust = None,
    time_limit: TimeLimit = 60,
    gap: Gap = 1e-4,
    threads: Threads = None,
    max_iterations: MaxIterations = None,
    seed: Seed = 0,
    plan_format: Format = PlanFormat.csv,
    report: Report = True,
) -> None:
    """Plan again later, after new disruptions."""
    from flightrec.api.replan import ABOUT_OPEN_FLIGHTS, flights_as_diverted, with_settings
    from flightrec.api.replan import replan as next_wave
    from flightrec.formats.scenario_reader import open_request, read_scenario, scenario_of
    from flightrec.formats.tables import open_sheet
    from flightrec.scenario.conversion import Request
    from flightrec.scenario.schema import SCHEMAS

    listed = open_sheet(disruptions, "disruptions", SCHEMAS["disruptions"].names) if disruptions else None
    flagged = disruption_rows(close=close, ground=ground, delay=delay, cancel=cancel, sick=sick)
    costs = {} if change_cost is None else {"change": change_cost}
    earlier = read_scenario(scenario, costs=costs, **({} if robust is None else {"robust": robust}))
    only_news = {"start": start, "disruptions": listed, **ABOUT_OPEN_FLIGHTS}
    if actuals and (diverted := flights_as_diverted(earlier, plan, actuals)):
        news = earlier._changed(Request(only_news | {"flights": diverted, "itineraries": None}, flagged))
    else:  # by the scenario's own settings for reading files
        news = scenario_of(open_request(scenario, only_news, flagged))
    seated, source = choose_passenger_plan(earlier, plan, passengers)
    crewed, crews_source = choose_crew_plan(earlier, plan, crew_plan)
    print_lines([*(crews_source if crewed else ()), *source])
    in_force: dict[str, Any] = {"passenger_plan": seated, "crew_plan": crewed}
    eased: dict[str, Any] = {
        "reopen": list(map(split_values, reopen or ())),
        "release": list(map(split_values, release or ())),
        "limits": next((sheet for _, sheet in disruption_rows(limit=limit)), None),
    }
    wave = next_wave(earlier, plan, start=start, disruptions=news.disruptions, actuals=actuals, **in_force, **eased)
    # They hold from now on, and the plan in force was made without them.
    if settings := assumptions | pacing | ({"end": end} if end else {}):
        wave = with_settings(wave, settings)
    print_warnings([*(news._tables["disruptions"].every_warning() if listed else ()), *wave.warnings])
    limits = {"time_limit": time_limit, "gap": gap, "threads": threads, "max_iterations": max_iterations, "seed": seed}
    result = solve_and_write(wave, out, plan_format, report, (), **limits)
    stands = "The flights in force stand." if wave._day.passengers or wave._day.crews else "The plan in force stands."
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in Counter(result.changes["change"].to_pylist()).items())
    print_lines([f"Changed from the plan in force: {kinds} (changes.csv)." if kinds else stands])
    if wave._day.crews:
        print_lines([_crews_changed(result.summary()["crews"])])


def _crews_changed(counts: dict[str, int]) -> str:
    """The pairings of a later wave are the crew plan in force, so the summary counts what differs from it."""
    nouns = {"crew_changes": "crew change", "deadheads": "new deadhead", "reserves_called": "reserve"}
    changed = ", ".join(counted(counts[kind], noun) for kind, noun in nouns.items() if counts[kind])
    return f"Changed from the crew plan in force: {changed}." if changed else "No flight has another crew."
