import pickle

import pyarrow as pa
import pytest

from flightrec import check
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan
from flightrec.plan.verdict import COST_KINDS, RULES
from flightrec.scenario.schema import SCHEMAS
from tests.plan.shuttle import CANCELLED, SWAPPED, at, disrupted, ferry, plan, shuttle

FAMILY = {"N1": {"family": "Airbus", "seats": 180}, "N2": {"type": "A319", "family": "Airbus", "seats": 140}}
FERRIES = {"ferry_routes": "listed", "ferries": [{"origin": "ORD", "destination": "DEN", "minutes": 110}]}
FEW_CANCELLATIONS = [{"constraint": "few", "flight": f, "measure": "cancelled", "at_most": 1} for f in ("B1", "B2")]


def under(*row, **cells):
    return {"disruptions": [disrupted(*row, **cells)]}


# The rule, the scenario, a plan that only just keeps the rule, and one that breaks it and no other.
EDGES = [
    ("cover", {}, plan(), plan(A2=None)),
    ("cover", {}, plan(), plan({"flight": "A2", "status": "cancelled"})),
    ("cover", {}, plan(), plan({"flight": "Z9", "status": "cancelled"})),
    ("not_open", {"start": at("08:10")}, plan(), plan(A1="08:15")),
    ("not_open", {"end": at("10:45")}, plan(), plan(A2=CANCELLED)),
    ("tail", {}, plan(), plan(A2={"tail": "N9"})),
    ("tail", {}, plan(), plan(A2={"tail": None})),
    ("type", {"cells": {"N2": {"type": "A319"}}}, plan(), plan(**SWAPPED)),
    ("airports", {}, plan(A2={"destination": "ORD"}), plan(A2={"destination": "MSP"})),
    ("block_time", {}, plan(A2={"arrival": at("13:00")}), plan(A2={"arrival": at("12:59")})),
    ("too_early", {}, plan(), plan(A1="07:59")),
    ("too_early", {"start": at("08:10"), "cells": {"A1": {"status": "scheduled"}}}, plan(A1="08:10"), plan(A1="08:09")),
    ("too_late", {"cells": {"A2": {"max_delay": 30}}}, plan(A2="11:30"), plan(A2="11:31")),
    ("too_late", {"end": at("12:00")}, plan(A2="11:59"), plan(A2="12:00")),
    ("chain", {}, plan(A2=CANCELLED), plan(A1=CANCELLED)),
    ("available", {"cells": {"N1": {"available_from": at("08:10")}}}, plan(A1="08:10"), plan(A1="08:09")),
    ("available", {"cells": {"N1": {"available_until": at("13:10")}}}, plan(A2="11:10"), plan(A2="11:11")),
    ("turn", {}, plan(A1="08:20"), plan(A1="08:21")),
    ("turn", {"turn": 90}, plan(), plan(A1="08:01")),
    ("turn", {"turn": 61, "trust_schedule": False}, plan(A2="11:01", B2="10:31"), plan(A2="11:01")),
    ("turn", {"turns": [{"hour": 11, "minutes": 55}]}, plan(A1="08:05"), plan(A1="08:06")),
    (
        "turn",
        {"turns": [{"hour": 4, "minutes": 55}], "timezone": "local"},  # 11:00 UTC in Denver
        plan(A1="08:05"),
        plan(A1="08:06"),
    ),
    (
        "turn",
        {"turns": [{"flight": "A2", "minutes": 10}, {"airport": "DEN", "type": "A320", "hour": 11, "minutes": 55}]},
        plan(A1="08:50"),
        plan(A1="08:51"),
    ),
    ("turn", {"cells": {"A2": {"through_from": "A1", "through_turn": 15}}}, plan(A1="08:45"), plan(A1="08:46")),
    ("turn", {"start": at("09:00"), "cells": {"A1": {"actual_arrival": at("10:30")}}}, plan(A2="11:10"), plan()),
    ("turn", FERRIES, plan(ferry("N2", "ORD", "DEN", "12:10")), plan(ferry("N2", "ORD", "DEN", "12:09"))),
    ("closure", under("closure", "DEN", "11:00", "11:30"), plan(A2="11:30"), plan(A2="11:29")),
    ("closure", under("closure", "ORD", "13:01", "14:00"), plan(), plan(A2="11:01")),
    ("closure", under("curfew", "DEN", daily_start="04:10", daily_end="06:00"), plan(A2="11:09"), plan(A2="11:10")),
    ("outage", under("outage", "N1", "10:00", "11:00"), plan(), plan(A1="08:01")),
    ("held", under("delay", "A2", value=20), plan(A2="11:20"), plan(A2="11:19")),
    ("must_cancel", under("cancel", "A2"), plan(A2=CANCELLED), plan()),
    ("airport_limit", under("departure_limit", "ORD", "08:00", value=1, period=40), plan(B1="08:40"), plan(B1="08:39")),
    ("airport_limit", under("arrival_limit", "ORD", "11:00", value=1, period=120), plan(), plan(B2="12:00")),
    (
        "airport_limit",
        under("movement_limit", "DEN", "10:00", value=1, period=70) | {"start": at("09:00")},  # A1 is past, and counts
        plan(A2="11:10"),
        plan(),
    ),
    ("max_swaps", {"max_swaps": 2}, plan(**SWAPPED | {"B1": CANCELLED, "B2": CANCELLED}), plan(**SWAPPED)),
    ("restriction", {"restrictions": [{"tail": "N2", "airport": "DEN"}]}, plan(), plan(**SWAPPED)),
    ("range", {"cells": {"N2": {"range": 60}}}, plan(), plan(**SWAPPED)),
    (
        "through",
        {"cells": {"A2": {"through_from": "A1"}}, **FERRIES},
        plan(),
        plan(ferry("N1", "ORD", "DEN", "08:00"), A1=CANCELLED),
    ),
    ("ferry", {}, plan(), plan(ferry("N2", "ORD", "DEN", "14:00"))),
    ("ferry", FERRIES, plan(ferry("N2", "ORD", "DEN", "14:00")), plan(ferry("N2", "ORD", "MSP", "14:00"))),
    ("lock", {"locks": [{"flight": "A2"}]}, plan(A2="11:30"), plan(A2=CANCELLED)),
    ("lock", {"locks": [{"flight": "A2", "tail": "N1"}]}, plan(), plan(**SWAPPED)),
    ("lock", {"locks": [{"flight": "A2", "departure": at("11:10")}]}, plan(A2="11:10"), plan(A2="11:11")),
    ("constraint", {"constraints": FEW_CANCELLATIONS}, plan(B2=CANCELLED), plan(B1=CANCELLED, B2=CANCELLED)),
    ("parking_limit", under("parking_limit", "DEN", "09:00", "10:10", value=0), plan(A1="08:10"), plan(A1="08:09")),
    ("parking_limit", under("parking_limit", "DEN", "11:00", value=0), plan(), plan(A2="11:01")),
    (
        "flying_limit",
        under("maintenance", "N1", airport="DEN", value=70, flight_minutes=120),
        plan(A2="11:10"),
        plan(A2="11:09"),
    ),
]


@pytest.mark.parametrize(("rule", "scenario", "kept", "broken"), EDGES, ids=[edge[0] for edge in EDGES])
def test_a_rule_holds_up_to_its_edge_and_no_further(rule, scenario, kept, broken):
    scenario = shuttle(**scenario)
    assert check(scenario, kept).violations == ()
    assert {violation.rule for violation in check(scenario, broken).violations} == {rule}


def test_every_rule_has_an_edge():
    """The passengers' rules have theirs in passengers/test_checker.py."""
    of_aircraft = list(RULES)[: list(RULES).index("booking")]  # passengers' and crews' have folders of their own
    assert {edge[0] for edge in EDGES} == set(of_aircraft)


STAY = under("maintenance", "N1", "09:00", "12:00", airport="DEN", value=90)
COSTS = [
    ({}, plan(), {}),
    ({"cells": {"A2": {"delay_cost": 2}}}, plan(A1="08:10", A2="11:20"), {"delay": 140}),
    ({}, plan(B1=CANCELLED, B2=CANCELLED), {"cancel": 10_000}),
    ({}, plan(**SWAPPED), {"swap": 400}),
    ({"cells": {"B1": {"tail": None}, "B2": {"tail": None}, "N2": {"airport": "ORD"}}}, plan(**SWAPPED), {"swap": 200}),
    ({"costs": {"position": 7}}, plan(A2=CANCELLED), {"cancel": 5000, "imbalance": 10_000, "position": 7}),
    (STAY, plan(A2="11:29"), {"delay": 290, "maintenance": 1_000_000}),
    (STAY, plan(A2="11:30"), {"delay": 300}),
    (STAY | {"start": at("10:45")}, plan(A2="11:30"), {"delay": 300}),
    (
        {"cells": FAMILY | {"A1": {"passengers": 150}, "A2": {"passengers": 200}}},
        plan(**SWAPPED),
        {"swap": 400, "type_change": 2000, "spill": (10 + 40) * 200},
    ),
    (
        {"cells": {"A2": {"passengers": 100}}, "costs": {"passenger_delay": 0.5}},
        plan(A2="11:10"),
        {"delay": 10 * (10 + 50)},
    ),
    (
        {"costs": {"late": 30, "delay": 0, "cancel": 0}},
        plan(A1="08:15", A2="11:16", B1=CANCELLED, B2=CANCELLED),
        {"late": 90},
    ),
    (
        FERRIES | {"costs": {"ferry_minute": 2, "imbalance": 0}},
        plan(ferry("N2", "ORD", "DEN", "14:00")),
        {"ferry": 3220},
    ),
    (
        {"announced": plan(A2="11:10", B1=CANCELLED, B2=CANCELLED), "costs": {"change": 3, "imbalance": 0}},
        plan(B2=CANCELLED),
        {"cancel": 5000, "change": 6},
    ),
]


@pytest.mark.parametrize(("scenario", "rows", "costs"), COSTS, ids=["+".join(case[2]) for case in COSTS])
def test_costs_by_kind(scenario, rows, costs):
    verdict = check(shuttle(**scenario), rows)
    assert verdict.valid
    assert verdict.costs == dict.fromkeys(COST_KINDS, 0) | costs
    assert verdict.cost == sum(costs.values())


def test_a_violation_names_the_flight_the_tail_and_the_times_on_the_scenarios_clock():
    verdict = check(shuttle(timezone="America/Denver"), plan(A1="08:30"))
    (violation,) = verdict.violations
    assert (violation.flight, violation.tail) == ("A2", "N1")
    assert str(violation) == "turn: A2 on N1 leaves DEN at 04:00, 30 minutes after A1 lands, but its turn takes 40"
    assert pickle.loads(pickle.dumps(verdict)) == verdict


def test_past_flights_over_a_limit_are_no_fault_of_the_plan():
    scenario = shuttle(start=at("09:00"), **under("departure_limit", "ORD", "08:00", value=0, period=120))
    assert check(scenario, plan()).valid


def test_given_turns_replace_the_scenarios_table():
    scenario = shuttle(turns=[{"flight": "A2", "minutes": 55}])
    assert not check(scenario, plan(A1="08:30")).valid
    assert check(scenario, plan(A1="08:30"), turns=[{"airport": "DEN", "minutes": 30}]).valid


def test_a_turn_that_no_row_gives_is_not_taken_on_trust():
    day = shuttle()._day
    verdict = check_plan(day, read_plan(plan(A1="08:01"), day), pa.Table.from_pylist([], SCHEMAS["turns"]))
    assert [violation.rule for violation in verdict.violations] == ["turn"]
