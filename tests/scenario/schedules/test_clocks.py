import pytest

from flightrec import InputError

HEADER = "Date,Flight,From,To,STD,STA,Reg"
LOCAL = "2026-06-08,ZZ1,LHR,FRA,07:00,09:35,G-ZZZA\n2026-06-08,ZZ2,FRA,LHR,10:30,11:10,G-ZZZA\n"
IN_UTC = "2026-06-08,ZZ1,LHR,FRA,06:00,07:35,G-ZZZA\n2026-06-08,ZZ2,FRA,LHR,08:30,10:10,G-ZZZA\n"
RIGHT = ["08 06:00", "08 08:30"], ["08 07:35", "08 10:10"]


def times(found):
    return found["departure"], found["arrival"]


def with_cells(rows, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(rows.splitlines(), cells, strict=True))


@pytest.mark.parametrize(
    "note", ["All times local", "Times in Local Station", "Daily report (LT)", "Time mode: LT", "时间均为当地时间"]
)
def test_a_title_that_says_local(read, note):
    found = read(f"{note}\n{HEADER}\n{LOCAL}")
    assert (times(found), found.scenario.settings.timezone) == (RIGHT, "local")


@pytest.mark.parametrize(
    "text",
    [
        f"08/06/2026 - 08/06/2026 (All Times in UTC)\n{HEADER}\n{IN_UTC}",
        f"{HEADER}\n{IN_UTC}All times are Zulu\n",
        f"{HEADER.replace('STD', 'STD (UTC)')}\n{IN_UTC}",
        f"Times in UTC+1\n{HEADER}\n2026-06-08,ZZ1,LHR,FRA,07:00,08:35,G-ZZZA\n2026-06-08,ZZ2,FRA,LHR,09:30,11:10,G-ZZZA",
    ],
)
def test_the_files_own_word_counts_before_the_scenarios_clock(read, text):
    found = read(text, timezone="Europe/Berlin")
    assert (times(found), found.scenario.settings.timezone) == (RIGHT, "Europe/Berlin")


def test_the_hour_of_printing_names_no_clock(read):
    found = read(f"Printed 2026-06-07 22:10 UTC\n{HEADER}\n{LOCAL}", timezone="local")
    assert (times(found), found.warnings) == (RIGHT, ())


def test_a_title_that_means_the_local_time_of_the_base(read):
    rows = IN_UTC.replace("06:00,07:35", "07:00,08:35").replace("08:30,10:10", "09:30,11:10")
    assert times(read(f"All times local\n{HEADER}\n{rows}", timezone="Europe/London")) == RIGHT


def test_a_clock_that_cannot_be_used_is_told(read):
    assert "--timezone" in read(f"All times in CET\n{HEADER}\n{IN_UTC}").warning("All times in CET")


@pytest.mark.parametrize(
    "durations", [("1:35", "1:40"), ("95", "100"), ("0135", "0140"), ("1h 35m", "1h 40m"), ("1.58", "1.67")]
)
def test_durations_settle_that_times_are_local(read, durations):
    found = read(f"{HEADER},Block time\n{with_cells(LOCAL, *durations)}")
    assert times(found) == RIGHT
    assert found.warning('only then do they agree with "Block time"')
    assert read(f"{HEADER},Block time\n{with_cells(IN_UTC, *durations)}").warnings == ()


def test_one_time_that_contradicts_its_duration(read):
    warning = read(f"{HEADER},Duration\n{with_cells(IN_UTC, '1:35', '4:40')}").warning("contradict")
    assert "row 3" in warning
    assert "100 minutes, not 280" in warning


def test_utc_that_is_read_as_local_is_told(read):
    assert "--timezone UTC" in read(f"{HEADER}\n{IN_UTC}", timezone="local").warning("35 minutes out and 160 back")


def test_advice_reaches_columns_that_name_a_wrong_clock(read):
    text = f"{HEADER.replace('STD', 'STD UTC').replace('STA', 'STA UTC')}\n{LOCAL}"
    assert read(text).warning("out and").endswith('--clock "STD UTC=local" --clock "STA UTC=local"')
    found = read(text, clocks={"STD UTC": "local", "STA UTC": "local"})
    assert (times(found), found.warnings) == (RIGHT, ())


def test_with_no_return_leg_the_distance_shows_local_times(read):
    assert "--timezone local" in read(f"{HEADER}\n2026-06-08,ZZ1,JFK,LAX,08:00,11:10,N1").warning("190 minutes for")


@pytest.mark.parametrize("arrival", ["09:55", "2026-06-08 09:55"])
def test_landing_before_leaving_is_put_down_to_local_times(read, arrival):
    text = f"{HEADER}\n2026-06-08,ZZ1,GRR,ORD,10:00,{arrival},N1"
    with pytest.raises(InputError, match=r"row 2, column STA: .* use --timezone local$"):
        read(text)
    assert read(text, timezone="local")["arrival"] == ["08 14:55"]


def test_long_haul_in_utc_and_in_local_time_raises_no_doubt(read):
    utc = "2026-06-08,ZZ1,LAX,SYD,05:30,20:30,N1\n2026-06-09,ZZ2,SYD,LAX,00:15,13:45,N1\n2026-06-09,ZZ3,LAX,JFK,16:00,21:20,N1"
    local = "2026-06-07,ZZ1,LAX,SYD,22:30,06:30+2,N1\n2026-06-09,ZZ2,SYD,LAX,10:15,06:45,N1\n2026-06-09,ZZ3,LAX,JFK,09:00,17:20,N1"
    first, second = read(f"{HEADER}\n{utc}"), read(f"{HEADER}\n{local}", timezone="local")
    assert (times(first), first.warnings, second.warnings) == (times(second), (), ())


NIGHT = """
    {date},Flight,From,To,{departure},STA (UTC),Reg
    08JUN26,ZZ10,YUL,YYZ,14:00,15:20,C-GZZA
    08JUN26,ZZ11,YYZ,YUL,17:00,18:15,C-GZZA
    08JUN26,ZZ12,YUL,LIS,01:30,08:10,C-GZZA
"""


@pytest.mark.parametrize(("date", "told"), [("Local date", False), ("Date", True)])
def test_a_local_date_beside_a_time_in_utc(read, date, told):
    found = read(NIGHT.format(date=date, departure="STD (UTC)").rstrip())
    assert found["departure"] == ["08 14:00", "08 17:00", "09 01:30"]
    assert ["only then do the rotations chain" in warning for warning in found.warnings] == [True] * told


def test_a_utc_date_beside_a_local_time(read):
    assert read("Date UTC,Flight,From,To,STD LT,STA LT,Reg\n09JUN26,ZZ12,YUL,LIS,21:30,09:10,C-GZZA")["departure"] == [
        "09 01:30"
    ]


def test_a_date_that_may_be_on_either_clock_names_the_flag(read):
    text = "Date,Flight,From,To,STD UTC,STD LT,STA UTC,Reg\n08JUN26,ZZ12,YUL,LIS,01:30,21:30,08:10,C-GZZA"
    assert read(text).warning("row 2 may be a day off").endswith('--clock "date=local"')
    for clock, expected in (("local", "09 01:30"), ("UTC", "08 01:30")):
        found = read(text, clocks={"date": clock})
        assert (found["departure"], found.warnings) == ([expected], ())


def test_legs_after_midnight_that_are_listed_under_the_day_before(read):
    rows = ["ZZ1,DEL,BOM,19:00,21:10", "ZZ2,BOM,BLR,22:00,23:45", "ZZ3,BLR,HYD,00:30,01:45", "ZZ4,HYD,MAA,02:30,03:45"]
    text = "Flight,From,To,STD,STA,Reg\n" + "".join(f"{row},VT-ZZA\n" for row in rows)
    found = read(text, date="2026-06-08")
    assert found["departure"] == ["08 19:00", "08 22:00", "09 00:30", "09 02:30"]
    assert "rows 4-5" in found.warning("after midnight")
    either_way = read(text.replace("MAA", "DEL"), date="2026-06-08")
    assert (either_way["departure"][2], "+1" in either_way.warning("may be a day off")) == ("08 00:30", True)


def test_a_time_past_24_hours(read):
    assert times(read(f"{HEADER}\n2026-06-08,ZZ1,LHR,DUB,24:10,25:30,N1")) == (["09 00:10"], ["09 01:30"])


def test_a_title_gives_the_day_and_shows_the_order_of_dates(read):
    undated = read("Flights of 8 June 2026\nFlight,From,To,STD,STA,Reg\nZZ1,LHR,DUB,06:00,07:20,N1")
    assert (undated["departure"], "2026-06-08" in undated.warning("title")) == (["08 06:00"], True)
    assert read(f"Flights of 8 June 2026\n{HEADER}\n06/08/2026,ZZ1,LHR,DUB,06:00,07:20,N1")["departure"] == ["08 06:00"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Day,Flight,From,To,STD,STA,Reg\n8,ZZ1,LHR,DUB,06:00,07:20,N1\n9,ZZ2,DUB,LHR,09:00,10:20,N1",
            "tells days apart",
        ),
        (f"{HEADER}\n8,ZZ1,LHR,DUB,06:00,07:20,N1", "is not a date"),
        (
            f"{HEADER}\n{IN_UTC.replace('08,ZZ2', '09,ZZ2')},ZZ3,LHR,DUB,12:00,13:20,G-ZZZA",
            "row 4, column Date: is blank",
        ),
    ],
)
def test_the_date_setting_never_stands_in_for_dates_that_differ(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text, date="2026-06-08")


def test_actual_times_on_another_clock_than_the_schedule(read):
    rows = "2026-06-08,ZZ1,DXB,DOH,08:00,08:15,A6-ZZA,04:05\n2026-06-08,ZZ2,DXB,MCT,09:00,10:10,A6-ZZB,05:12\n"
    assert read(f"{HEADER},ATD\n{rows}", timezone="local").warning("off the schedule").endswith('--clock "ATD=UTC"')
    assert read(f"{HEADER},ATD\n{rows}", timezone="local", clocks={"ATD": "UTC"})["actual_departure"] == [
        "08 04:05",
        "08 05:12",
    ]


def test_flags_in_utc_beside_local_flights_are_told(read):
    text = f"{HEADER.replace('STD', 'STD (LT)')}\n{LOCAL}"
    closure = [{"kind": "closure", "target": "FRA", "start": "09:00", "end": "10:00"}]
    assert read(text, disruptions=closure).warning("are read on UTC").endswith("--timezone local")
    assert read(text, disruptions=closure, timezone="local").warnings == ()


@pytest.mark.parametrize(("timezone", "plain"), [("UTC", "08"), ("local", "08"), ("Europe/London", "07")])
def test_a_plain_header_beside_twin_columns_is_on_the_plain_twins_clock(read, timezone, plain):
    text = (
        f"Date,Flight,From,To,STD,STD UTC,STA UTC,Reg,ATD\n2026-06-08,ZZ1,FRA,LHR,{plain}:00,06:00,07:40,N1,{plain}:05"
    )
    assert read(text, timezone=timezone)["actual_departure"] == ["08 06:05"]
