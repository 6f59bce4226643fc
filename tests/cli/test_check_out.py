import csv
from pathlib import Path

import pytest

import flightrec
from tests.cli.test_commands import run, summary
from tests.plan.shuttle import shuttle


@pytest.fixture(autouse=True)
def solved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [row | {"Gate": f"gate of {row['flight']}"} for row in shuttle().flights.to_pylist()]
    flightrec.write_scenario(shuttle().replace(flights=rows), "day")
    run("solve day --out out")


def rows_of(path):
    with Path(path).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def edit(**lines):
    """Each flight's tail and delay, where they are not as scheduled."""
    planned = {"A1": "N1,0", "A2": "N1,0", "B1": "N2,0", "B2": "N2,0"} | lines
    Path("edited.csv").write_text(
        "flight,tail,delay\n" + "".join(f"{n},{line}\n" for n, line in planned.items() if line)
    )


def files(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_an_edited_plan_gets_its_actions_report_and_handout_but_no_bound():
    edit(A2="N1,20")
    run("check out/as-solved edited.csv --out checked")
    assert [summary("checked")[name] for name in ("status", "cost", "lower_bound", "gap")] == [
        "checked",
        200,
        None,
        None,
    ]
    assert [(row["kind"], row["flights"]) for row in rows_of("checked/actions.csv")] == [("delay", "A2")]
    report = Path("checked/report.html").read_text(encoding="utf-8")
    assert "Valid as given" in report
    assert not any(claim in report for claim in ("Optimal", "costs less than", "Doing nothing"))
    assert "gate of A2" in Path("checked/handout.html").read_text(encoding="utf-8")
    assert "It costs 200" in run("check checked/as-solved checked/plan.csv").stdout


def test_an_invalid_plan_shows_where_it_breaks_and_leaves_nothing_to_carry_out():
    run("check out/as-solved out/plan.csv --out checked")
    edit(A1="N1,200", B2=None)
    assert "where it breaks" in run("check out/as-solved edited.csv --out checked", 1).stdout
    assert {path.name for path in files("checked")} == {"report.html", "violations.csv", "summary.json"}
    found = {(row["rule"], row["flight"]) for row in rows_of("checked/violations.csv")}
    assert {("cover", "B2"), ("chain", "A2")} <= found
    assert summary("checked")["status"] == "invalid"
    run("check out/as-solved out/plan.csv --out checked")
    assert not Path("checked/violations.csv").exists()


@pytest.mark.parametrize("inputs", ["day out/plan.csv", "out/as-solved edited.csv", "day link.csv"])
def test_what_is_checked_is_never_replaced(inputs):
    edit()
    Path("link.csv").symlink_to("out/plan.csv")
    before = files("out")
    assert "would be replaced" in run(f"check {inputs} --out out", 2).stderr
    assert files("out") == before


@pytest.mark.parametrize("plan", ["out/plan.csv", "alone.csv"])
def test_passengers_and_crews_are_written_in_full_whether_given_or_not(plan):
    day = shuttle({"A1": {"passengers": 9}, "B2": {"passengers": 5}}, passengers={"rebook": True})
    pairings = [{"crew": name[0], "flight": name} for name in ("A1", "A2", "B1", "B2")]
    flightrec.write_scenario(day.replace(pairings=pairings), "day")
    run("solve day --delay B2 10 --out out")
    Path("alone.csv").write_bytes(Path("out/plan.csv").read_bytes())
    run(f"check out/as-solved {plan} --out checked")
    for name in ("plan", "passenger_plan", "crew_plan", "actions"):
        assert rows_of(f"checked/{name}.csv") == rows_of(f"out/{name}.csv") != []
