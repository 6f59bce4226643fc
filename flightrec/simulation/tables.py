"""What the runs say of each flight, connection, duty and transfer."""

from collections import Counter

import pyarrow as pa

from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.schema import NUMBER, TEXT, TIME, WHOLE
from flightrec.simulation.flying import Flown
from flightrec.simulation.people import Transfer

FRAGILE_MINUTES = 20  # passed on; a connection with just its median turn, and nothing close behind, has about 6

FLIGHTS = pa.schema(
    dict.fromkeys(("flight", "tail", "origin", "destination"), TEXT)
    | {"departure": TIME}
    | dict.fromkeys(("slip_chance", "expected_slip", "on_time_chance", "cancel_chance"), NUMBER)
)
CONNECTIONS = pa.schema(
    dict.fromkeys(("tail", "airport", "inbound", "flight"), TEXT)
    | {"departure": TIME, "ground": WHOLE, "slip_chance": NUMBER, "passed_on": NUMBER}
)
DUTIES = pa.schema(
    {"crew": TEXT, "airport": TEXT, "report": TIME, "last_flight": TEXT, "spare": WHOLE, "break_chance": NUMBER}
)
TRANSFERS = pa.schema(
    dict.fromkeys(("airport", "inbound", "flight"), TEXT)
    | {"departure": TIME, "spare": WHOLE, "passengers": WHOLE, "miss_chance": NUMBER}
)


def flights_table(flown: Flown) -> pa.Table:
    rows = [
        (
            *(leg.name, aircraft.tail, leg.origin, leg.destination, leg.departure),
            _chance(flown, tally["slipped"]),
            round(tally["minutes"] / max(1, flown.runs - tally["cancelled"]), 2),
            *(_chance(flown, tally["on_time"]), _chance(flown, tally["cancelled"])),
        )
        for (leg, aircraft, *_), tally in zip(flown.legs, flown.by_leg, strict=True)
        if leg.flight
    ]
    return table_of_rows(rows, FLIGHTS)


def connections_table(flown: Flown, least_minutes: float = 0) -> pa.Table:
    """Those that pass on any delay, and at least so much. The worst first."""
    rows = [
        (
            *(aircraft.tail, leg.origin, inbound.name, leg.name, leg.departure, leg.departure - inbound.arrival),
            _chance(flown, tally["slipped"]) if leg.flight else None,
            minutes,
        )
        for (leg, aircraft, inbound, _), tally in zip(flown.legs, flown.by_leg, strict=True)
        if inbound and (minutes := round(tally["passed_on"] / flown.runs, 2)) and minutes >= least_minutes
    ]
    return table_of_rows(sorted(rows, key=lambda row: -row[-1]), CONNECTIONS)


def duties_table(flown: Flown) -> pa.Table:
    """Those that broke in any run, the likeliest first."""
    rows = [
        (
            *(crew, duty.steps[0].leg.origin, duty.reported, duty.steps[-1].leg.name),
            min(spare for *_, spare in checks),
            _chance(flown, broken),
        )
        for (crew, duty, checks), broken in zip(flown.duties, flown.duty_tally.broken, strict=True)
        if broken
    ]
    return table_of_rows(sorted(rows, key=lambda row: -row[-1]), DUTIES)


def transfers_table(flown: Flown) -> pa.Table:
    """Those that were missed in any run, the one that loses the most passengers first."""
    passengers = Counter[Transfer]()
    missed = {}
    every = ((transfer, size) for trip, size in flown.trips.items() for transfer in trip)
    for (transfer, size), failed in zip(every, flown.trip_tally.failed, strict=True):
        passengers[transfer] += size
        missed[transfer] = failed
    rows = [
        (*transfer, size, _chance(flown, missed[transfer])) for transfer, size in passengers.items() if missed[transfer]
    ]
    return table_of_rows(sorted(rows, key=lambda row: -row[-2] * row[-1]), TRANSFERS)


def _chance(flown: Flown, runs: float) -> float:
    return round(float(runs) / flown.runs, 6)
