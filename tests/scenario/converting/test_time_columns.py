import pytest

from flightrec import InputError, Scenario


def leg(departure, arrival, origin="ORD", destination="DEN", flight="F1", **more):
    return dict(flight=flight, origin=origin, destination=destination, tail="N1", **more) | {
        "departure": departure,
        "arrival": arrival,
    }


def times(table, *columns):
    return [f"{row[column]:%m-%d %H:%M}" for row in table.to_pylist() for column in columns]


@pytest.mark.parametrize(
    ("row", "settings", "expected"),
    [
        (leg(805, 1040, date="2026-03-02"), {}, ["03-02 08:05", "03-02 10:40"]),
        (leg("2300", "0130", date="02MAR26"), {}, ["03-02 23:00", "03-03 01:30"]),
        (leg("2400", "0130", date="20260302"), {}, ["03-03 00:00", "03-03 01:30"]),
        (leg("08:00", "09:00+1"), {"date": "2026-03-02"}, ["03-02 08:00", "03-03 09:00"]),
        (leg("01:00+1", "03:00+1"), {"date": "2026-03-02"}, ["03-03 01:00", "03-03 03:00"]),
        (leg("08:00", "09:00"), {"start": "2026-03-02 07:00"}, ["03-02 08:00", "03-02 09:00"]),
        (leg("0800", "0900", date="2026-03-02", arrival_date="2026-03-03"), {}, ["03-02 08:00", "03-03 09:00"]),
        (leg("2026-03-02 08:00", "10:00"), {"timezone": "america/chicago"}, ["03-02 14:00", "03-02 16:00"]),
        (leg("2026-03-02 08:00", "2026-03-02 09:30"), {"timezone": "local"}, ["03-02 14:00", "03-02 16:30"]),
        (leg("2026-03-02 08:00Z", "2026-03-02 09:30"), {"timezone": "local"}, ["03-02 08:00", "03-02 16:30"]),
        (leg("2026-03-02 08:00L", "09:30 LT"), {}, ["03-02 14:00", "03-02 16:30"]),
        # Across the date line, a flight lands on the day before it leaves, or two days after.
        (leg("2026-03-02 00:30", "1730", "HND", "LAX"), {"timezone": "local"}, ["03-01 15:30", "03-02 01:30"]),
        (leg("2026-03-02 22:30", "0830+2", "LAX", "SYD"), {"timezone": "local"}, ["03-03 06:30", "03-03 21:30"]),
    ],
)
def test_a_time_takes_its_day_and_clock_from_its_row(row, settings, expected):
    assert times(Scenario([row], **settings).flights, "departure", "arrival") == expected


def test_a_header_may_name_the_clock():
    row = {"Flt": "F1", "Dep": "ORD", "Arr": "DEN", "Reg": "N1", "STD (LT)": "0800", "STA (UTC)": "1630"}
    assert times(Scenario([row], date="2026-03-02").flights, "departure", "arrival") == ["03-02 14:00", "03-02 16:30"]


def test_an_actual_time_may_be_early_or_past_midnight():
    rows = [
        leg("2026-03-02 23:30", "01:00", atd="0015", ata="0150"),
        leg("2026-03-03 00:05", "0200", flight="F2", atd=2358),
    ]
    assert times(Scenario(rows).flights, "actual_departure") == ["03-03 00:15", "03-02 23:58"]


def test_one_late_day_decides_the_order_of_all_dates():
    rows = [leg("03/04/2026 08:00", "10:00"), leg("13/04/2026 08:00", "10:00", flight="F2")]
    scenario = Scenario(rows, disruptions=[{"kind": "outage", "target": "N1", "start": "05/04/2026 09:00"}])
    assert times(scenario.flights, "departure") == ["04-03 08:00", "04-13 08:00"]
    assert times(scenario.disruptions, "start") == ["04-05 09:00"]


def test_the_flights_decide_the_order_of_a_disruptions_date():
    scenario = Scenario([leg("2026-04-03 08:00", "10:00")]).disrupt("outage", "N1", start="03/04/2026 09:00")
    assert times(scenario.disruptions, "start") == ["04-03 09:00"]


@pytest.mark.parametrize(
    ("row", "settings", "words"),
    [
        (leg("03/04/2026 08:00", "03/04/2026 10:00"), {}, "date_order"),
        (leg("08:00", "10:00"), {}, "`date`"),
        (leg("2026-11-01 01:30", "05:00"), {"timezone": "America/Chicago"}, "repeated_hour"),
        (leg("2026-03-08 02:30", "05:00"), {"timezone": "local"}, "does not exist in America/Chicago"),
        (leg("2026-03-02 08:00", "10:00", "Field"), {"timezone": "local"}, "`airports` table"),
        (leg("2026-03-02 08:00", "07:30"), {}, "not after the departure"),
    ],
)
def test_an_unclear_time_names_what_decides(row, settings, words):
    with pytest.raises(InputError) as caught:
        Scenario([row], **settings)
    assert [(fault.row, words in str(fault)) for fault in caught.value.faults] == [(2, True)]


@pytest.mark.parametrize(("which", "expected"), [("first", "11-01 06:30"), ("second", "11-01 07:30")])
def test_the_repeated_hour(which, expected):
    scenario = Scenario([leg("2026-11-01 01:30", "05:00")], timezone="America/Chicago", repeated_hour=which)
    assert times(scenario.flights, "departure") == [expected]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("19:00", "21:00", ["03-02 19:00", "03-02 21:00"]),
        ("23:00", "01:00", ["03-02 23:00", "03-03 01:00"]),
        ("02:00", "03:00", ["03-03 02:00", "03-03 03:00"]),
        ("16:00", "18:30", ["03-02 16:00", "03-02 18:30"]),
        ("15:00", "16:00", ["03-02 15:00", "03-02 16:00"]),
    ],
)
def test_a_closure_with_no_date_falls_near_the_flying(start, end, expected):
    scenario = Scenario([leg("2026-03-02 18:00", "04:00")], start="17:00").disrupt(
        "closure", "ORD", start=start, end=end
    )
    assert times(scenario.disruptions, "start", "end") == expected
    assert scenario.warnings == ()


def test_over_several_days_the_chosen_day_is_told():
    scenario = Scenario([leg("2026-03-02 08:00", "10:00"), leg("2026-03-04 08:00", "10:00", "DEN", "ORD", "F2")])
    assert "taken as 2026-03-02 14:00Z" in scenario.disrupt("closure", "ORD", start="14:00", end="15:00").warnings[0]


def test_local_times_of_other_tables():
    scenario = Scenario(
        [leg("2026-03-02 08:00", "10:00")], timezone="local", locks=[{"flight": "F1", "departure": "8:20"}]
    )
    assert times(scenario.locks, "departure") == ["03-02 14:20"]
    assert times(scenario.disrupt("closure", "DEN", start="09:00").disruptions, "start") == ["03-02 16:00"]
    with pytest.raises(InputError, match="offset"):
        scenario.disrupt("outage", "N1", start="09:00")
