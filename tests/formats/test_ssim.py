"""The records here are invented."""

import pytest

from flightrec import InputError, inspect, read_scenario


def leg(number, days, origin, leaves, destination, lands, *, every=" ", kind="320", onward="", last="30JUN26"):
    """A time comes with its offset, as in 2330-0400."""
    start = f"3 ZZ {number:>4}0101J01JUN26{last}{days:<7}{every}{origin}{leaves[:4]}{leaves}  "
    return f"{start}{destination}{lands[:4]}{lands}  {kind}".ljust(137) + onward


def write(folder, mode, *records, line_end="\r\n", trailer=("5 ZZ",)):
    lines = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}ZZ", *records, *trailer]
    (folder / "s26.txt").write_text("".join(line.ljust(200) + line_end for line in lines), newline="")
    return folder / "s26.txt"


def flown(path, date):
    rows = read_scenario(path, date=date).flights.to_pylist()
    return {row["flight"]: f"{row['departure']:%d %H:%M} {row['arrival']:%d %H:%M}" for row in rows}


@pytest.mark.parametrize("line_end", ["\r\n", "\n", ""])
def test_days_and_times_are_on_the_clock_of_the_files_mode(tmp_path, line_end):
    local = write(tmp_path, "L", leg(1, " 2", "JFK", "2130-0400", "LIS", "0920+0100"), line_end=line_end)
    assert flown(local, "2026-06-02") == {"ZZ1": "03 01:30 03 08:20"}
    utc = write(tmp_path, "U", leg(1, "  3", "JFK", "0130-0400", "LIS", "0820+0100"), line_end=line_end)
    assert flown(utc, "2026-06-03") == {"ZZ1": "03 01:30 03 08:20"}


def test_periods_that_are_open_ended_or_fortnightly(tmp_path):
    route = ("LIS", "0700+0100", "OPO", "0800+0100")
    path = write(tmp_path, "L", leg(1, " 2", *route, last="00XXX00"), leg(2, " 2", *route, every="2", kind="AT7"))
    assert [list(flown(path, f"2026-{day}")) for day in ("06-02", "06-09", "06-16", "07-14")] == [
        ["ZZ1", "ZZ2"],
        ["ZZ1"],
    ] * 2


def test_legs_that_no_aircraft_of_the_airline_flies_are_named_and_left_out(tmp_path):
    route = ("LIS", "0700+0100", "OPO", "0800+0100")
    operated_by = "4 ZZ    30101J".ljust(28) + "AB050LISOPOYY 0077"
    records = [
        leg(1, " 2", *route),
        leg(2, " 2", *route, kind="BUS"),
        leg(3, " 2", *route),
        operated_by,
        leg(1, " 2", *route),
    ]
    found = inspect(write(tmp_path, "L", *records), date="2026-06-02")
    assert (found.open, found.passed_over["row"].to_pylist()) == (("ZZ1",), [5, 6, 8])


@pytest.mark.parametrize(
    ("mode", "change", "options", "words"),
    [
        (" ", lambda record: record, {}, "which clock"),
        ("L", lambda record: record.replace("  OPO", "OPO"), {}, "row 4, column arrival"),
        ("L", lambda record: record.replace("30JUN26", "31JUN26"), {}, "row 4, column period_end"),
        ("L", lambda record: record, {"trailer": ()}, "cut short"),
    ],
)
def test_a_bad_file(tmp_path, mode, change, options, words):
    path = write(tmp_path, mode, change(leg(1, " 2", "LIS", "0700+0100", "OPO", "0800+0100")), **options)
    with pytest.raises(InputError, match=words):
        read_scenario(path, date="2026-06-02")
