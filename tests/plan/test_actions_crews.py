import flightrec
from flightrec.plan.actions import ACTIONS, CREW_KINDS
from flightrec.scenario.clocks import clock_text
from tests.plan.causes.crew_days import crew_day, crew_rows, reserve, traced
from tests.plan.causes.days import at, day_of, disruption, plan_rows

ALONE = {"C1": "A1 A2"}
CLOSED = disruption("closure", "ORD", "12:30", "14:30")
RELIEVED = {"C1": "A1 (A2)", "R1": "A2"}
LATE = {"A2": "14:30", "B2": "14:30"}


def calls(scenario, *arguments, **changes):
    actions = traced(scenario, *arguments, **changes).actions
    assert [action.time for action in actions] == sorted(action.time for action in actions)
    assert all(action.cause for action in actions)
    return [f"{clock_text(scenario._day, a.airport, a.time)} {a.action}" for a in actions if a.kind in CREW_KINDS]


def with_a_reserve():
    return crew_day(CLOSED, pairings=ALONE, crews=[reserve("ORD")])


def test_a_reserve_is_called_in_time_and_the_relieved_crew_is_told():
    assert calls(with_a_reserve(), RELIEVED, **LATE) == [
        "12:15 Call out reserve R1, to report at ORD at 13:45 for A2",
        "13:00 At ORD, crew R1 takes A2 from crew C1",
        "14:30 Deadhead crew C1 on A2 (ORD–DEN) at 14:30",
        "16:30 Find crew R1 a hotel at DEN, or a way to ORD, where it was to end",
    ]


def test_a_report_moves_only_for_a_crew_that_has_yet_to_come():
    held = disruption("delay", "A1", value=30)
    assert calls(crew_day(held), A1="10:30") == ["09:15 Tell crew C1 to report at DEN at 09:45 for A1, not at 09:15"]
    assert calls(crew_day(held, start=at("09:30")), A1="10:30") == []


def test_a_crew_with_nothing_left_to_fly_stays_at_home_unless_it_is_sick():
    gone = {"A1": "cancelled", "A2": "cancelled"}
    off = "10:00 Take crew C1 off A1 and A2"
    assert calls(crew_day(), **gone) == ["09:15 Tell crew C1 not to report at DEN at 09:15", off]
    assert calls(crew_day(disruption("crew_outage", "C1")), **gone) == [off]


def test_a_crew_is_sent_to_rest():
    scenario = crew_day(CLOSED, pairings=ALONE, crew={"rest": 300}, max_delay=400, end=at("23:00"))
    assert calls(scenario, A2="18:00", B2="14:30") == [
        "12:15 Tell crew C1 to rest, and then report at ORD at 17:15 for A2"
    ]


def test_a_deadhead_is_dropped_with_the_flight_that_it_led_to():
    scenario = crew_day(disruption("cancel", "A2"), pairings={"C1": "A1", "C3": "(A1) A2"})
    assert calls(scenario, {"C1": "A1"}, A2="cancelled")[1:] == [
        "10:00 Drop the deadhead of crew C3 on A1 (DEN–ORD)",
        "13:00 Take crew C3 off A2",
    ]
    actions = traced(scenario, {"C1": "A1"}, A2="cancelled").actions
    assert actions[1].cause.endswith("Traced to the cancellation of A2.")


def test_a_ferry_is_given_its_crew():
    scenario = crew_day(disruption("cancel", "A1"), pairings=ALONE, ferry_routes="flown")
    assert calls(scenario, {"C1": "ferry-1 A2"}, ["N1 DEN ORD 10:00"], A1="cancelled") == [
        "10:00 Take crew C1 off A1",
        "10:00 At DEN, crew C1 takes ferry-1",
    ]


def test_after_a_replan_only_what_is_new_is_told():
    first = with_a_reserve()
    in_force = {"plan": plan_rows(first, **LATE), "crew_plan": crew_rows(RELIEVED)}
    same = flightrec.replan(first, **in_force, start=at("12:20"))
    assert traced(same, {"C1": "(A2)", "R1": "A2"}, **LATE).actions == []
    longer = flightrec.replan(first, **in_force, start=at("12:20"), disruptions=[disruption("delay", "A2", value=120)])
    assert calls(longer, {"C1": "(A2)", "R1": "A2"}, A2="15:00", B2="14:30") == [
        "13:45 Tell crew R1 to report at ORD at 14:15 for A2, not at 13:45"
    ]


def test_only_a_day_with_crews_has_their_column():
    passengers = {"passengers": {"rebook": True}}
    plain = day_of(**passengers)
    assert flightrec.rebook(plain, plan_rows(plain, B2="15:10")).actions.schema == ACTIONS
    scenario = with_a_reserve().replace(**passengers)
    actions = flightrec.rebook(scenario, plan_rows(scenario, **LATE), crew_plan=crew_rows(RELIEVED)).actions
    assert actions.column_names == [*ACTIONS.names, "crews"]
    assert [(row["kind"], row["crews"]) for row in actions.to_pylist()] == [
        ("call_out", "R1"),
        ("delay", "C1, R1"),
        ("delay", ""),
        ("crew", "R1, C1"),
        ("deadhead", "C1"),
        ("left_away", "R1"),
    ]
