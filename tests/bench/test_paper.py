import pyarrow as pa

import flightrec
from bench.paper.flying import RealTurns, fly
from flightrec.scenario.arrays import make_table
from flightrec.scenario.schema import PLAN


def added_cost(real_turn, disruptions=()):
    """Three flights, planned with 30 minutes between them."""
    flights = [
        {"flight": name, "origin": origin, "destination": destination, "tail": "T1"}
        | {"departure": f"2026-03-02T{departure}Z", "arrival": f"2026-03-02T{arrival}Z"}
        for name, origin, destination, departure, arrival in [
            ("1", "LIS", "OPO", "06:00", "07:00"),
            ("2", "OPO", "LIS", "07:30", "08:30"),
            ("3", "LIS", "FAO", "09:00", "10:00"),
        ]
    ]
    scenario = flightrec.Scenario(flights, disruptions=list(disruptions))
    departures = [flight.departure for flight in scenario._day.open.values()]
    columns = {"flight": ["1", "2", "3"], "status": ["flown"] * 3, "tail": ["T1"] * 3, "departure": departures}
    real = RealTurns(pa.Table.from_pylist([{"carrier": "ZZ", "type": None, "airport": "LIS", "minutes": real_turn}]))
    return fly(scenario, make_table(columns, PLAN), real, draws=2).added_cost.tolist()


def test_a_quick_turn_saves_nothing_and_a_slow_one_propagates():
    assert added_cost(20) == [0, 0]
    assert added_cost(40) == [10 * (10 + 20)] * 2


def test_a_flight_that_slips_into_a_closure_waits_for_its_end():
    closure = {"kind": "closure", "target": "FAO", "start": "2026-03-02T10:10Z", "end": "2026-03-02T11:00Z"}
    assert added_cost(40, [closure]) == [10 * (10 + 60)] * 2
