import pytest

from flightrec import InputError

ROW = "ZZ1,LHR,DUB,2026-03-09 06:00,2026-03-09 07:20,G-ZZZA"
PLAIN = "Flight,From,To,STD,STA,Reg"
FIRST = ["ZZ1", "LHR", "DUB", "09 06:00", "09 07:20", "G-ZZZA"]
COLUMNS = ("flight", "origin", "destination", "departure", "arrival", "tail")


@pytest.mark.parametrize(
    "header",
    [
        "Flight #,Departure Airport Code,Arrival Airport Code,Scheduled Off Block,Scheduled On Block,A/C Registration",
        "ident,origin.code_iata,destination.code_iata,scheduled_out,scheduled_in,aircraft.registration",
        "flight.iata,departure.iata,arrival.iata,departure.scheduled,arrival.scheduled,Tail #",
        "FlightNr,DepApt,ArrApt,PlannedDepartureTime,PlannedArrivalTime,TailSign",
        "FLTNUM,ORIGINSTATION,DESTSTATION,SKEDDEPTIME,SKEDARRTIME,ACFTREG",
        "Flight,Departure,Arrival,Gate Departure (Scheduled),Gate Arrival (Scheduled),Tail Number",
        "Flugnummer,Von,Nach,Abflugzeit,Ankunftzeit,Kennzeichen",
        "Vuelo,Origen,Destino,Hora de salida,Hora de llegada,Matrícula",
        "leg_no,dep_ap_sched,arr_ap_sched,dep_sched_dt,arr_sched_dt,ac_registration",
        "Flight,From,To,Off blocks,On blocks,Aircraft",
    ],
)
def test_a_header_is_known_by_its_words(read, header):
    found = read(f"{header}\n{ROW}")
    assert ([found[column][0] for column in COLUMNS], found.warnings) == (FIRST, ())


@pytest.mark.parametrize(
    ("header", "guessed"),
    [
        ("Flight,From,To,STD,STA,Ship", "Ship"),
        ("Flight,From,To,Company departure time,STA,Reg", "Company departure time"),
        ("Flight,From,To,EOBT,STA,Reg", "EOBT"),
    ],
)
def test_a_needed_column_is_known_by_what_it_holds_and_that_is_told(read, header, guessed):
    found = read(f"{header}\n{ROW}")
    assert [found[column][0] for column in COLUMNS] == FIRST
    assert f'"{guessed}" is taken as' in found.warning("by what it holds")


def test_eurocontrol(read):
    found = read("""
        ECTRL ID,ADEP,ADEP Latitude,ADES,FILED OFF BLOCK TIME,FILED ARRIVAL TIME,ACTUAL OFF BLOCK TIME,ACTUAL ARRIVAL TIME,AC Type,AC Operator,AC Registration,ICAO Flight Type,Actual Distance Flown (nm)
        901,EGLL,51.4,EIDW,13-03-2026 06:00:00,13-03-2026 07:10:31,13-03-2026 06:07:00,13-03-2026 07:15:02,A320,ZZZ,GZZZA,S,270
        902,EIDW,53.4,EGLL,13-03-2026 08:00:00,13-03-2026 09:05:10,13-03-2026 08:02:00,13-03-2026 09:09:45,A320,ZZZ,GZZZA,S,281
    """.rstrip())  # fmt: skip
    columns = (*COLUMNS, "type", "carrier", "actual_departure")
    expected = ["901", "LHR", "DUB", "13 06:00", "13 07:10", "GZZZA", "A320", "ZZZ", "13 06:07"]
    assert [found[column][0] for column in columns] == expected
    assert len(found.warnings) == 2
    assert '--start "2026-03-13 08:03Z"' in found.warning("planned anew")


def test_the_gate_counts_before_the_runway_and_a_gates_number_is_no_time(read):
    found = read("""
        Flight,From,To,Dep Gate,Take off (Scheduled),Gate Departure (Scheduled),Landing (Scheduled),Gate Arrival (Scheduled),Tail
        ZZ1,LHR,DUB,512,2026-03-09T06:20,2026-03-09T06:00,2026-03-09T07:10,2026-03-09T07:20,G-ZZZA
    """.rstrip())  # fmt: skip
    assert ([found[column][0] for column in COLUMNS], found.warnings) == (FIRST, ())


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Type,Equipment", "J,320", "320"),
        ("type,Aircraft Type", "PAX,A320", "A320"),
        ("Type,A/C Type", "Narrowbody,A320", "A320"),
        ("Type,Aircraft", "Scheduled,Airbus A320", "Airbus A320"),
        ("type,aircraft_type", "Airline,B738", "B738"),
        ("type,model", "narrow,B738", "narrow"),
        ("Type", "DH4", "DH4"),
        ("type", "J", "J"),
        ("Type", "J", None),
    ],
)
def test_which_column_is_the_aircraft_type(read, headers, cells, expected):
    found = read(f"{PLAIN},{headers}\n{ROW},{cells}")
    assert (found["type"], found["tail"], bool(found.warnings)) == ([expected], ["G-ZZZA"], expected is None)


def test_a_column_called_aircraft_may_hold_types(read):
    found = read(f"Flight,From,To,STD,STA,Aircraft\n{ROW.replace('G-ZZZA', 'B738')}")
    assert (found["type"], found["tail"]) == (["B738"], ["rot-B738-1"])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("LHR-DUB,A320 (G-ZZZA)", ["LHR", "DUB", "G-ZZZA", "A320"]),
        ("EGLL / EIDW,G-ZZZA (Airbus A320)", ["LHR", "DUB", "G-ZZZA", "Airbus A320"]),
        ("LHRDUB,G-ZZZA / 320", ["LHR", "DUB", "G-ZZZA", "320"]),
    ],
)
def test_cells_that_hold_two_things(read, cells, expected):
    found = read(f"Flight,Route,Aircraft,STD,STA\nZZ1,{cells},2026-03-09 06:00,07:20")
    assert [found[column][0] for column in ("origin", "destination", "tail", "type")] == expected


@pytest.mark.parametrize("cell", ["London (LHR)", "London / Heathrow (LHR/EGLL)", "LHR (Heathrow)", "LHR - London"])
def test_an_airports_code_beside_its_name(read, cell):
    assert read(f"{PLAIN}\n{ROW.replace('LHR', cell)}")["origin"] == ["LHR"]


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("cancle_cost", "900", 'Did you mean "cancel_cost"'),
        ("Cancellation cost", "900", "cancel_cost"),
        ("Remarks", "CNL due weather", '"CNL due weather"'),
        ("Delay (min)", "30", '--column departure_delay="Delay (min)"'),
        ("Slot", "06:45", "holds times"),
        ("ETD Ops Control", "0645", '--column estimated_departure="ETD Ops Control"'),
        ("Cancelled by whom", "Ops", "a cancellation"),
        ("Departure time", "2026-03-09 06:30", "the two differ"),
        ("Tail number", "G-ZZZB", "the two differ"),
        ("Verkehrstage", "1.3.5..", '--column days="Verkehrstage"'),
        ("Bird", "A320", '--column type="Bird"'),
        ("Valid until", "Christmas", "not understood as period_end"),
        ("Canceld", "1", 'Did you mean "cancelled"'),
        ("Codeshare", "YY7001", "several numbers"),
    ],
)
def test_an_unused_column_that_bears_on_the_plan_is_told_of_and_can_be_left_out(read, header, cell, words):
    text = f"{PLAIN},{header}\n{ROW},{cell}"
    assert read(text).warning(words)
    assert read(text, ignore_columns=[header]).warnings == ()


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Dep Terminal", "5"),
        ("Origin City", "London"),
        ("Origin ICAO", "EGLL"),
        ("Callsign", "ZZZ1A"),
        ("Distance", "450"),
        ("Captain", "C17"),
        ("Last updated", "2026-03-09 05:12"),
        ("Cancelled", "0"),
        ("Diverted", "No"),
        ("Block", "1:20"),
        ("Weekday", "Mon"),
        ("Remarks", "VIP on board"),
        ("Service Type", "J"),
        ("Seats", "180"),
    ],
)
def test_a_harmless_column_is_passed_over_quietly(read, header, cell):
    found = read(f"{PLAIN},{header}\n{ROW},{cell}")
    assert ([found[column][0] for column in COLUMNS], found.warnings) == (FIRST, ())


def test_following_the_advice_uses_the_column(read):
    found = read(f"{PLAIN},Delay (min)\n{ROW},30", columns={"departure_delay": "Delay (min)"})
    assert found.scenario._day.open["ZZ1"].held == 30


@pytest.mark.parametrize("setting", [{"ignore_columns": ["Regg"]}, {"clocks": {"Regg": "UTC"}}])
def test_a_header_that_no_table_has_is_a_slip(read, setting):
    with pytest.raises(InputError, match=r'is not a header of any table\. Did you mean "Reg"'):
        read(f"{PLAIN}\n{ROW}", **setting)


def test_names_fold_alike_for_case_and_unicode_form(read):
    found = read(
        f"{PLAIN}\nZÉ1,Zürich Field,DUB,2026-03-09 06:00,07:20,Né1\nZZ2,DUB,zu\u0308rich field,2026-03-09 09:00,10:20,NE\u03011"
    )
    assert (found["tail"], found["destination"][1], found.warnings) == (["Né1", "Né1"], "Zürich Field", ())
    scenario = (
        found.scenario.disrupt("closure", "ZU\u0308RICH FIELD")
        .disrupt("cancel", "ze\u03011")
        .disrupt("outage", "ＮÉ１")
    )
    assert scenario.disruptions["target"].to_pylist() == ["Zürich Field", "ZÉ1", "Né1"]


@pytest.mark.parametrize(("typed", "row"), [("DUV", 3), ("DBU", 3), ("DUBB", 3), ("LHT", 2), ("LHE", 2)])
def test_a_mistyped_airport(read, typed, row):
    rows = [ROW, "ZZ2,DUB,LHR,2026-03-09 09:00,10:20,G-ZZZA", "ZZ3,LHR,DUB,2026-03-09 12:00,13:20,G-ZZZA"]
    meant = "DUB" if row == 3 else "LHR"
    rows[row - 2] = rows[row - 2].replace(meant, typed)
    warning = read("\n".join([PLAIN, *rows])).warning("Did you mean")
    assert (f'row {row}, column From: "{typed}"' in warning, f'Did you mean "{meant}"' in warning) == (True, True)


def test_real_airports_a_letter_apart_are_no_slip(read):
    assert read(f"{PLAIN}\nZZ1,SJC,SAN,2026-03-09 16:00,17:30,N1\nZZ2,SAN,SAT,2026-03-09 18:30,21:10,N1").warnings == ()


def test_dep_and_arr_may_hold_airports_names(read):
    assert read(f"Flight,Dep,Arr,STD,STA,Reg\n{ROW.replace('LHR', 'Zürich')}")["origin"] == ["Zürich"]


@pytest.mark.parametrize("listed", [None, "G-ZZZA", "A320 (G-ZZZA)"])
@pytest.mark.parametrize("named", ["G-ZZZA", "A320 (G-ZZZA)"])
def test_a_tail_is_the_same_with_its_type_or_without(read, listed, named):
    aircraft = listed and [{"tail": listed, "type": "narrow"}]
    day = (
        read(f"{PLAIN}\n{ROW.replace('G-ZZZA', 'A320 (G-ZZZA)')}", aircraft=aircraft)
        .scenario.disrupt("outage", named)
        ._day
    )
    assert [(tail, len(plane.outages)) for tail, plane in day.aircraft.items()] == [(listed or "G-ZZZA", 1)]


def test_a_remark_in_brackets_makes_no_two_names_one(read):
    found = read(f"{PLAIN},Type\n{ROW},A320 (neo)\n{ROW.replace('ZZ', 'YY')},A321 (neo)")
    assert found["type"] == ["A320 (neo)", "A321 (neo)"]


def test_an_airport_is_the_same_under_its_former_code(read):
    scenario = read(f"{PLAIN}\nZZ1,DJT,JFK,2026-09-15 15:00,17:50,N1").scenario
    assert [scenario.disrupt("closure", code).disruptions["target"][0].as_py() for code in ("PBI", "KDJT")] == [
        "DJT"
    ] * 2
