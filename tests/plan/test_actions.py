from hypothesis import given
from hypothesis import strategies as st

from flightrec.api.check import turns_for
from flightrec.plan.actions import ACTIONS, actions_table, trace_plan
from flightrec.testing import FEATURES
from tests.plan.causes.days import SHUTTLES, day_of, disruption, plan_rows, planned
from tests.properties.examples import mixtures, valid_plans

HUB = """
    A1 DEN BOS 10:00 12:00 N1
    B1 DEN MIA 10:10 12:00 N2
    C1 DEN SEA 10:20 12:00 N3
    D1 DEN LAX 18:00 20:00 N4
"""


def list_actions(*planned_day):
    return actions_table(trace_plan(*planned_day).actions)


def listed(scenario, ferries=(), **changes):
    actions = list_actions(*planned(scenario, ferries, **changes))
    return [f"{action['time']:%H:%M} {action['action']}" for action in actions.to_pylist()]


def test_an_unchanged_plan_needs_no_action():
    assert list_actions(*planned(day_of())) == ACTIONS.empty_table()


def test_an_exchange_is_one_action():
    scenario = day_of(SHUTTLES, disruption("outage", "N1", "12:00", "15:00"))
    [action] = list_actions(*planned(scenario, A2="N2", A3="N2", B2="N1")).to_pylist()
    assert f"{action.pop('time'):%H:%M}" == "13:00"
    assert action == {
        "airport": "ORD",
        "kind": "swap",
        "flights": "A2, A3, B2",
        "tails": "N2, N1",
        "action": "At ORD, N2 and N1 exchange their remaining flights: N2 takes A2 and A3; N1 takes B2",
        "cause": "Because N1 would be 120 minutes late with A2 (N1 is out of service until 15:00).",
    }


def test_an_exchange_that_is_undone_later_is_not_of_the_remaining_flights():
    flights = """
        A1 DEN BOS 10:00 11:00 N1
        A2 BOS DEN 12:00 13:00 N1
        A3 DEN LAX 15:00 16:00 N1
        B1 DEN MIA 10:00 11:00 N2
        B2 MIA DEN 12:00 13:00 N2
        B3 DEN SEA 15:00 16:00 N2
    """
    assert listed(day_of(flights), A1="N2", A2="N2", B1="N1", B2="N1") == [
        "10:00 At DEN, N1 and N2 exchange flights: N1 takes B1 and B2; N2 takes A1 and A2"
    ]


def test_a_chain_of_takeovers_is_one_action_until_hours_pass():
    assert listed(day_of(HUB), A1="N2", B1="N3", C1="N4", D1="N1") == [
        "10:00 At DEN, N2 takes A1 from N1; N3 takes B1 from N2; N4 takes C1 from N3",
        "18:00 At DEN, N1 takes D1 from N4",
    ]


def test_a_delay_falls_due_when_the_flight_was_to_leave():
    assert listed(day_of(HUB), A1="13:00", B1="cancelled", C1="10:25") == [
        "10:00 Delay A1 (DEN–BOS) to 13:00",
        "10:10 Cancel B1 (DEN–MIA)",
        "10:20 Delay C1 (DEN–SEA) to 10:25",
    ]


def test_a_flight_with_no_tail_is_assigned_one():
    assert listed(day_of(HUB + "E1 BOS DEN 14:00 16:00"), E1="N1") == ["14:00 At BOS, N1 takes E1"]


def test_a_missed_maintenance_must_be_rebooked():
    scenario = day_of(HUB, disruption("maintenance", "N1", "14:00", "20:00", airport="DEN", value=120))
    [action] = list_actions(*planned(scenario)).to_pylist()
    assert action["action"] == "Rebook the maintenance of N1 at DEN"
    assert (
        action["cause"]
        == "N1 misses its maintenance, which needs it at DEN for 120 minutes in the time from 14:00 until 20:00."
    )


def test_actions_start_from_the_announced_plan():
    scenario = day_of(HUB, ferry_routes="flown")
    ferries = ["N2 DEN SEA 15:00", "N4 DEN BOS 16:00"]
    announced = plan_rows(scenario, ferries, A1="11:00", B1="cancelled", C1="10:50", D1="cancelled")
    assert listed(scenario.replace(announced=announced), ferries[1:], A1="11:00", D1="cancelled") == [
        "10:10 Reinstate B1 (DEN–MIA) at 10:10 on N2",
        "10:20 Bring C1 (DEN–SEA) forward to 10:20",
        "15:00 Cancel the ferry of N2 from DEN to SEA",
    ]


@given(st.data())
def test_the_actions_name_every_change_once_and_in_order(data):
    free = [name for name in FEATURES if name not in ("conflicts", "locks", "constraints", "announced")]
    scenario = data.draw(mixtures(free))
    plan = data.draw(valid_plans(scenario))
    actions = list_actions(scenario._day, plan, turns_for(scenario)).to_pylist()
    expected = []
    for row in plan.to_pylist():
        flight = scenario._day.open.get(row["flight"])
        if row["status"] != "flown":
            expected.append((row["flight"], {"cancelled": "cancel", "ferry": "ferry"}[row["status"]]))
            continue
        if row["tail"] != flight.tail:
            expected.append((flight.name, "swap"))
        if row["departure"].timestamp() > flight.departure * 60:
            expected.append((flight.name, "delay"))
    named = [(name, a["kind"].replace("assign", "swap")) for a in actions for name in a["flights"].split(", ") if name]
    assert sorted(named) == sorted(expected)
    assert [action["time"] for action in actions] == sorted(action["time"] for action in actions)
