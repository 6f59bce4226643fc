"""`flightrec simulate`."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flightrec.cli.crew_plans import choose_crew_plan
from flightrec.cli.options import CrewPlan, PassengerPlan, Plan, Turns
from flightrec.cli.passenger_plans import choose_passenger_plan
from flightrec.cli.printing import labelled, print_lines, print_warnings
from flightrec.cli.progress import status_line
from flightrec.cli.reading_flags import option
from flightrec.cli.scenario_options import takes_scenario
from flightrec.scenario.errors import counted

if TYPE_CHECKING:
    import pyarrow as pa

    from flightrec.api.simulation import Simulation
    from flightrec.scenario.scenario import Scenario

_WORST = 5  # rows shown of each table


@takes_scenario
def simulate(
    scenario: "Scenario",
    plan: Plan,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder that receives the tables. [default: only print]")
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", min=1, help="How often to fly the plan.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Fixes the draws.")] = 0,
    turns: Turns = None,
    passengers: PassengerPlan = None,
    crew_plan: CrewPlan = None,
    history: Annotated[Path | None, option("PATH", "Draw turns from these flights with actual times.")] = None,
    types: Annotated[Path | None, option("FILE", "The type of each tail in the history.")] = None,
    history_settings: Annotated[
        Path | None, option("FILE", "How to read the history, as TOML. The reading flags are for the scenario.")
    ] = None,
) -> None:
    """Fly a plan many times with turns that vary, and say what it comes to."""
    import flightrec
    from flightrec.api.output import refuse_scenario_folder
    from flightrec.formats.settings_files import read_toml

    if out:
        refuse_scenario_folder(out)
    passenger_plan, source = choose_passenger_plan(scenario, plan, passengers)
    crew_plan, crews_source = choose_crew_plan(scenario, plan, crew_plan)
    with status_line("Flying the plan"):
        simulation = flightrec.simulate(
            scenario,
            plan,
            runs=runs,
            seed=seed,
            turns=turns,
            passenger_plan=passenger_plan,
            crew_plan=crew_plan,
            history=history,
            types=types,
            history_settings=read_toml(history_settings) if history_settings else None,
        )
    print_warnings(simulation.warnings)
    where = "Nothing is written. Add --out DIR for every flight's chances."
    if out:
        simulation.write(out)
        where = f"The figures are in {out / 'simulation.json'}, and the tables are beside it."
    heading = f"Flown {counted(runs, 'time')}, with {_turns_source(scenario, history, turns)}."
    figures = labelled(_figures(simulation))
    print_lines([heading, *figures, *_worst(simulation), *(crews_source if crew_plan else ()), *source, where])


def _turns_source(scenario: "Scenario", history: Path | None, turns: Path | None) -> str:
    turn = scenario.settings.turn
    if history:
        return f"turns drawn from {history}"
    model = "the bundled model" if turn == "predicted" or isinstance(turn, int) else turn
    if turns or scenario.turns.num_rows or isinstance(turn, int):
        own = f"the turns of {turns}" if turns else "the scenario's own turns"
        return f"{own}, and the spread of {model}"
    return f"turns drawn from {model}"


def _figures(simulation: "Simulation") -> Iterator[tuple[str, str]]:
    def spread(mean: float, ends: tuple[float, float], planned: float, form: str) -> str:
        return f"{mean:{form}} expected, against {planned:{form}} planned; {ends[0]:{form}} to {ends[1]:{form}}"

    cost = spread(simulation.expected_cost, simulation.cost_range, simulation.planned_cost, "z,.0f")
    yield "Cost", f"{cost} in 9 runs of 10"
    yield "On time", spread(simulation.on_time_rate, simulation.on_time_range, simulation.planned_on_time_rate, ".1%")
    behind = f"leave over {counted(simulation.scenario.settings.on_time, 'minute')} behind the plan"
    yield "Slips", f"{simulation.slipped:,.1f} of {counted(simulation.flights.num_rows, 'flight')} {behind}"
    if simulation.cancelled:
        yield "Stuck", f"{simulation.cancelled:,.2f} legs would wait over a day, and count as cancelled"
    if simulation.broken_duties is not None:
        yield "Crews", f"{simulation.broken_duties:,.1f} duties run over a limit or leave too little rest"
    if simulation.missed_connections is not None:
        yield "Missed", f"{simulation.missed_connections:,.1f} passengers miss a connection"


def _worst(simulation: "Simulation") -> Iterator[str]:
    def listed(heading: str, table: "pa.Table", describe: Callable[[dict[str, Any]], str]) -> list[str]:
        rows = table.slice(0, _WORST).drop_columns([n for n in ("departure", "report") if n in table.column_names])
        return [heading, *(f"  {describe(row)}" for row in rows.to_pylist())] if table.num_rows else []

    yield from listed("The connections that pass on the most delay:", simulation.connections, _connection)
    yield from listed("The duties most likely to break:", simulation.duties, _duty)
    yield from listed("The passengers' connections that lose the most:", simulation.transfers, _transfer)


def _connection(row: dict[str, Any]) -> str:
    where = f"{row['tail']} at {row['airport']}, {row['inbound']} to {row['flight']}"
    return f"{where}: {row['passed_on']:,.1f} minutes, with {row['ground']:,} on the ground"


def _duty(row: dict[str, Any]) -> str:
    spare = counted(row["spare"], "minute")
    return f"{row['crew']}, ending with {row['last_flight']}: {row['break_chance']:.0%}, with {spare} to spare"


def _transfer(row: dict[str, Any]) -> str:
    where = f"{row['inbound']} to {row['flight']} at {row['airport']}"
    return f"{where}: {row['miss_chance']:.0%}, for {counted(row['passengers'], 'passenger')}"
