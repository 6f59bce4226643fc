"""Runs an outside column generation, `yardstick/colgen.py`, and takes its own word for the time."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import flightrec
from bench.baselines.outcome import Moment, Outcome
from bench.baselines.problem import plan_table, refuse_levers
from bench.options import Options


def program(options: Options) -> Path:
    return options.shared / "yardstick" / "colgen.py"


def solve_by_yardstick(scenario: flightrec.Scenario, options: Options) -> Outcome:
    day = scenario._day
    costs = scenario.settings.costs
    refuse_levers(
        day,
        other_clocks=scenario.settings.timezone != "UTC",
        passenger_costs=costs.passenger_delay or costs.passenger_cancel,
        movement_limits=any(slot.kind == "movement_limit" for slot in day.slots),
        daily_rules=scenario.disruptions["daily_start"].null_count < scenario.disruptions.num_rows,
        actual_times=any(
            scenario.flights[column].null_count < scenario.flights.num_rows
            for column in ("status", "actual_departure", "actual_arrival", "actual_tail")
        ),
        flights_with_no_tail=scenario.flights["tail"].null_count,
    )
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(options.out.resolve() / "yardstick-cache"),  # its own folder may be read-only
        "NUMBA_NUM_THREADS": str(options.threads),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "yardstick-plan")
        flightrec.write_scenario(_spelt_out(scenario), folder)
        try:
            command = [sys.executable, str(program(options)), folder, str(plan)]
            run = subprocess.run(command, env=environment, capture_output=True, timeout=options.yardstick_limit)
        except subprocess.TimeoutExpired:
            return Outcome(status="time_limit", seconds=options.yardstick_limit)
        if run.returncode:
            raise RuntimeError(run.stderr.decode(errors="replace").strip().rpartition("\n")[2])
        with plan.open(newline="") as file:
            flown = [row for row in csv.DictReader(file) if row["status"] == "flown"]
    legs = {
        row["flight"]: (row["tail"], int(datetime.fromisoformat(row["departure"]).timestamp()) // 60) for row in flown
    }
    said = json.loads(run.stdout)
    return Outcome(
        status="optimal" if said["cost"] - said["bound"] <= 1e-4 * said["cost"] else "unproven",
        seconds=said["total_s"],
        plan=plan_table(day, legs),
        cost=said["cost"],
        lower_bound=said["bound"],
        phases={"lp": said["lp_s"], "pricing": said["price_s"], "integer": said["total_s"] - said["root_s"]},
        trace=[Moment(said["total_s"], said["cost"], said["bound"])],
    )


def _spelt_out(scenario: flightrec.Scenario) -> flightrec.Scenario:
    """The yardstick has no defaults for these."""
    day = scenario._day
    start, end = (datetime.fromtimestamp(60 * minute, UTC) for minute in (day.start, day.end))
    listed = [{"tail": one.tail, "type": one.type} for one in day.aircraft.values()]
    return scenario.replace(start=start, end=end, aircraft=scenario.aircraft if scenario.aircraft.num_rows else listed)
