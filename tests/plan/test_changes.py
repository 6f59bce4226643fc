from flightrec.formats.plan_reading import read_plan
from flightrec.plan.changes import list_changes
from tests.plan.shuttle import CANCELLED, at, ferry, plan, shuttle


def test_each_kind_of_change_is_named_and_a_renumbered_ferry_is_none():
    kept = ("N1", "ORD", "DEN", "15:00")
    announced = plan(ferry("N2", "ORD", "MSP", "14:00"), ferry(*kept, name="ferry-2"), B1=CANCELLED)
    scenario = shuttle(announced=announced, ferry_routes="flown")
    edits = {"A1": {"tail": "N2"}, "A2": {"tail": "N2", "departure": at("11:05")}, "B2": CANCELLED}
    new = read_plan(plan(ferry(*kept), ferry("N2", "ORD", "MSP", "14:30", name="ferry-2"), **edits), scenario._day)
    changes = list_changes(scenario._day, new, scenario.announced).to_pylist()
    assert [(row["flight"], row["change"]) for row in changes] == [
        ("A1", "swapped"),
        ("A2", "swapped and retimed"),
        ("B1", "reinstated"),
        ("B2", "cancelled"),
        ("ferry-2", "ferry added"),
        ("ferry-1", "ferry dropped"),
    ]
