"""Pairings as crew systems write them, and a schedule's own column of crews."""

import pytest

import flightrec

PLANNED = {"A": "ZZ1 ZZ2", "B": "(ZZ2) ZZ3 ZZ4"}
TWO_DAYS = """flight,origin,destination,departure,arrival,tail
    ZZ1,BOS,ORD,2026-03-02 13:00,2026-03-02 15:00,N1
    ZZ1,ORD,BOS,2026-03-02 16:00,2026-03-02 18:00,N1
    ZZ1,BOS,ORD,2026-03-03 13:00,2026-03-03 15:00,N1"""
ALONE = {"aircraft": None, "crews": None}


def lines(text):
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    "table",
    [
        "Pairing ID,Flt No,Activity|A,zz 1,OP|A,ZZ0002,FLY|b,ZZ2,DHD|B,ZZ4,|B,ZZ3,Operating",
        "Trip,Crew ID,Flight,Role|P1,A,ZZ1,|P1,A,ZZ2,|P2,B,ZZ2,Positioning|P2,B,ZZ3,|P3,B,ZZ4,",
        "Crew,Flight,DH|A,ZZ1,N|A,ZZ2,|B,ZZ2,Y|B,ZZ3,0|B,ZZ4,no",
        "Crew,Flight,Duty Type,Deadhead|A,ZZ1,FLT,|A,ZZ2,FLT,|B,ZZ2,FLT,DH|B,ZZ3,FLT,|B,ZZ4,FLT,",
        "crew,flight|A,ZZ1|A,ZZ2|B,ZZ2 (DH)|B,ZZ3|B,ZZ4",
        'Crew,Legs,From|A,ZZ1 ZZ2,BOS|B,"DH ZZ2, ZZ3, ZZ4",ORD',
        "机组,航班号,任务性质|A,ZZ1,执飞|A,ZZ2,执飞|B,ZZ2,置位|B,ZZ3,执飞|B,ZZ4,执飞",
    ],
)
def test_spellings(folder, table):
    assert folder.legs(pairings=lines(table)) == PLANNED
    assert not folder.warnings(pairings=lines(table))


@pytest.mark.parametrize(
    "table",
    [
        "Crew,Flight,Date,From|A,ZZ1,02MAR26,BOS|A,ZZ1,02MAR26,ORD|B,ZZ1,03MAR26,",
        "Crew,Flight,STD|A,ZZ1,2026-03-02 08:00|A,ZZ1,2026-03-02 10:00|B,ZZ1,2026-03-03 08:00",
        "crew,flight,departure|A,ZZ1,2026-03-02 13:00|A,ZZ1-ORD,|B,ZZ1,2026-03-03",
    ],
)
def test_a_number_that_repeats(folder, table):
    legs = folder.legs(flights=TWO_DAYS, pairings=lines(table), **ALONE)
    assert legs == {"A": "ZZ1-BOS-20260302 ZZ1-ORD", "B": "ZZ1-BOS-20260303"}


@pytest.mark.parametrize(
    ("table", "late"),
    [
        ("crew,flight,departure|B,ZZ3,19:20|B,ZZ4,2026-03-03T00:30Z", [20, 150]),
        ("crew,flight,departure|B,ZZ3,|B,ZZ4,00:30", [0, 150]),
        ("crew,flight,Departure (local)|B,ZZ3,12:20|B,ZZ4,16:00", [20, 0]),
        ("crew,flight,departure|B,ZZ2,10:00|B,ZZ3,12:00|B,ZZ4,16:05", [0, 0, 5]),
        ("crew,flight,STD|B,ZZ3,19:20|B,ZZ4,16:00", [0, 0]),
    ],
)
def test_only_departure_is_what_the_crew_was_told(folder, table, late):
    day = folder.read(pairings=lines(table), crews=None)._day
    assert [leg.departure - day.flights[leg.flight].departure for leg in day.crews.by_name["B"].planned] == late


def test_an_open_flight_needs_a_crew_and_has_none(folder):
    pairings = lines("crew,flight|A,ZZ1|,ZZ2|OPEN,ZZ3|TBA,ZZ4")
    assert folder.crews(pairings=pairings).operator == {"ZZ1": "A", "ZZ2": None, "ZZ3": None, "ZZ4": None}
    assert "these need a crew, and none is planned: ZZ2, ZZ3, ZZ4" in folder.warnings(pairings=pairings)


def with_crews(folder, header="Crew", crews=("A", "A", "B", "OPEN", "")):
    return "\n".join(map(",".join, zip(folder.files["flights"].splitlines(), (header, *crews), strict=True)))


def test_a_crew_column_is_only_pointed_out(folder):
    scenario = folder.read(flights=with_crews(folder), pairings=None, crews=None)
    assert scenario == folder.read(pairings=None, crews=None)
    [warning] = scenario.warnings
    assert 'To plan for them: --crew-column "Crew"' in warning
    assert not folder.warnings(flights=with_crews(folder))
    assert not folder.warnings(flights=with_crews(folder, crews="66645"), pairings=None, crews=None)
    assert not folder.warnings({"ignore_columns": "crew"}, flights=with_crews(folder), pairings=None, crews=None)


@pytest.mark.parametrize(("header", "asked"), [("Crew", True), ("Pairing No", True), ("Captain", "captain")])
def test_a_crew_column_on_request(folder, header, asked):
    crews = folder.crews({"crew_column": asked}, flights=with_crews(folder, header), pairings=None)
    assert crews.operator == {"ZZ1": "A", "ZZ2": "A", "ZZ3": "B", "ZZ4": None}
    assert crews.by_name["R"].is_reserve


def test_pairings_add_to_a_crew_column(folder):
    flights = with_crews(folder, crews=("A", "A", "B", "B", ""))
    assert folder.legs({"crew_column": True}, flights=flights, pairings="crew,flight,role\nB,ZZ2,DH") == PLANNED
    [fault] = folder.faults({"crew_column": True}, flights=flights, pairings="crew,flight\nB,ZZ2")
    assert fault.startswith('pairings.csv, row 2, column flight: "ZZ2" is already operated by A, in row 3 of flights')


def test_a_crew_column_follows_legs_that_are_merged_or_renamed(folder):
    flights = """Flt,From,To,STD,STA,Reg,Crew
        YY7,BOS,ORD,2026-03-02 13:00,2026-03-02 15:00,,
        ZZ1,BOS,ORD,2026-03-02 13:00,2026-03-02 15:00,N1,A
        ZZ1,ORD,BOS,2026-03-02 16:00,2026-03-02 18:00,N1,B"""
    assert folder.legs({"crew_column": True}, flights=flights, pairings=None, **ALONE) == {
        "A": "ZZ1-BOS",
        "B": "ZZ1-ORD",
    }


def test_a_new_schedule_brings_its_own_crews(folder):
    scenario = folder.read(crews=None)
    flights = scenario.flights.append_column("crew", [["X", "X", "Y", "Y", None]])
    assert list(scenario.replace(flights=flights, crew_column=True)._day.crews.by_name) == ["X", "Y"]
    with pytest.raises(flightrec.InputError, match="crew_column needs `flights`"):
        scenario.replace(crew_column=True)


@pytest.mark.parametrize(
    ("header", "crews", "asked", "fault"),
    [
        ("Crew", "AABBC", "Crews", 'has no column "Crews", which crew_column names. Did you mean "Crew"?'),
        ("Captain", "AABBC", True, "has no column of crews under a usual header"),
        ("Crew", [""] * 5, True, "column Crew: is blank in every row"),
    ],
)
def test_a_crew_column_that_is_not_there(folder, header, crews, asked, fault):
    [found] = folder.faults({"crew_column": asked}, flights=with_crews(folder, header, crews), pairings=None)
    assert fault in found
