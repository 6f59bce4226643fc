"""Errors and warnings about crews."""

import pytest


def files_of(table, text):
    return {table: text.replace("|", "\n")} | ({"crews": None} if table == "pairings" else {})


@pytest.mark.parametrize(
    ("table", "text", "fault"),
    [
        ("pairings", "crew,flight|A,ZZ11", 'row 2, column flight: "ZZ11" is not a known flight. Did you mean "ZZ1"?'),
        ("pairings", "crew,flight|A,ZZ1|B,ZZ1", 'row 3, column flight: "ZZ1" is already operated by A, in row 2'),
        ("pairings", "crew,flight|A,ZZ1|,ZZ1", '"ZZ1" is already operated by A'),
        ("pairings", "crew,flight,role|A,ZZ1,|a,zz1,DH", '"ZZ1" is already a leg of A, in row 2'),
        ("pairings", "crew,flight,role|,ZZ1,DH", "column crew: is blank, but a deadhead needs one"),
        ("pairings", "crew,flight,role|A,ZZ1,CPT", '"CPT" is not one of operate, deadhead'),
        ("pairings", "crew,flight,DH|A,ZZ1,maybe", '"maybe" does not say whether the crew deadheads'),
        ("pairings", "Pilots,flight|A,ZZ1", "column crew: is missing"),
        ("pairings", "crew,flight|A,", "column flight: is blank"),
        ("pairings", "crew,flight,Flight 2|A,ZZ1,ZZ2", "seems to hold further legs"),
        ("pairings", "crew,flight,date|A,ZZ1,2026-03-05", "does not leave on 2026-03-05"),
        ("pairings", "crew,flight,origin|A,ZZ1,DEN", '"DEN" is not where ZZ1 leaves from, which is BOS'),
        ("pairings", "crew,flight,departure|A,ZZ1,soon", 'column departure: "soon" is not a time'),
        ("crews", "crew,type|A,A32O", 'column type: "A32O" is not a known type or family. Did you mean "A320"?'),
        ("crews", "crew,type|A,B777", "Use one of A319, A320, Airbus, E175"),
        ("crews", "crew,timezone|A,America/Chicgo", 'is not a time zone. Did you mean "America/Chicago"?'),
        ("crews", "crew,base|A,BOSTON", 'column base: "BOSTON" is not a known airport. Did you mean "BOS"?'),
        ("crews", "crew,end_airport|A,QQ1", 'column end_airport: "QQ1" is not a known airport'),
        ("crews", "crew,type|R,A320", "column airport: is blank, but R is a reserve"),
        ("crews", "crew,base|R,ORD", "column type: is blank, but R is a reserve"),
        ("crews", "crew|A|A", 'row 3, column crew: "A" is a duplicate of row 2'),
        ("crews", "crew,flight_minutes_left|A,-5", "is negative"),
        ("crews", "crew,available_from,available_until|A,2026-03-02 12:00,2026-03-02 11:00", "is not after"),
        ("crews", "crew,reported|A,14:00", "is after the start of recovery"),
        ("crews", "crew,released|A,12:00", "column reported: is blank, but released is given"),
        ("crews", "crew,reported,released|A,12:00,2026-03-02 11:00", "is before it reported"),
        ("disruptions", "kind,target|crew_outage,AA", '"AA" is not a known crew. Did you mean "A"?'),
        ("disruptions", "kind,target|outage,A", "the kind is crew_outage"),
    ],
)
def test_a_fault_is_named_once(folder, table, text, fault):
    [found] = folder.faults(**files_of(table, text))
    assert found.startswith(f"{table}.csv, row ")
    assert fault in found


def test_an_outage_of_a_crew_needs_crews(folder):
    [found] = folder.faults(pairings=None, crews=None, disruptions="kind,target\nsick,A")
    assert "There are no crews" in found


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"crew": {"rules": "faa"}}, 'crew.rules = "faa" is not one of far117, easa'),
        ({"crew": {"report": -1}}, "is negative"),
        ({"crew": {"rest": 0}}, "is less than 1"),
        ({"crew": {"callout": 5}}, 'Did you mean "call_out"?'),
        ({"crew": {"deadhead": 5}}, "It belongs under [costs]"),
        ({"rest": 600}, "It belongs under [crew]"),
        ({"crew": [{"crew": "A"}]}, "Crews go in `crews` and `pairings`"),
    ],
)
def test_bad_settings(folder, settings, fault):
    [found] = folder.faults(settings)
    assert fault in found


@pytest.mark.parametrize(
    ("table", "text", "warning"),
    [
        (
            "pairings",
            "crew,flight|A,ZZ1|A,ZZ3",
            "the pairing of A does not chain: ZZ1 lands at ORD, but ZZ3 leaves DEN",
        ),
        ("pairings", "crew,flight,departure|A,ZZ1,14:30|A,ZZ2,16:10", "ZZ2 leaves before ZZ1 lands"),
        ("pairings", "crew,flight|A,ZZ1|A,ZZ2", "though others of their type need one: ZZ3, ZZ4"),
        ("pairings", "crew,flight,Remark|A,ZZ1,DH", 'column "Remark" is not used, but holds "DH"'),
        ("pairings", "crew,flight,Deadhead Leg|A,ZZ1,Y", "may tell of deadheads"),
        ("pairings", "crew,flight,departure|A,ZZ1,07:30", "over an hour before the schedule's"),
        ("pairings", "crew,flight", "pairings.csv has no rows"),
        ("crews", "crew,airport|A,ORD|B,", "it starts at ORD, but ZZ1 leaves BOS"),
        ("crews", "crew,type|A,A319|B,Airbus", "not rated on: A on ZZ1 (A320), A on ZZ2 (A320)"),
        ("crews", "crew,base|A,BOS", "not in the `crews` table: B"),
        ("crews", "crew,type,base|A-,A320,BOS", "the first of each is a reserve: A- and A"),
        ("crews", "crew,base|A,SEA|B,ORD", "at airports that have no flight: SEA"),
        ("crews", "crew,Status|A,Sick|B,OK", "say so with --sick"),
        ("crews", "crew,28-day limit|A,12|B,40", 'column "28-day limit" is not used'),
    ],
)
def test_warnings(folder, table, text, warning):
    assert warning in folder.warnings(**files_of(table, text))


def test_a_rest_in_hours_is_named(folder):
    assert "crew.rest = 10 is read as minutes" in folder.warnings({"crew": {"rest": 10}})


def test_an_airport_with_no_zone_is_named(folder):
    flights = folder.files["flights"].replace("BOS", "Home")
    assert "their duty limits go by UTC: A" in folder.warnings(flights=flights, crews=None)
    crews = folder.crews({"timezone": "Asia/Tokyo"}, flights=flights, crews=None)
    assert str(crews.by_name["A"].clock) == "Asia/Tokyo"
