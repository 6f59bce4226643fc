"""`flightrec explain`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from flightrec.cli.crew_plans import choose_crew_plan
from flightrec.cli.options import CrewPlan, Gap, PassengerPlan, Plan, Threads, TimeLimit, Turns
from flightrec.cli.passenger_plans import choose_passenger_plan
from flightrec.cli.printing import money, print_lines
from flightrec.cli.progress import prepare_kernels
from flightrec.cli.scenario_options import takes_scenario

if TYPE_CHECKING:
    import pyarrow as pa

    from flightrec.api.explain import Alternative
    from flightrec.scenario.day import Day
    from flightrec.scenario.scenario import Scenario

_QUESTIONS = {"flown": "Why not fly it?", "on_time": "Why not on time?", "planned_tail": "Why not on its planned tail?"}


@takes_scenario
def explain(
    scenario: "Scenario",
    plan: Plan,
    flight: Annotated[str, typer.Argument(metavar="FLIGHT", help="A name from the plan's flight column.")],
    turns: Turns = None,
    passengers: PassengerPlan = None,
    crew_plan: CrewPlan = None,
    time_limit: TimeLimit = 60,
    gap: Gap = 1e-4,
    threads: Threads = None,
) -> None:
    """Say why a plan changes a flight, and what it would cost not to."""
    from flightrec.api.explain import explain as explain_flight

    prepare_kernels(passengers=bool(scenario._day.passengers), crews=bool(scenario._day.crews))
    seated, source = choose_passenger_plan(scenario, plan, passengers)
    crewed, crews_source = choose_crew_plan(scenario, plan, crew_plan)
    print_lines([*crews_source, *source])
    found = explain_flight(
        scenario,
        plan,
        flight,
        turns=turns,
        passenger_plan=seated,
        crew_plan=crewed,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
    )
    lines = [found.decision, found.cause, *filter(None, [found.crews, found.passengers])]
    for alternative in found.alternatives:
        lines += ["", *_answer(scenario._day, alternative, found.cost)]
    print_lines(lines)


def _answer(day: "Day", alternative: "Alternative", cost: float) -> Iterator[str]:
    question = _QUESTIONS[alternative.question]
    extra = alternative.extra_cost
    least = alternative.least_extra_cost
    if extra is None or least is None or alternative.changes is None:
        verdict = "It cannot be done" if alternative.status == "impossible" else "That is not known"
        yield f"{question} {verdict}: {alternative.reason}."
        yield from filter(None, [alternative.crews])
        return
    price = f"{money(abs(extra))} {'more' if extra > 0 else 'less'}" if round(extra, 2) else "no more"
    yield f"{question} It would cost {price}: {money(cost + extra)} in place of {money(cost)}."
    if round(extra, 2) < 0:
        yield "So the given plan is not the cheapest, and some of these changes may gain by themselves."
    if alternative.status != "optimal" and (day.passengers or day.crews):
        yield f"That is the cheapest way found, and is not proven: the true cost is at least {money(cost + least)}."
    elif alternative.status != "optimal":
        yield f"The search stopped early ({alternative.status}); the true cost is at least {money(cost + least)}."
    yield from filter(None, [alternative.crews, alternative.passengers])
    yield from _changes(day, alternative.changes)
    if alternative.crew_changes:
        yield from _crew_changes(alternative.crew_changes)


def _changes(day: "Day", changes: "pa.Table") -> Iterator[str]:
    from flightrec.scenario.arrays import list_values
    from flightrec.scenario.clocks import clock_text

    names = ("flight", "origin", "destination", "given_tail", "given_departure", "tail", "departure")
    table = [("Flight", "Route", "In the plan", "Instead")]
    for flight, origin, destination, *sides in zip(*(list_values(changes[name]) for name in names), strict=True):
        absent = "cancelled" if flight in day.flights else "no ferry"
        before, after = (
            absent if tail is None else f"{clock_text(day, origin, minute)} {tail}"
            for tail, minute in (sides[:2], sides[2:])
        )
        table.append((flight, f"{origin}–{destination}", before, after))
    yield from _aligned(table)


def _crew_changes(changes: "pa.Table") -> Iterator[str]:
    roles = {"operate": "operates", "deadhead": "deadheads", None: "not aboard"}
    rows = [(row["crew"], row["flight"], roles[row["given_role"]], roles[row["role"]]) for row in changes.to_pylist()]
    yield ""
    yield from _aligned([("Crew", "Flight", "In the plan", "Instead"), *rows])


def _aligned(table: list[tuple[str, str, str, str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
