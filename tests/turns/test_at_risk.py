import flightrec
from flightrec.scenario.arrays import make_table
from flightrec.scenario.schema import PLAN
from flightrec.turns.at_risk import connections_at_risk
from flightrec.turns.lookup import resolve_turns


def at_risk(**third):
    def flight(name, route, departure, arrival):
        origin, destination = route.split("-")
        times = {"departure": f"2026-03-02T{departure}Z", "arrival": f"2026-03-02T{arrival}Z"}
        return {"flight": name, "origin": origin, "destination": destination, "tail": "T1", **times}

    scenario = flightrec.Scenario(
        [
            flight("1", "LIS-OPO", "06:00", "07:00"),
            flight("2", "OPO-LIS", "07:35", "08:35"),
            flight("3", "LIS-FAO", "09:00", "10:00") | third,
            flight("4", "FAO-LIS", "10:40", "11:40"),
        ],
        turns=[{"airport": "LIS", "hour": 9, "minutes": 55}],
        turn=40,
        start="2026-03-02T06:30Z",
    )
    flights = scenario._day.open.values()
    columns = {
        "flight": [one.name for one in flights],
        "status": ["flown"] * 3,
        "tail": ["T1"] * 3,
        "origin": [one.origin for one in flights],
        "departure": [one.departure for one in flights],
        "arrival": [one.departure + one.block for one in flights],
    }
    table = connections_at_risk(scenario, make_table(columns, PLAN), resolve_turns(scenario).table)
    return [tuple(row.values()) for row in table.drop_columns(["tail", "departure"]).to_pylist()]


def test_lists_short_connections_worst_first_and_after_past_flights_too():
    assert at_risk() == [("LIS", "2", "3", 25, 55, 30), ("OPO", "1", "2", 35, 40, 5)]


def test_a_through_flight_has_its_own_turn():
    assert at_risk(through_from="2") == [("OPO", "1", "2", 35, 40, 5)]
