"""The records that the crews' tables become."""

import pickle
from datetime import datetime

import pytest

from flightrec.scenario.day import FOREVER, unix_minute
from flightrec.scenario.settings import CrewRules


def at(time, day=2):
    return unix_minute(datetime.fromisoformat(f"2026-03-{day:02}T{time}Z"))


def test_pairings_alone_give_every_default(folder):
    crews = folder.crews(crews=None)
    crew = crews.by_name["B"]
    assert crews.operator == {"ZZ1": "A", "ZZ2": "A", "ZZ3": "B", "ZZ4": "B"}
    assert (crew.types, crew.base, str(crew.clock), crew.end_airport) == ({"A320"}, "ORD", "America/Chicago", "BOS")
    assert crew.available_until == crew.flight_minutes_left == crew.duty_minutes_left == FOREVER
    assert not folder.warnings(crews=None)


def test_a_reserve_stands_at_its_base_and_waits_for_the_call(folder):
    reserve = folder.crews({"crew": {"call_out": "2:00"}}).by_name["R"]
    assert reserve.is_reserve
    assert (reserve.types, reserve.airport, reserve.end_airport) == ({"A319", "A320"}, "ORD", "ORD")
    assert reserve.available_from == at("15:00")
    later = folder.crews(crews="crew,type,airport,available_from\nR,a320,kord,18:00").by_name["R"]
    assert (later.types, later.base, later.available_from) == ({"A320"}, "ORD", at("18:00"))


@pytest.mark.parametrize("cell", ["A319|E175", "a319 | e175", "A319/E175", '"E175, A319"'])
def test_a_crew_may_be_rated_on_several_types(folder, cell):
    assert folder.crews(crews=f"crew,type,base\nR,{cell},ORD").by_name["R"].types == {"A319", "E175"}


def test_past_legs_move_a_crew_and_dropped_ones_do_not(folder):
    crews = folder.crews({"start": "15:30"})
    assert (crews.by_name["A"].first_airport, crews.by_name["A"].airport) == ("BOS", "ORD")
    assert "ZZ1" not in crews.operator
    crew = folder.crews({"start": "16:30"}, disruptions="kind,target\ncancel,ZZ2").by_name["A"]
    assert ([leg.flight for leg in crew.planned], crew.airport, crew.end_airport) == (["ZZ1", "ZZ2"], "ORD", "ORD")


def test_a_flight_that_follows_an_open_one_on_its_crew_is_open(folder):
    files = {"pairings": "crew,flight\nA,ZZ1\nA,ZZ5", "crews": None, "disruptions": "kind,target,value\ndelay,ZZ1,280"}
    assert "ZZ5" in folder.read({"start": "17:30"}, **files)._day.open
    assert "ZZ5" not in folder.read({"start": "17:30"}, **files | {"pairings": None})._day.open
    reported = folder.files["flights"].replace("tail", "tail,status").replace("N1", "N1,").replace("N2", "N2,departed")
    assert "ZZ5" not in folder.read({"start": "17:30"}, flights=reported, **files)._day.open


def test_that_holds_where_a_crew_was_told_another_order(folder):
    pairings = "crew,flight,departure\nA,ZZ3,\nA,ZZ5,2026-03-02T22:00Z"
    assert set(folder.read({"start": "17:30"}, pairings=pairings, crews=None)._day.open) == {"ZZ3", "ZZ4", "ZZ5"}


def test_legs_after_the_end_count_until_the_next_rest(folder):
    flights = folder.files["flights"] + "\nZZ6,BOS,ORD,2026-03-03 13:00,2026-03-03 15:00,N1"
    files = {"flights": flights, "pairings": folder.files["pairings"] + "\nB,ZZ6,operate"}
    crew = folder.crews({"end": "18:30"}, **files).by_name["B"]
    assert ([leg.flight for leg in crew.later], crew.end_airport) == (["ZZ3", "ZZ4"], "DEN")
    assert not folder.crews({"end": "18:30"}, crews="crew,available_until\nB,23:00", **files).by_name["B"].later


def test_outages_and_a_duty_without_legs(folder):
    scenario = folder.read(crews="crew,reported,released\nA,11:00,\nB,09:00,10:00")
    crews = scenario.disrupt("sick", "a").disrupt("crew_outage", "B", start="14:00", end="17:00")._day.crews.by_name
    assert (crews["A"].outages, crews["B"].outages) == ([(at("13:00"), FOREVER)], [(at("14:00"), at("17:00"))])
    assert (crews["A"].waited, crews["B"].waited) == ((at("11:00"), at("13:00")), (at("09:00"), at("10:00")))


@pytest.mark.parametrize(
    ("rules", "rest"),
    [
        ({}, (600, 600, False)),
        ({"rules": "EASA"}, (600, 720, True)),
        ({"rules": "FAR 117", "rest": "9:00"}, (540, 600, False)),
        (CrewRules(rules="easa", rest_as_long_as_duty=False), (600, 720, False)),
    ],
)
def test_rest_is_the_presets_unless_it_is_set(folder, rules, rest):
    crews = folder.crews({"crew": rules})
    assert (crews.rest, crews.rest_at_base, crews.rest_as_long_as_duty) == rest


def test_replace_changes_only_what_it_names(folder):
    scenario = folder.read({"crew": {"rules": "easa"}, "costs": {"deadhead": 5}}).replace(crew={"report": 60})
    assert scenario.settings.crew == CrewRules(rules="easa", report=60)
    assert scenario.replace(crew=None).settings.crew == CrewRules()
    assert scenario.replace(pairings=None)._day.crews is None
    assert pickle.loads(pickle.dumps(scenario))._day.crews.operator == scenario._day.crews.operator
