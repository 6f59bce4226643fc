import pytest

from flightrec import InputError, check
from flightrec.formats.plan_reading import read_plan
from tests.plan.shuttle import at, plan, shuttle

CLEAN = """flight,status,tail,departure
A1,flown,N1,2026-03-02T08:00:00Z
A2,flown,N1,2026-03-02T11:20:00Z
B1,cancelled,,
B2,cancelled,,
"""
RESAVED = {
    "semicolons, a title and UTF-16": ("Recovery plan\n\n" + CLEAN.replace(",", ";")).encode("utf-16"),
    "other letter case": CLEAN.upper().replace("N1", " n1 ").replace("CANCELLED", "Canceled").encode(),
    "day first": CLEAN.replace("2026-03-02T", "02/03/2026 ").replace(":00Z", "").encode(),
    "month first": CLEAN.replace("2026-03-02T", "3/2/2026 ").replace(":00Z", "").encode(),
    "one bare time": CLEAN.replace("2026-03-02T11:20:00Z", "11:20").encode(),
    "no status": CLEAN.replace("flown", "").encode(),
}


def read(tmp_path, content, scenario=None):
    (tmp_path / "plan.csv").write_bytes(content)
    return read_plan(tmp_path / "plan.csv", (scenario or shuttle())._day)


@pytest.mark.parametrize("content", RESAVED.values(), ids=RESAVED)
def test_a_resaved_plan_reads_as_the_clean_one(tmp_path, content):
    table = read(tmp_path, content)
    assert table == read(tmp_path, CLEAN.encode())
    assert check(shuttle(), table).cost == 10_200


def test_a_time_with_no_offset_is_on_its_origins_clock(tmp_path):
    table = read(tmp_path, b"flight,tail,departure\nA2,N1,2026-03-02 04:20\n", shuttle(timezone="local"))
    assert table["departure"].to_pylist() == [at("11:20")]


def test_a_bare_time_that_recovery_holds_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="11:20 has no date"):
        read(tmp_path, RESAVED["one bare time"], shuttle(end=at("60:00")))


def test_leading_zeros_that_a_spreadsheet_dropped_come_back_if_one_name_fits():
    scenario = shuttle({"A1": {"flight": "0012"}, "B1": {"flight": "07"}, "B2": {"flight": "007"}})
    table = read_plan(plan(A1={"flight": 12}, B1={"flight": 7}, B2=None), scenario._day)
    assert table["flight"].to_pylist() == ["0012", "A2", "7"]


def test_a_delay_stands_in_for_a_blank_departure():
    table = read_plan(plan(A2={"departure": None, "delay": 25}), shuttle()._day)
    assert table["departure"][1].as_py() == at("11:25")


def test_faults_name_their_rows_and_columns(tmp_path):
    with pytest.raises(InputError) as error:
        read(tmp_path, CLEAN.replace("A1,flown", "A1,maybe").replace("B2,cancelled", "B2,flown").encode())
    places = [(fault.file, fault.row, fault.column) for fault in error.value.faults]
    assert places == [("plan.csv", 2, "status"), ("plan.csv", 5, "departure")]
