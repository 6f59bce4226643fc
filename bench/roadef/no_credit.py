"""An instance that credits no cancelled flight, and what it costs to decide its aircraft first."""

import argparse
import json
import time
from pathlib import Path
from typing import Any

import flightrec
from flightrec.formats.datasets.roadef import read_roadef
from flightrec.plan.route import operating_cost
from flightrec.scenario.arrays import make_array
from flightrec.scenario.day import Day, Flight
from flightrec.scenario.schema import NUMBER

_AIRCRAFT_GAP = 0.01


def without_credit(source: Path) -> flightrec.Scenario:
    """Cancelling a flight costs just what it saves."""
    scenario = read_roadef(source, passengers=True)
    day = scenario._day
    table = scenario.flights
    costs = [_planned_cost(day, day.flights[name]) for name in table["flight"].to_pylist()]
    place = table.column_names.index("cancel_cost")
    return scenario.replace(flights=table.set_column(place, "cancel_cost", make_array(costs, NUMBER)))


def past_credit(scenario: flightrec.Scenario) -> float:
    """For flights cancelled before the window. No `cancel_cost` reaches those, so every plan still earns it."""
    return sum(_planned_cost(scenario._day, flight) for flight in scenario._day.dropped)


def aircraft_first(source: Path, time_limit: float, threads: int | None) -> dict[str, Any]:
    """The plain import's plan, and then the best rebooking for it. Each of the two gets `time_limit`."""
    scenario = without_credit(source)
    began = time.perf_counter()
    flights = flightrec.recover(read_roadef(source), time_limit=time_limit, gap=_AIRCRAFT_GAP, threads=threads)
    outcome = {"aircraft_gap": flights.gap}
    verdict = flightrec.check(scenario, flights.plan)
    if not verdict.valid or verdict.costs["maintenance"]:
        reason = verdict.violations[0].message if verdict.violations else "it misses a maintenance"
        return outcome | {"valid": False, "reason": reason}
    result = flightrec.rebook(scenario, flights.plan, time_limit=time_limit, threads=threads)
    seconds = time.perf_counter() - began
    return outcome | {"valid": True, "cost": result.cost, "rebooking": result.status, "seconds": seconds}


def _planned_cost(day: Day, flight: Flight) -> float:
    return operating_cost(day, day.aircraft[flight.tail or ""], flight.block)


def main() -> None:
    parser = argparse.ArgumentParser(description="A step of `python -m bench.roadef --no-credit`.")
    parser.add_argument("step", choices=["import", "first"])
    parser.add_argument("source", type=Path)
    parser.add_argument("out", type=Path, nargs="?")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--threads", type=int)
    given = parser.parse_args()
    if given.step == "import":
        scenario = without_credit(given.source)
        flightrec.write_scenario(
            scenario, given.out, comment="A ROADEF 2009 instance that credits no cancelled flight."
        )
        print(json.dumps({"past_credit": past_credit(scenario)}))
    else:
        print(json.dumps(aircraft_first(given.source, given.time_limit, given.threads)))


if __name__ == "__main__":
    main()
