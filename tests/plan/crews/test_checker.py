"""Who is on which leg, what that costs, and the seats that deadheads take."""

import pytest

import flightrec
from flightrec import InputError
from tests.plan.crews.days import at, broken, crew_plan, crewed, judge, plan

LINES = ("A ORD DEN 09:00 11:00 N1 X", "B DEN ORD 12:00 14:00 N1 X", "C ORD BOS 15:00 17:00 N2")
RESERVE = {"R": {"airport": "ORD"}}


def rules(*arguments, **edits):
    return [rule for rule, *_ in broken(*arguments, **edits)]


@pytest.mark.parametrize(
    ("crews", "text"),
    [
        ({"A": "X"}, "B flies with no crew"),
        ({"A": "X R", "B": "X"}, "A has 2 operating crews: R, X"),
        ({"A": "X", "B": "X", "C": "R"}, "`pairings` gives it no crew"),
        ({"A": "X Q*", "B": "X"}, "crew Q is no crew of the scenario"),
        ({"A": "X X*", "B": "X"}, "listed twice"),
        ({"A": "X", "B": "X", "Z": "R*"}, "no flight of the scenario"),
    ],
)
def test_a_flight_has_one_crew_if_it_needs_one(crews, text):
    (violation,) = judge(crewed(*LINES, cells=RESERVE), crews).violations
    assert violation.rule == "crew_cover"
    assert text in violation.message


def test_nobody_is_on_a_flight_that_is_cancelled_or_past():
    assert rules(crewed(*LINES), {"A": "X", "B": "X"}, B=None) == ["crew_cover"]
    assert rules(crewed(*LINES, start=at("10:00")), {"A": "X", "B": "X"}) == ["crew_cover"]


def test_cancelling_everything_is_valid():
    assert broken(crewed(*LINES), A=None, B=None, C=None) == []


def test_a_crews_legs_chain():
    assert broken(crewed(*LINES, cells=RESERVE), {"A": "X", "B": "R"}) == [("crew_chain", "R", "B", None)]


def test_a_rating_is_for_the_aircraft_that_flies():
    fleet = [{"tail": tail, "type": kind, "family": "A32S"} for tail, kind in (("N1", "A319"), ("N2", "A320"))]
    assert broken(crewed(*LINES, aircraft=fleet), A="N2", B=None, C=None) == [("crew_rating", "X", "A", None)]
    assert broken(crewed(*LINES, aircraft=fleet, cells={"X": {"type": "A32S"}}), A="N2", B=None, C=None) == []


def test_the_four_costs():
    day = crewed(*LINES, cells=RESERVE, costs={"crew_change": 1, "deadhead": 10, "reserve": 100, "crew_position": 1000})
    verdict = judge(day, {"A": "R X*", "B": "R"})
    assert verdict.valid
    assert [verdict.costs[kind] for kind in ("crew_change", "deadhead", "reserve", "crew_position")] == [
        2,
        10,
        100,
        1000,
    ]
    assert judge(crewed("A ORD DEN 09:00 11:00 N1 X Y*")).cost == 0


def test_a_ferry_needs_a_crew_and_carries_no_other():
    day = crewed(*LINES, cells=RESERVE, ferry_routes="flown")
    ferry = {"flight": "up", "status": "ferry", "tail": "N1", "origin": "ORD", "destination": "DEN"}
    ferries = [ferry | {"departure": at("09:00")}]
    verdict = judge(day, {"up": "X", "B": "X"}, ferries, A=None)
    assert (verdict.valid, verdict.costs["crew_change"]) == (True, 0)
    assert rules(day, {"C": "R*"}, ferries, A=None, B=None) == ["crew_cover"]
    assert rules(day, {"up": "R X*", "B": "X"}, ferries, A=None) == ["crew_cover"]
    back = ferry | {"origin": "DEN", "destination": "ORD", "departure": at("12:00")}
    assert "shares its name" in judge(day, {"up": "X"}, [*ferries, back], A=None, B=None).violations[0].message


def booked(*seats):
    """A is full. Its first cabin is J."""
    cabins = [{"tail": "N1", "cabin": cabin, "seats": count} for cabin, count in zip("JY", seats, strict=True)]
    bookings = [{"itinerary": r["cabin"], "flight": "A", "cabin": r["cabin"], "passengers": r["seats"]} for r in cabins]
    return crewed(LINES[0], cells=RESERVE, cabins=cabins, itineraries=bookings)


@pytest.mark.parametrize(("seats", "stranded"), [((4, 10), {"Y": 2}), ((4, 1), {"J": 1, "Y": 1})])
def test_a_deadheading_crew_takes_two_seats_from_the_lowest_cabin_up(seats, stranded):
    day = booked(*seats)
    riding = crew_plan(A="X R*")
    result = flightrec.rebook(day, plan(day), crew_plan=riding, threads=1)
    rows = result.passenger_plan.to_pylist()
    assert {row["itinerary"]: row["passengers"] for row in rows if row["status"] == "stranded"} == stranded
    assert result.cost == flightrec.check(day, plan(day), crew_plan=riding).cost == 2000 + 300 + 1000 + 3000
    everyone = flightrec.rebook(day, plan(day), threads=1).passenger_plan
    verdict = flightrec.check(day, plan(day), crew_plan=riding, passenger_plan=everyone)
    assert {violation.rule for violation in verdict.violations} == {"seats"}


def test_crews_cannot_take_more_seats_than_there_are():
    def on(seats):
        day = crewed(LINES[0], cells=RESERVE, aircraft=[{"tail": "N1", "seats": seats}], passengers={"rebook": True})
        return rules(day, {"A": "X R*"})

    assert on(2) == on(None) == []
    assert on(1) == ["seats"]


def test_rebooking_refuses_crews_that_break_a_rule():
    day = booked(4, 10).disrupt("crew_outage", "X")
    with pytest.raises(InputError, match=r"(?s)No crew plan is given.*crew_outage: crew X on A"):
        flightrec.rebook(day, plan(day))
