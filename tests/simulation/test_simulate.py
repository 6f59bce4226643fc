"""A1 lands at DEN at 10:00 for A2 at 11:00, and B1 at MSP at 09:30 for B2 at 10:30. The turn is 40 minutes."""

import json

import pytest

import flightrec
from tests.plan import hub
from tests.plan.shuttle import CANCELLED, SWAPPED, at, disrupted, ferry, plan, shuttle
from tests.properties.crew_days import out_and_back
from tests.simulation.spreads import use_spread
from tests.turns.conftest import invent_history

THIRD_LEG = {"flight": "A3", "origin": "ORD", "destination": "DEN", "tail": "N1"}


def column(table, name):
    return dict(zip(table["flight"].to_pylist(), table[name].to_pylist(), strict=True))


def slips(scenario, flown=None, **options):
    return column(flightrec.simulate(scenario, flown or plan(), runs=3, **options).flights, "expected_slip")


@pytest.fixture
def slow(monkeypatch):
    """Every turn takes 70 minutes."""
    use_spread(monkeypatch, 30)


def test_a_plan_whose_turns_all_fit_costs_what_it_says(monkeypatch):
    use_spread(monkeypatch, -10, 20)
    flown = flightrec.simulate(shuttle(), plan(B1="08:50", B2="10:50"))
    assert (flown.planned_cost, flown.expected_cost, flown.cost_range) == (400, 400, (400, 400))
    assert (flown.on_time_rate, flown.slipped, flown.connections.num_rows) == (0.5, 0, 0)
    assert (flown.broken_duties, flown.missed_connections, flown.warnings) == (None, None, ())


def test_the_figures_are_those_of_the_turns_chances(monkeypatch):
    use_spread(monkeypatch, 0, 0, 0, 60)  # a quarter slip by 40
    flown = flightrec.simulate(shuttle(costs={"late": 100}), plan(), runs=20_000)
    assert flown.expected_cost == pytest.approx(2 * 500 / 4, rel=0.03)
    assert (flown.cost_range, flown.on_time_range) == ((0, 1000), (0.5, 1))
    assert (flown.on_time_rate, flown.slipped) == pytest.approx((7 / 8, 1 / 2), rel=0.03)
    chances = column(flown.flights, "slip_chance")
    assert chances == pytest.approx({"A1": 0, "B1": 0, "A2": 1 / 4, "B2": 1 / 4}, abs=0.01)


def test_a_seed_fixes_the_draws_and_a_flight_has_the_same_luck_in_every_plan():
    def chances(flown, seed):
        return column(flightrec.simulate(shuttle(), flown, seed=seed).flights, "expected_slip")

    assert chances(plan(), 1) == chances(plan(), 1) != chances(plan(), 2)
    assert chances(plan(A1=CANCELLED, A2=CANCELLED), 1)["B2"] == chances(plan(**SWAPPED), 1)["B2"] > 0


def test_a_slip_is_put_down_to_the_connection_where_it_began(slow):
    flights = [*shuttle().flights.to_pylist(), THIRD_LEG | {"departure": at("14:12"), "arrival": at("16:00")}]
    third = {"flight": "A3", "status": "flown", "tail": "N1", "departure": at("14:12")}
    flown = flightrec.simulate(shuttle().replace(flights=flights), plan(third))
    assert column(flown.flights, "expected_slip") == {"A1": 0, "B1": 0, "A2": 10, "B2": 10, "A3": 8}
    assert list(column(flown.connections, "passed_on").items()) == [("A2", 18), ("B2", 10)]


@pytest.mark.parametrize(
    ("disruption", "slip"),
    [
        (disrupted("closure", "DEN", "11:10", "12:00"), 60),
        (disrupted("closure", "DEN", "11:01", "11:10"), 10),
        (disrupted("closure", "DEN", "11:11", "12:00"), 10),
        (disrupted("closure", "ORD", "13:05", "14:00"), 60),
        (disrupted("outage", "N1", "13:09", "15:00"), 240),
        (disrupted("outage", "N1", "13:10", "15:00"), 10),
        ({"kind": "curfew", "target": "DEN", "daily_start": "04:05", "daily_end": "06:00"}, 120),  # 7 hours behind
    ],
)
def test_a_slip_waits_out_closures_curfews_and_outages(slow, disruption, slip):
    assert slips(shuttle(disruptions=[disruption]))["A2"] == slip


def test_a_curfew_after_the_last_landing_that_a_plan_could_have_counts(slow):
    curfew = {"kind": "curfew", "target": "ORD", "daily_start": "07:05", "daily_end": "09:00"}  # 6 hours behind
    scenario = shuttle(disruptions=[curfew], end=at("11:01"))
    assert not scenario._day.closures["ORD"]
    assert slips(scenario)["A2"] == 120


def test_a_flight_that_slips_into_a_closure_with_no_end_is_cancelled(slow):
    flown = flightrec.simulate(shuttle(disruptions=[disrupted("closure", "DEN", "11:05")]), plan())
    assert (flown.cancelled, flown.expected_cost) == (1, 5000 + 100)
    assert column(flown.flights, "cancel_chance")["A2"] == 1


def test_an_aircraft_in_the_air_a_ferry_and_a_through_flight_have_turns_too(slow):
    assert slips(shuttle(start=at("09:00")), plan(A1=None, B1=None)) == {"B2": 10, "A2": 10}
    assert slips(shuttle({"A2": {"through_from": "A1", "through_turn": 35}}))["A2"] == 5
    routes = [{"origin": "ORD", "destination": "DEN", "minutes": 100}]
    ferried = plan(ferry("N2", "ORD", "DEN", "12:10"), A2={"tail": "N2", "departure": at("14:30")})
    assert slips(shuttle(ferries=routes, ferry_routes="listed"), ferried)["A2"] == 10 + 30 + 30


def test_a_plan_that_breaks_a_rule_is_flown_with_a_warning_unless_it_cannot_be_followed(slow):
    hasty = flightrec.simulate(shuttle(turn=60, trust_schedule=False), plan(A1="08:20"))
    assert column(hasty.flights, "expected_slip")["A2"] == 50
    assert "1 violation (turn 1)" in hasty.warnings[0]
    far_too_late = plan(A2="19:00")  # the model predicted no turn for that hour
    assert slips(shuttle(turn="predicted"), far_too_late)["A2"] == 0
    for broken, rule in ((plan(A1=None), "cover"), (plan(A1=CANCELLED), "chain")):
        with pytest.raises(flightrec.InputError, match=f"can be flown only(?s:.*){rule}"):
            flightrec.simulate(shuttle(), broken)


def test_a_day_with_nothing_to_fly_is_as_planned():
    grounded = flightrec.simulate(shuttle(), plan(**dict.fromkeys(SWAPPED, CANCELLED)))
    assert (grounded.expected_cost, grounded.on_time_rate, grounded.flights.num_rows) == (20_000, 0, 0)
    assert flightrec.simulate(shuttle(start=at("15:00")), plan()).on_time_rate == 1


def test_passengers_miss_a_connection_or_arrive_late(monkeypatch):
    use_spread(monkeypatch, 20)
    first = {"flight": "FIRST", "origin": "SEA", "destination": "DEN", "tail": "N1"}
    flights = [*hub.hub().flights.to_pylist(), first | {"departure": at("05:00"), "arrival": at("07:20")}]
    scenario = hub.hub(late=0).replace(flights=flights)
    missed = flightrec.simulate(scenario, hub.plan(IN="08:00"))  # IN slips 20, and the connection has 15 to spare
    assert (missed.missed_connections, missed.expected_cost) == (30, 200)
    (transfer,) = missed.transfers.drop_columns("departure").to_pylist()
    assert list(transfer.values()) == ["ORD", "IN", "OUT", 15, 30, 1]
    assert flightrec.simulate(scenario, hub.plan(IN="08:00", OUT="10:50")).missed_connections == 0
    ending = scenario.replace(itineraries=[{"itinerary": "local", "flight": "IN", "passengers": 7}])
    assert flightrec.simulate(ending, hub.plan(IN="08:00")).expected_cost == 200 + 7 * 20


@pytest.mark.parametrize(("limit", "broken"), [(45 + 180 + 10, 0), (45 + 180 + 9, 1)])
def test_a_duty_breaks_where_a_slip_takes_it_over_its_limit(monkeypatch, limit, broken):
    use_spread(monkeypatch, 50)
    scenario = out_and_back(("08:00", "09:00"), ("10:00", "11:00"), periods=[("00:00", limit)])
    flown = flightrec.simulate(scenario, flightrec.recover(scenario).plan)
    assert flown.broken_duties == flown.duties.num_rows == broken


def crewed(legs, **more):
    columns = ("flight", "origin", "destination", "tail", "departure", "arrival")
    flights = [dict(zip(columns, (*leg[:4], *map(at, leg[4:])), strict=True)) for leg in legs]
    pairings = [{"crew": "C1", "flight": flight["flight"]} for flight in flights]
    scenario = flightrec.Scenario(flights, pairings=pairings, start=at("06:00"), turn=20, **more)
    return flightrec.simulate(scenario, [flight | {"status": "flown"} for flight in flights], runs=2)


TWO_LEGS = [("F1", "ORD", "DEN", "N1", "08:00", "09:00"), ("F2", "DEN", "ORD", "N1", "09:30", "10:30")]


def test_a_flight_waits_for_a_crew_that_changes_aircraft(monkeypatch):
    use_spread(monkeypatch, 40)
    flown = crewed([*TWO_LEGS, ("F3", "ORD", "MSP", "N2", "11:20", "12:20")])
    assert column(flown.flights, "expected_slip") == {"F1": 0, "F2": 30, "F3": 20}
    assert column(flown.connections, "passed_on") == {"F2": 50}


@pytest.mark.parametrize(("rest", "broken"), [(600, 0), (601, 1)])
def test_a_duty_breaks_where_a_slip_cuts_into_the_rest_after_it(monkeypatch, rest, broken):
    use_spread(monkeypatch, 40)
    flown = crewed([*TWO_LEGS, ("F3", "ORD", "MSP", "N1", "22:00", "23:00")], crew={"rest_at_base": rest})
    assert flown.broken_duties == broken


def test_a_history_gives_each_flight_the_turns_of_its_type_and_airport():
    def mean_slip(airport, kind):
        legs = [("F1", "XXX", airport, "08:00", "09:00"), ("F2", airport, "LIS", "09:00", "10:00")]
        columns = ("flight", "origin", "destination", "departure", "arrival")
        flights = [dict(zip(columns, (*leg[:3], *map(at, leg[3:])), strict=True), tail="N1", type=kind) for leg in legs]
        flown = flightrec.simulate(flightrec.Scenario(flights, turn=0), flights, history=history)
        return column(flown.flights, "expected_slip")["F2"]

    history = invent_history(days=10)
    extra = 7.5  # the mean of the invented turns' random part
    assert mean_slip("FAO", "A320") == pytest.approx(30 + extra, abs=2)
    assert mean_slip("FAO", "A332") == pytest.approx(50 + extra, abs=2)
    assert mean_slip("MAD", "A332") > mean_slip("MAD", "B738") > mean_slip("MAD", "A320")


def test_a_history_is_read_by_its_own_settings():
    history = invent_history(days=2)
    odd = history.rename_columns({"actual_departure": "Went"})
    with pytest.raises(flightrec.InputError, match=r"actual_departure(?s:.*)history_settings"):
        slips(shuttle(), history=odd)
    named = slips(shuttle(), history=odd, history_settings={"columns": {"actual_departure": "Went"}})
    assert named == slips(shuttle(), history=history)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"runs": 0}, "no valid runs"),
        ({"runs": 10**9}, "too many"),
        ({"seed": 0.5}, "no valid seed"),
        ({"types": []}, "no history"),
        ({"history": invent_history(days=1, tails=2)}, "Too little history"),
        ({"history": [], "history_settings": {"timezone": 3}}, "timezone"),
        ({"history": [], "history_settings": {"colums": {}}}, "Did you mean.*columns"),
    ],
)
def test_a_bad_option_is_an_input_error(options, words):
    with pytest.raises(flightrec.InputError, match=words):
        flightrec.simulate(shuttle(), plan(), **options)


def test_a_later_simulation_replaces_an_earlier_ones_files(tmp_path):
    flightrec.simulate(hub.hub(), hub.HELD).write(tmp_path)
    assert (tmp_path / "simulated_transfers.csv").is_file()
    flown = flightrec.simulate(shuttle(), plan())
    flown.write(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {
        *("simulation.json", "simulated_flights.csv", "simulated_connections.csv")
    }
    assert json.loads((tmp_path / "simulation.json").read_text()) == flown.summary()
