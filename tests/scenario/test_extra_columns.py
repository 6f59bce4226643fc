import pickle

import pytest

import flightrec
from flightrec.batch.jobs import list_jobs
from flightrec.scenario.scenario import extras_of

HEAD = "Flight,From,To,STD,STA,Tail"
LEGS = ["ZZ1,LHR,DUB,06:00,07:20,G-ZZZA", "ZZ2,DUB,LHR,08:00,09:20,G-ZZZA"]
GATES = [("Gate", {"ZZ1": "007", "ZZ2": "B2"})]


@pytest.fixture
def read(tmp_path):
    def read_lines(*lines, **settings):
        (tmp_path / "day.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return flightrec.read_scenario(tmp_path / "day.csv", **{"date": "2026-03-09", "turn": 30} | settings)

    return read_lines


@pytest.fixture
def gated(read):
    return read(f"{HEAD},Gate", f"{LEGS[0]},007", f"{LEGS[1]},B2")


def extras(scenario):
    return list(extras_of(scenario))


def test_they_change_neither_the_scenario_nor_its_digest(read, gated):
    plain = read(HEAD, *LEGS)
    assert (extras(gated), extras(plain)) == (GATES, [])
    assert gated == plain
    assert len({job.fingerprint for job in list_jobs([gated, plain], {}, {})}) == 1


def test_ignored_empty_and_nameless_columns_are_left_out_and_repeated_headers_kept(read):
    lines = f"{HEAD},Note,Secret,Empty,,Note", f"{LEGS[0]},a,x,,y,b", f"{LEGS[1]},,x,,y,c"
    found = extras(read(*lines, ignore_columns=["Secret"]))
    assert found == [("Note", {"ZZ1": "a"}), ("Note", {"ZZ1": "b", "ZZ2": "c"})]


def test_they_follow_legs_that_are_merged_renamed_or_left_out(read):
    scenario = read(
        f"{HEAD},Gate",
        "YY9,LHR,DUB,06:00,07:20,G-ZZZA,marketed",
        ",,,,,,stray",
        f"{LEGS[0]},first",
        "ZZ1,DUB,LHR,08:00,09:20,G-ZZZA,second",
    )
    assert extras(scenario) == [("Gate", {"ZZ1-LHR": "first", "ZZ1-DUB": "second"})]


def test_a_timetables_row_gives_them_to_each_of_its_days(read):
    lines = f"{HEAD},Days,Gate", "ZZ3,LHR,DUB,05:00,06:20,,......7,sunday", "ZZ1,LHR,DUB,06:00,07:20,,12.....,A1"
    [(_, cells)] = extras(read(*lines, end="2026-03-10 23:00"))
    assert cells == {"ZZ1-LHR-20260309": "A1", "ZZ1-LHR-20260310": "A1"}


def test_they_survive_changes_pickling_and_a_later_wave(gated):
    changed = pickle.loads(pickle.dumps(gated.replace(max_swaps=1).disrupt("delay", "ZZ1", value=10)))
    wave = flightrec.replan(changed, flightrec.recover(changed).plan, start="2026-03-09 07:00")
    assert extras(wave) == GATES


def test_other_flights_do_not_inherit_them(read, gated):
    assert extras(gated.replace(flights=gated.flights.to_pylist()[1:])) == [("Gate", {"ZZ2": "B2"})]
    assert extras(gated.replace(flights=read(HEAD, *LEGS, date="2026-03-10").flights)) == []
    rows = [dict(zip(HEAD.split(","), leg.split(","), strict=True)) for leg in LEGS]
    assert extras(gated.replace(flights=rows, date="2026-03-09")) == []


def test_stored_ones_read_back_as_written_and_as_no_column_of_ours(read, tmp_path):
    scenario = read(f"{HEAD},status,=Note", f'{LEGS[0]},K1,"=1+1; ""x""\nmore"', f"{LEGS[1]},Q7,'北京")
    assert extras(scenario) == [
        ("status", {"ZZ1": "K1", "ZZ2": "Q7"}),
        ("=Note", {"ZZ1": '=1+1; "x"\nmore', "ZZ2": "'北京"}),
    ]
    flightrec.write_scenario(scenario, tmp_path / "stored")
    stored = flightrec.read_scenario(tmp_path / "stored")
    assert (stored, extras(stored), stored.warnings) == (scenario, extras(scenario), ())
    assert ",=" not in (tmp_path / "stored" / "extra_columns.csv").read_text(encoding="utf-8")
    flightrec.write_scenario(read(HEAD, *LEGS), tmp_path / "stored")
    assert not (tmp_path / "stored" / "extra_columns.csv").exists()


def test_the_stored_file_may_be_edited_in_a_spreadsheet(gated, tmp_path):
    flightrec.write_scenario(gated, tmp_path / "stored")
    file = tmp_path / "stored" / "extra_columns.csv"
    file.write_bytes("flight;Gate\r\nZZ2;C3\r\n\r\nZZ8;D4\r\nZZ1\r\n".encode("utf-8-sig"))
    assert extras(flightrec.read_scenario(file.parent)) == [("Gate", {"ZZ2": "C3"})]
    file.write_text("Gate\nC3\n")
    [warning] = flightrec.read_scenario(file.parent).warnings
    assert warning.startswith("extra_columns.csv is not read")
