"""The scenario folders of each part. Those that are imported or generated are written once."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

import flightrec
from bench.against.sides import Side
from bench.options import Options

ONE_FLEET_DAY = "wn-2026-one-fleet"
HARD_DAYS = (
    *("storm-b6-jfk", "storm-xe-northeast", "storm-ua-ord", "storm-wn-mdw", "storm-ev-atl-2d"),
    *("grounded-dl-2d", "xiamen-typhoon", ONE_FLEET_DAY, "wn-mdw-closure", "us-all-ord-atl"),
)
ROADEF_DAYS = ("X01", "X03")
GROWTH = 10
_FLIGHTS_AN_AIRCRAFT = 5  # more than the generator gives one, so that there are enough aircraft
_DISRUPTED_TAILS = 3  # are grounded, and as many have a late flight


def hard(options: Options) -> list[Path]:
    return [options.scenarios / name for name in HARD_DAYS if (options.scenarios / name).is_dir()]


def others(options: Options) -> list[Path]:
    folders = sorted(flights.parent for flights in options.scenarios.glob("*/flights.*"))
    return [folder for folder in folders if folder.name not in HARD_DAYS and not any(folder.glob("crews.*"))]


def roadef(options: Options, revision: Side, folder: Path) -> Iterator[Path]:
    """As the revision imports them, so that both sides can read them."""
    for name in filter(options.wants, ROADEF_DAYS):
        source = options.shared / "data" / "roadef2009" / name
        if source.is_dir():
            if not (folder / name).exists():
                revision.python("-m", "flightrec", "import", "roadef", source, "--out", folder / name)
            yield folder / name


def fleet_names(aircraft: int) -> list[str]:
    return [f"fleet-{aircraft}x{factor}" for factor in (1, GROWTH)]


def fleets(aircraft: int, folder: Path) -> list[Path]:
    """One fleet of that many aircraft, and one of ten times as many that holds it, with the very same disruptions."""
    small, large = (folder / name for name in fleet_names(aircraft))
    if not large.exists():
        day = flightrec.generate_scenario(GROWTH * aircraft * _FLIGHTS_AN_AIRCRAFT, hubs=2, fleets=1)
        tails = sorted({flight.tail for flight in day._day.open.values() if flight.tail})[: GROWTH * aircraft]
        disruptions = _few_disruptions(day, tails[::GROWTH])
        for path, kept in ((small, tails[::GROWTH]), (large, tails)):
            tables = {name: _of_tails(getattr(day, name), kept) for name in ("flights", "aircraft")}
            flightrec.write_scenario(day.replace(**tables, disruptions=disruptions, turn=40), path)
    return [small, large]


def _of_tails(table: pa.Table, tails: list[str]) -> pa.Table:
    return table.filter(pc.is_in(table["tail"], pa.array(tails)))


def _few_disruptions(day: flightrec.Scenario, tails: list[str]) -> list[dict[str, Any]]:
    first_flights = {flight.tail: flight.name for flight in reversed(day._day.open.values())}
    grounded: list[dict[str, Any]] = [
        {"kind": "outage", "target": tail, "value": None} for tail in tails[:_DISRUPTED_TAILS]
    ]
    late = [{"kind": "delay", "target": first_flights[tail], "value": 90} for tail in tails[-_DISRUPTED_TAILS:]]
    return [*grounded, *late]
