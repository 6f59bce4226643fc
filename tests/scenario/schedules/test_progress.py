import pytest

import flightrec

HEADER = "Date,Flight,From,To,STD,STA,Reg"
ROWS = [
    "2026-03-09,ZZ1,LHR,DUB,06:00,07:20,G-ZZZA",
    "2026-03-09,ZZ2,DUB,LHR,09:00,10:20,G-ZZZA",
    "2026-03-09,ZZ3,LHR,EDI,06:30,07:50,G-ZZZB",
]


def day(headers, *cells):
    return "\n".join([f"{HEADER},{headers}", *(f"{row},{more}" for row, more in zip(ROWS, cells, strict=True))])


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Cancelled", "1.00", "0.00"),
        ("is_canceled", "TRUE", "false"),
        ("CNL", "X", ""),
        ("Cancellation reason", "Weather", ""),
        ("Status", "Cancelled (weather)", "Unknown"),
        ("Leg state", "CNL", "SCH"),
    ],
)
def test_a_cancellation_is_used(read, header, yes, no):
    flights = read(day(header, no, yes, no)).scenario._day.flights.values()
    assert [flight.must_cancel for flight in flights] == [False, True, False]


def test_cancellations_count_among_codes_that_are_not_known(read):
    found = read(day("Status", "OKAY", "CNL", "RTR"))
    assert (found["status"], "only for cancellations" in found.warnings[0]) == ([None, "cancelled", None], True)


@pytest.mark.parametrize(
    ("header", "cell", "other"),
    [("Diverted to", "BFS", ""), ("Actual destination", "BFS", "EDI"), ("Status", "Diverted to BFS", "Landed")],
)
def test_a_diversion_is_told_with_its_airport(read, header, cell, other):
    found = read(day(header, cell, "", other), start="08:00")
    assert "ZZ1-recovery may take G-ZZZA on to DUB" in found.warning("at BFS")


def test_a_diversion_to_a_place_with_no_code_is_only_warned_of(read):
    found = read(day("Status", "Diverted to Belfast", "", "Landed"), start="08:00")
    assert "ZZ1 was diverted to Belfast, so G-ZZZA may not be at DUB" in found.warning("diverted")
    assert not any(found["actual_destination"])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("ETD", "09:45"),
        ("Estimated Off Block", "2026-03-09 09:45"),
        ("Revised departure", "0945"),
        ("ETA", "11:05"),
        ("Status", "Estimated departure 9:45 AM"),
        ("Status", "Delayed to 09:45"),
        ("ATD", "Estimated 09:45"),
    ],
)
def test_an_estimate_holds_its_flight(read, header, cell):
    found = read(day(header, "", cell, ""))
    assert ([flight.held for flight in found.scenario._day.flights.values()], found.past) == ([0, 45, 0], [])


def test_reports_in_a_status_give_times(read):
    found = read(day("ATD,Status", "06:05,Landed 7:31 AM", ",Scheduled", "06:40,Estimated 8:10 AM"))
    assert (found["actual_arrival"], found["status"]) == (
        ["09 07:31", None, "09 08:10"],
        ["landed", "scheduled", "departed"],
    )
    assert found.open == ["ZZ2"]


@pytest.mark.parametrize(
    "text",
    [day("ATD", "06:05", "", "06:40"), day("ATA", "07:30", "", "08:00"), day("Status", "Landed", "", "Departed")],
)
def test_flights_that_have_flown_are_past(read, text):
    found = read(text)
    assert (found.past, found.open) == (["ZZ1", "ZZ3"], ["ZZ2"])
    assert "--start" in found.warning("recovery starts at")


def test_a_flight_that_is_overdue_in_a_report_has_not_left(read):
    found = read(day("ATD", "", "", "06:40"))
    assert (found.open, found.warning("taken as not having left")[-3:]) == (["ZZ1", "ZZ2"], "ZZ1")


def test_under_our_own_header_it_left_as_scheduled_and_that_is_told(read):
    found = read(day("actual_departure", "", "", "06:40"), start="07:00")
    assert (found.past, "ZZ1" in found.warning("left as scheduled")) == (["ZZ1", "ZZ3"], True)


def test_a_day_that_is_over_is_planned_anew_and_the_advice_keeps_it(read):
    text = day("ATD", "06:05", "09:10", "06:40")
    found = read(text)
    start = found.warning("planned anew").split('--start "')[1].rstrip('"')
    assert (len(found.open), read(text, start=start).open) == (3, [])


def test_a_stored_scenario_keeps_its_meaning(tmp_path):
    """The first release flew both numbers, planned a flown flight anew and kept the whole tail. Its plans rest on that."""
    (tmp_path / "flights.csv").write_text(
        "flight,origin,destination,departure,arrival,tail,actual_departure\n"
        "ZZ1,LHR,DUB,2026-03-09T06:00:00Z,2026-03-09T07:20:00Z,A320 (N1),2026-03-09T06:05:00Z\n"
        "ZZ2,DUB,LHR,2026-03-09T09:00:00Z,2026-03-09T10:20:00Z,A320 (N1),\n"
        "YY2,DUB,LHR,2026-03-09T09:00:00Z,2026-03-09T10:20:00Z,A320 (N1),\n"
    )
    assert flightrec.inspect(tmp_path).open == ("ZZ2",)
    (tmp_path / "scenario.toml").write_text("format = 1\n")
    stored = flightrec.read_scenario(tmp_path)
    assert set(flightrec.inspect(stored).open) == {"ZZ1", "ZZ2", "YY2"}
    assert set(stored.flights["tail"].to_pylist()) == {"A320 (N1)"}
    assert stored.replace(flights=stored.flights) == stored
