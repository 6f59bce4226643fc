"""The public and real-schedule days, against their known optima and the independent referee."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import flightrec

SHARED = Path(__file__).parents[3] / "shared"
OPTIMA = {
    "f50": 12_650,
    "f100": 10_760,
    "f200": 14_930,
    "f400": 16_930,
    "f800": 53_240,
    "b6-jfk-closure": 82_210,
    "ua-ord-closure": 84_170,
    "co-iah-flow": 106_990,
    "xe-ewr-flow": 98_860,
    "huawei-q1": 1_104,
    "sabre-1": 4_364,
    "sabre-2": 218,
}

pytestmark = pytest.mark.skipif(not (SHARED / "referee.py").exists(), reason="the shared scenarios are absent")


def refereed_cost(name, result, folder):
    result.write(folder, report=False)
    files = [SHARED / "referee.py", SHARED / "scenarios" / name, folder / "plan.csv", folder / "turns.csv"]
    return json.loads(subprocess.run([sys.executable, *files], capture_output=True, check=True).stdout)["cost"]


@pytest.mark.parametrize("name", OPTIMA)
def test_the_known_optimum_is_found_and_proven(name, tmp_path):
    result = flightrec.recover(flightrec.read_scenario(SHARED / "scenarios" / name), gap=0, time_limit=None)
    assert (result.status, result.cost, result.lower_bound) == ("optimal", OPTIMA[name], OPTIMA[name])
    assert refereed_cost(name, result, tmp_path) == result.cost


@pytest.mark.parametrize("name", ["f800", "ua-ord-closure"])
def test_the_referee_accepts_a_plan_with_predicted_turns(name, tmp_path):
    scenario = flightrec.read_scenario(SHARED / "scenarios" / name).replace(turns=None, turn="predicted")
    result = flightrec.recover(scenario)
    assert refereed_cost(name, result, tmp_path) == result.cost
