import pytest
from typer.testing import CliRunner

from flightrec.cli.main import app

FLIGHTS = """flight,origin,destination,departure,arrival,tail
A1,DEN,ORD,2026-03-02T10:00Z,2026-03-02T12:00Z,[bold]N1
A2,ORD,DEN,2026-03-02T13:00Z,2026-03-02T15:00Z,[bold]N1
B1,DEN,SEA,2026-03-02T10:30Z,2026-03-02T12:00Z,N2
B2,SEA,DEN,2026-03-02T13:00Z,2026-03-02T14:30Z,N2
"""
PLAN = "flight,tail,delay\nA1,[bold]N1,0\nA2,[bold]N1,{delay}\nB1,N2,0\nB2,N2,0\n"


@pytest.fixture
def explain(tmp_path):
    def run(delay, *arguments):
        (tmp_path / "flights.csv").write_text(FLIGHTS)
        (tmp_path / "plan.csv").write_text(PLAN.format(delay=delay))
        files = [str(tmp_path / "flights.csv"), str(tmp_path / "plan.csv")]
        return CliRunner().invoke(app, ["explain", *files, *arguments, "--turn", "60"])

    return run


def test_it_takes_the_disruption_flags_of_solve(explain):
    result = explain(30, "A2", "--close", "ORD", "12:30", "13:30")
    assert result.exit_code == 0
    assert result.stdout.splitlines() == [
        "A2 (ORD–DEN), planned for 13:00 on [bold]N1, leaves at 13:30 on [bold]N1.",
        "30 minutes late: ORD is closed until 13:30.",
        "",
        "Why not on time? It cannot be done: ORD is closed until 13:30.",
    ]


def test_it_lists_what_would_change(explain):
    assert explain(30, "A2").stdout.splitlines()[1:] == [
        "30 minutes late. No cause was traced to a disruption.",
        "",
        "Why not on time? It would cost 300 less: 0 in place of 300.",
        "So the given plan is not the cheapest, and some of these changes may gain by themselves.",
        "  Flight  Route    In the plan     Instead",
        "  A2      ORD–DEN  13:30 [bold]N1  13:00 [bold]N1",
    ]


def test_an_unknown_flight_is_bad_input(explain):
    result = explain(0, "A22")
    assert result.exit_code == 2
    assert "Did you mean A2?" in result.stderr
