"""Whatever flightrec's checker accepts, the challenge's referee accepts too, and at the same cost."""

import importlib.util
import sys
from datetime import datetime, timedelta
from random import Random

import pytest

import flightrec
from flightrec.api.export_roadef import export_roadef
from flightrec.formats.datasets.roadef import read_roadef
from tests.roadef.instances import DATES, FILES, REFEREE, SHARED, needs_the_referee, write_instance
from tests.roadef.random_plans import random_passenger_plan, random_plan, write_plans

pytestmark = needs_the_referee


@pytest.fixture(scope="module")
def judge():
    specification = importlib.util.spec_from_file_location("referee_roadef", REFEREE)
    referee = sys.modules["referee_roadef"] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(referee)

    def judge(source, folder):
        instance = referee.read_instance(source)
        solution = referee.read_solution(folder, instance)
        findings = referee.findings(referee.RULES + referee.LOOPHOLES, instance, solution)
        return findings, referee.price_solution(instance, solution)[0]

    return judge


def random_period(random, separator):
    start = datetime(2006, 1, 7, 10) + timedelta(minutes=random.randrange(0, 2400, 30))
    end = start + timedelta(minutes=random.choice([90, 300, 720, 1500]))
    return separator.join(f"{moment:%d/%m/%y}{separator}{moment:%H:%M}" for moment in (start, end))


def random_files(random):
    def maintenance(line):
        airport = random.choice([line.split()[-2], "BBB"])
        text = f"{airport}-{random_period(random, '-')}-{random.choice([60, 130, 400, 2000])}"
        return line.replace("NULL", text) if random.random() < 0.5 and "TranspCom" not in line else line

    # Each day's first flight finds its aircraft elsewhere in the plan, which only gives a recovery more to do.
    altered = random.sample([(number, date) for number in range(2, 10) for date in DATES[:2]], random.randrange(3))
    return {
        "config": [*FILES["config"][:-1], random.choice(["1 1 1", "0.5 2 3"])],
        "aircraft": list(map(maintenance, FILES["aircraft"])),
        "alt_flights": [
            f"1 07/01/06 {random.choice([0, 30, 119, 120, 200])}",
            *(f"{number} {date} {random.choice([-1, -1, 45])}" for number, date in altered),
        ],
        "alt_aircraft": [f"{tail} {random_period(random, ' ')}" for tail in random.sample(["J#2", "K#1", "P#1"], 1)],
        "alt_airports": [f"AAA {random_period(random, ' ')} {random.randrange(4)} {random.randrange(4)}" for _ in "ab"],
    }


def judge_random_plans(judge, folder, seed):
    """How many plans were judged."""
    random = Random(seed)
    source = write_instance(folder / "source", **random_files(random))
    scenario = read_roadef(source, passengers=True)
    plans = [plan for _ in range(5) if (plan := random_plan(scenario, random))]
    for plan in plans:
        write_plans(folder / "result", plan, random_passenger_plan(scenario._day, plan, random))
        cost = export_roadef(folder / "result", source, folder / "solution")
        assert judge(source, folder / "solution") == ([], pytest.approx(cost, abs=0.006)), seed
    return len(plans)


def test_random_plans_of_invented_instances(judge, tmp_path):
    assert sum(judge_random_plans(judge, tmp_path, seed) for seed in range(12)) > 12


def test_a_solve_of_a_public_instance(judge, tmp_path):
    source = SHARED / "data/roadef2009/A01"
    result = flightrec.recover(read_roadef(source, passengers=True), time_limit=5, threads=1)
    result.write(tmp_path / "result", report=False)
    assert export_roadef(tmp_path / "result", source, tmp_path / "solution") == pytest.approx(result.cost)
    assert judge(source, tmp_path / "solution") == ([], pytest.approx(result.cost, abs=0.006))
