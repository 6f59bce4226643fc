import pyarrow.parquet as pq
import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app


@pytest.fixture
def folder(tmp_path):
    flightrec.write_scenario(flightrec.generate_scenario(24), tmp_path / "day")
    return tmp_path / "day"


def batch(*arguments):
    return CliRunner().invoke(app, ["batch", *map(str, arguments)])


def test_a_sweep_is_solved_once(folder, tmp_path):
    arguments = folder, "--close", "hubs", "--minutes", "60,90", "--turn", 40, "--workers", 1, "--out", tmp_path / "out"
    first, second = batch(*arguments), batch(*arguments)
    assert (first.exit_code, second.exit_code) == (0, 0)
    assert "3 solved, 0 kept" in first.output
    assert "0 solved, 3 kept" in second.output
    table = pq.read_table(tmp_path / "out" / "results.parquet")
    assert (table["target"].to_pylist(), table["minutes"].to_pylist()) == ([None, "ORD", "ORD"], [None, 60, 90])


def test_a_failed_scenario_gives_status_1_and_its_fault(folder, tmp_path):
    (folder / "disruptions.csv").write_text("kind,target\noutage,N999\n")
    run = batch(folder, "--out", tmp_path / "out")
    assert run.exit_code == 1
    assert "N999" in run.output


@pytest.mark.parametrize(
    "options", [["--close", "XXX"], ["--turn", "4o"], ["--workers", "0"], ["--ground", "all", "--minutes", "long"]]
)
def test_a_bad_option_gives_status_2(options, folder, tmp_path):
    run = batch(folder, "--out", tmp_path / "out", *options)
    assert run.exit_code == 2
    assert options[-1] in run.output
