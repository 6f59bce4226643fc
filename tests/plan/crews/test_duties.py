"""Each limit on a crew's time, at the last minute that keeps it and the first that does not."""

import pytest

from tests.plan.crews.days import at, broken, crewed, judge, limit

OUT = "A ORD DEN 08:00 10:00 N1 X"
BACK = "B DEN ORD 11:00 13:00 N1 X"
BACK_ON_ANOTHER = "B DEN ORD 11:00 13:00 N2 X"
NEXT_MORNING = "B DEN ORD 30:00 32:00 N1 X"


def test_the_flight_duty_period_runs_from_report_to_arrival():
    day = crewed(OUT, BACK, duty_limits=[limit(360)])
    assert broken(day, B=15) == []
    assert broken(day, B=16) == [("flight_duty_period", "X", "B", 1)]
    assert judge(day, B=27).violations[0].message == "crew X on B exceeds its flight duty period of 360 minutes by 12"


def test_the_row_goes_by_the_report_on_the_crews_own_clock():
    limits = [limit(900), limit(300, report_from="01:30")]
    day = crewed(OUT, BACK, duty_limits=limits, cells={"X": {"timezone": "America/Chicago"}})
    assert broken(day, A=14) == []
    assert broken(day, A=15) == [("flight_duty_period", "X", "B", 30)]


def test_only_operated_legs_choose_the_row_and_only_they_must_land_in_time():
    limits = [limit(345), limit(344, legs=2)]
    assert broken(crewed(OUT, BACK, duty_limits=limits)) == [("flight_duty_period", "X", "B", 1)]
    assert broken(crewed("A ORD DEN 08:00 10:00 N1 X*", BACK, duty_limits=limits)) == []
    assert broken(crewed(OUT, "B DEN ORD 11:00 13:00 N1 X*", duty_limits=limits), B=200) == []


def test_flying_time_in_a_duty():
    assert broken(crewed(OUT, BACK, duty_limits=[limit(900, flight_minutes=240)])) == []
    assert broken(crewed(OUT, BACK, duty_limits=[limit(900, flight_minutes=239)])) == [("flying_time", "X", "B", 1)]


def test_the_longest_duty_counts_deadheads_and_the_release():
    day = crewed(OUT, "B DEN ORD 11:00 13:00 N1 X*", crew={"max_duty": 370})
    assert broken(day, B=10) == []
    assert broken(day, B=11) == [("max_duty", "X", "B", 1)]


@pytest.mark.parametrize(
    ("rules", "base", "rest"),
    [
        ({}, "ORD", 600),
        ({"rules": "easa"}, "ORD", 600),
        ({"rules": "easa"}, "DEN", 720),
        ({"rest": 100, "rest_as_long_as_duty": True}, "ORD", 180),
    ],
)
def test_a_whole_rest_ends_a_duty_and_a_minute_less_does_not(rules, base, rest):
    day = crewed(OUT, BACK, crew=rules, cells={"X": {"base": base}}, duty_limits=[limit(345)])
    assert broken(day, B=rest) == []
    first = judge(day, B=rest - 1).violations[0]
    assert (first.rule, first.minutes) == ("flight_duty_period", rest - 1)
    assert "1 minute short of a rest" in first.message


def test_changing_aircraft_takes_the_connection_time_and_staying_does_not():
    day = crewed(OUT, BACK_ON_ANOTHER)
    assert broken(day, A=20) == []
    assert broken(day, A=21) == [("crew_connection", "X", "B", 1)]
    assert broken(day, A=40, B="N1") == []


def test_a_planned_connection_is_trusted_if_it_has_any_time():
    tight = "B DEN ORD 10:25 12:25 N2 X"
    assert broken(crewed(OUT, tight)) == []
    assert broken(crewed(OUT, tight), A=1) == [("crew_connection", "X", "B", 1)]
    assert broken(crewed(OUT, tight, trust_schedule=False)) == [("crew_connection", "X", "B", 15)]
    assert broken(crewed(OUT, "B DEN ORD 10:00 12:00 N2 X")) == [("crew_connection", "X", "B", 40)]


def test_a_duty_reports_no_earlier_than_the_crew_is_available():
    day = crewed(OUT, cells={"X": {"available_from": at("07:30")}})
    assert broken(day, A=15) == []
    assert broken(day, A=14) == [("crew_report", "X", "A", 1)]


def test_a_reserve_needs_its_call_out_time():
    day = crewed(OUT, cells={"R": {"airport": "ORD"}})
    assert broken(day, {"A": "R"}, A=15) == []
    assert broken(day, {"A": "R"}, A=14) == [("crew_report", "R", "A", 1)]


def test_a_crew_that_has_not_reported_cannot_have_done_so_before_the_start():
    day = crewed(OUT, "C ORD BOS 15:00 17:00 N2 Y", start=at("07:30"))
    assert broken(day, {"A": "Y"}, A=15, C=None) == []
    assert broken(day, {"A": "Y"}, A=14, C=None) == [("crew_report", "Y", "A", 1)]


def test_a_crew_that_has_reported_stays_on_duty_or_rests_from_the_start():
    day = crewed(OUT, start=at("07:30"), duty_limits=[limit(200)])
    assert broken(day, A=35) == []
    assert broken(day, A=36) == [("flight_duty_period", "X", "A", 1)]
    assert broken(day, A=614) == [("flight_duty_period", "X", "A", 579)]
    assert broken(day, A=615) == []


def test_a_crew_that_has_reported_leaves_no_sooner_than_it_would_have():
    day = crewed(OUT, "C ORD BOS 07:50 09:00 N2 Y", start=at("07:30"))
    assert broken(day, {"C": "X"}, A=None, C=10) == []
    assert broken(day, {"C": "X"}, A=None, C=9) == [("crew_report", "X", "C", 1)]


def test_a_cancelled_leg_before_the_start_still_began_the_duty():
    lines = (OUT, "C ORD BOS 12:00 14:00 N2 X")
    day = crewed(*lines, start=at("11:00"), duty_limits=[limit(410)]).disrupt("cancel", "A")
    assert broken(day, C=5) == []
    assert broken(day, C=6) == [("flight_duty_period", "X", "C", 1)]
    assert broken(day, C=539) != []
    assert broken(day, C=540) == []  # released at 10:15, as if it had flown


def test_time_on_duty_with_no_leg_counts():
    cells = {"X": {"reported": at("05:00")}}
    assert broken(crewed(OUT, cells=cells, duty_limits=[limit(299)])) == [("flight_duty_period", "X", "A", 1)]


def test_past_legs_count_and_are_never_a_fault():
    day = crewed(OUT, BACK, start=at("10:30"), duty_limits=[limit(900, flight_minutes=239)])
    assert broken(day) == [("flying_time", "X", "B", 1)]
    assert broken(day.replace(crew={"max_duty": 100}), B=None) == []


def test_the_latest_release():
    day = crewed(OUT, cells={"X": {"available_until": at("10:30")}})
    assert broken(day, A=15) == []
    assert broken(day, A=16) == [("crew_available", "X", "A", 1)]


def test_an_outage_may_touch_a_leg():
    day = crewed(OUT).disrupt("crew_outage", "X", start=at("10:00"), end=at("11:00"))
    assert broken(day) == broken(day, A=180) == []
    assert broken(day, A=1) == broken(day, A=179) == [("crew_outage", "X", "A", 1)]


def test_the_minutes_left_add_up_over_duties_from_the_start():
    def left(**cells):
        return broken(crewed(OUT, NEXT_MORNING, cells={"X": cells}, start=at("07:30")))

    assert left(flight_minutes_left=240, duty_minutes_left=165 + 180) == []
    assert left(flight_minutes_left=239) == [("flight_minutes_left", "X", "B", 1)]
    assert left(duty_minutes_left=165 + 179) == [("duty_minutes_left", "X", "B", 1)]


def test_a_crew_stays_legal_for_its_legs_after_the_end():
    day = crewed(OUT, "B DEN ORD 22:00 24:00 N2 X", end=at("20:00"), crew={"max_duty": 2000})
    assert broken(day, A=60) == []
    assert [(rule, flight) for rule, _, flight, _ in broken(day, A=61)] == [("flight_duty_period", "B")]
    assert broken(day, A=None) == []
    free = day.replace(crews=[{"crew": "X", "available_until": at("23:00")}])
    assert broken(free, A=61) == []


def test_a_leg_after_the_end_needs_the_connection_time_on_any_aircraft():
    day = crewed(OUT, BACK, end=at("10:30"))
    assert broken(day, A=20) == []
    assert broken(day, A=21) == [("crew_connection", "X", "B", 1)]


def test_later_legs_that_are_illegal_alone_ask_only_for_a_rest():
    day = crewed(OUT, "B DEN ORD 22:00 28:00 N2 X", end=at("20:00"), duty_limits=[limit(300)])
    assert broken(day, A=60) == []
    assert broken(day, A=61) == [("crew_rest", "X", "B", 1)]


def test_a_duty_that_needs_a_third_pilot_is_named_and_stays_with_its_crew():
    cells = {"R": {"airport": "ORD", "timezone": "UTC"}}
    day = crewed("A ORD DEN 09:00 10:00 N1 X", "B DEN NRT 11:00 23:00 N1 X", cells=cells)
    assert [w for w in day.warnings if "dut" in w] == [
        "these planned duties need a third pilot, so they stay with their crews and their length is not checked: "
        "X (A, B)"
    ]
    assert broken(day, B=300) == []
    assert broken(day, {"A": "R"}, B=None) == [("third_pilot", "R", "A", None)]


def test_a_duty_that_is_illegal_as_scheduled_is_a_warning():
    (warning,) = crewed(OUT, BACK, duty_limits=[limit(344)]).warnings
    assert warning.endswith("will be repaired: crew X on B exceeds its flight duty period of 344 minutes by 1")
    legal = crewed(OUT, BACK, duty_limits=[limit(345)], start=at("07:30"))
    assert legal.disrupt("delay", "B", value=200).disrupt("crew_outage", "X").warnings == ()
