import pytest

from flightrec import InputError
from flightrec.scenario.parsing.calendar import parse_weekdays
from flightrec.scenario.parsing.values import BadValue

HEADER = "Flight,From,To,STD,STA,Reg"
OUT, BACK = "ZZ1,LHR,DUB,06:00,07:20,N1", "ZZ2,DUB,LHR,09:00,10:20,N1"
TUESDAY = "2026-06-02"


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *((text, "135") for text in ("1.3.5..", "1 3 5", "1_3_5__", "1-3-5--", "135", "135.0", "1,3,5", "1030500")),
        *((text, "135") for text in ("1010100", "YNYNYNN", "M.W.F..", "X-X-X--", "Mon Wed Fri", "MoWeFr", "X2467")),
        *((text, "12345") for text in ("Mon-Fri", "1-5", "weekdays", "Daily except Sat, Sun", "MTWTF--")),
        ("Daily", "1234567"),
        ("1111111", "1234567"),
        ("Fri-Mon", "1567"),
        ("Tuesday", "2"),
        ("Tues/Thurs", "24"),
        ("Mon", "1"),
        ("......7", "7"),
    ],
)
def test_days_of_operation(text, days):
    assert parse_weekdays(text) == set(map(int, days))


@pytest.mark.parametrize("text", ["8", "0", "11", "T", "often", "10101", "19"])
def test_what_is_no_list_of_weekdays(text):
    with pytest.raises(BadValue):
        parse_weekdays(text)


@pytest.mark.parametrize(
    ("headers", "operates", "does_not"),
    [
        ("Frequency", ".2.....", "1.34567"),
        ("Days of operation", "Tue", "Mon Wed"),
        ("Day", "Tuesday", "Monday"),
        ("DOW", "2", "3"),
        ("班期", "1234567", "1.3.5.7"),
        ("Mon,Tue,Wed", ",X,", "X,,X"),
        ("Valid From,Valid To", "01/06/2026,30/06/2026", "03/06/2026,30/06/2026"),
        ("Start Date,End Date", "01JUN26,00XXX00", "01MAY26,01JUN26"),
        ("From,To,Days", "2026-06-02,2026-06-02,Daily", "2026-06-01,2026-06-30,X2"),
        ("Period", "01JUN26-30JUN26", "2026-07-01 - 2026-07-31"),
    ],
)
def test_only_the_rows_that_operate_are_flown(read, headers, operates, does_not):
    found = read(f"{HEADER},{headers}\n{OUT},{operates}\n{BACK},{does_not}", date=TUESDAY)
    assert (found["flight"], found["departure"], found.warnings) == (["ZZ1"], ["02 06:00"], ())


def test_several_days_run_from_start_to_end(read):
    text = f"{HEADER},Days\n{OUT},1234567\n{BACK},.234..."
    found = read(text, start="2026-06-02 00:00", end="2026-06-03 23:00")
    assert found["departure"] == ["02 06:00", "02 09:00", "03 06:00", "03 09:00"]
    with pytest.raises(InputError, match="has no flight on 2026-06-05"):
        read(text.replace("1234567", "1......"), date="2026-06-05")


def test_a_bad_pattern_is_a_fault(read):
    rows = "".join(f"{OUT.replace('ZZ1', f'ZZ{n}')},{days}\n" for n, days in enumerate(["1", "2", "3", "often"]))
    with pytest.raises(InputError, match='row 5, column Days: "often" is not a list of weekdays'):
        read(f"{HEADER},Days\n{rows}", date=TUESDAY)


def test_a_pattern_beside_dated_rows_is_told(read):
    assert read(f"{HEADER},Date,Days\n{OUT},{TUESDAY},1.3.5..").warning('"Days" is not used')
