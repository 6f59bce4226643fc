"""What a simulation returns."""

import json
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.formats.atomic import atomic_folder
from flightrec.formats.csv_output import write_csv
from flightrec.formats.plan_writing import with_clock_times
from flightrec.scenario.scenario import Scenario

FORMAT = 1
_TABLES = ("flights", "connections", "duties", "transfers")
_SUMMARY = "simulation.json"


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """What a plan comes to when it is flown many times. A flight's slip is how long after the plan's time it leaves.

    Each figure is a mean over the runs. A range leaves out the lowest and the highest twentieth of them.

    Attributes:
        scenario: The scenario that the plan is for.
        runs: How often the plan was flown.
        seed: What fixed the draws.
        planned_cost: The plan's cost if nothing slips. It has no "risk" in it.
        expected_cost: That and what the slips add: delay, late flights, late passengers and cancellations.
        cost_range: The range of that cost.
        planned_on_time_rate: The share of the open flights that the plan has leave on time.
        on_time_rate: The share that do.
        on_time_range: The range of that share.
        slipped: The flights that slip more than the `on_time` setting, or are cancelled.
        cancelled: The legs that are cancelled on the way, since they would wait over a day.
        broken_duties: The crews' duties that run over a limit, or leave too little rest. None without crews.
        missed_connections: The passengers who miss a connection. None unless passengers are rebooked.
        flights: A row for each flight that the plan flies: `flight`, `tail`, `origin`, `destination`, `departure`,
            `slip_chance`, the `expected_slip` in minutes, `on_time_chance` and `cancel_chance`.
        connections: The aircraft's connections that pass on delay, the worst first: `tail`, `airport`, `inbound`,
            `flight`, `departure`, the minutes on the `ground`, the flight's `slip_chance`, and the minutes of slip, on
            it and on later legs, that began there, as `passed_on`.
        duties: The duties that broke in any run, the likeliest first: `crew`, `airport`, `report`, `last_flight`, its
            `spare` minutes and its `break_chance`.
        transfers: The passengers' connections that were missed in any run, the worst first: `airport`, `inbound`,
            `flight`, `departure`, the `spare` minutes, `passengers` and `miss_chance`.
        warnings: The rules that the plan breaks, and anything else that bears on the figures.
    """

    scenario: Scenario = field(repr=False)
    runs: int
    seed: int = field(repr=False)
    planned_cost: float
    expected_cost: float
    cost_range: tuple[float, float]
    planned_on_time_rate: float = field(repr=False)
    on_time_rate: float
    on_time_range: tuple[float, float] = field(repr=False)
    slipped: float = field(repr=False)
    cancelled: float = field(repr=False)
    broken_duties: float | None = field(repr=False)
    missed_connections: float | None = field(repr=False)
    flights: pa.Table = field(repr=False)
    connections: pa.Table = field(repr=False)
    duties: pa.Table = field(repr=False)
    transfers: pa.Table = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """The figures without the tables.

        Returns:
            Plain values, as `simulation.json` holds them.
        """
        figures = {name: value for name, value in vars(self).items() if name not in ("scenario", *_TABLES)}
        return {"format": FORMAT} | {n: list(v) if isinstance(v, tuple) else v for n, v in figures.items()}

    def write(self, folder: str | PathLike[str]) -> None:
        """Write `simulation.json`, and each table that applies as `simulated_flights.csv` and so on.

        Args:
            folder: Where to write. It is made if need be, and an earlier simulation in it is replaced.

        Raises:
            InputError: The folder cannot be written, or holds a scenario.
        """
        from flightrec.api.output import refuse_scenario_folder

        refuse_scenario_folder(Path(folder))
        day = self.scenario._day
        files = {name: f"simulated_{name}.csv" for name in _TABLES}
        left_out = {"duties": not day.crews, "transfers": not day.passengers}
        with atomic_folder(folder, stale=files.values(), seal=_SUMMARY) as staging:
            for name, file in files.items():
                if not left_out.get(name):
                    write_csv(with_clock_times(getattr(self, name), day), staging / file)
            (staging / _SUMMARY).write_text(json.dumps(self.summary(), indent=2) + "\n", encoding="utf-8")
