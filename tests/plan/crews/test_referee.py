"""Agreement with an independent referee, where one is beside the checkout."""

import copy
import random
import runpy
from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

import flightrec
from flightrec.api.check import turns_for
from flightrec.formats.crew_plan_reading import read_crew_plan
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.checker import check_plan

SHARED = Path(__file__).parents[4] / "shared"
RULES = {
    "leaves from where the crew is not": "crew_chain",
    "needs another type rating": "crew_rating",
    "has it report too early": "crew_report",
    "leaves too soon after it reports": "crew_report",
    "is too short a connection": "crew_connection",
    "exceeds its flight duty period": "flight_duty_period",
    "exceeds its flying time": "flying_time",
    "exceeds its longest duty": "max_duty",
    "releases it too late": "crew_available",
    "flies during its outage": "crew_outage",
}


@pytest.fixture
def referee(monkeypatch):
    if not (SHARED / "referee_crew.py").exists():
        pytest.skip("the referee is not beside the checkout")
    monkeypatch.syspath_prepend(SHARED)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    return SimpleNamespace(**runpy.run_path(str(SHARED / "referee_crew.py")))


def damage(plan, crew_plan, crews, rng):
    flight = rng.choice([row for row in plan if row["status"] == "flown"])
    row = rng.choice(crew_plan)
    match rng.randrange(7):
        case 0 | 1:
            later = timedelta(minutes=rng.choice([1, rng.randrange(60), rng.randrange(900)]))
            for column in ("departure", "arrival"):
                flight[column] = (datetime.fromisoformat(flight[column]) + later).isoformat()
        case 2:
            flight["status"] = "cancelled"
            crew_plan[:] = [row for row in crew_plan if row["flight"] != flight["flight"]]
        case 3:
            flight["tail"] = rng.choice([row["tail"] for row in plan if "tail" in row])
        case 4:
            row["role"] = "operate" if row["role"] == "deadhead" else "deadhead"
        case kind:
            aboard = {other["crew"] for other in crew_plan if other["flight"] == row["flight"]}
            crew = rng.choice([crew for crew in crews if crew not in aboard])
            if kind == 5:
                row["crew"] = crew
            else:
                crew_plan.append(row | {"crew": crew, "role": "deadhead"})


def compare(referee, folder, plan, crew_plan, rounds):
    """Asserts that the two agree, and counts the rules that were broken."""
    scenario = flightrec.read_scenario(folder)
    day = scenario._day
    turns = turns_for(scenario)
    theirs = referee.Scenario(folder)
    rng = random.Random(0)
    seen = Counter()
    for damages in [0, *(rng.randint(1, 3) for _ in range(rounds))]:
        flights, crews = copy.deepcopy((plan, crew_plan))
        for _ in range(damages):
            damage(flights, crews, list(theirs.crews), rng)
        faults, costs = referee.judge(theirs, flights, crews)
        table = read_plan(flights, day)
        verdict = check_plan(day, table, turns, crew_plan=read_crew_plan(crews, day, table))
        expected = {
            (RULES[text], words[2], words[0])
            for words in (fault.split(" ", 3) for fault in faults)
            if (text := words[-1]) in RULES
        }
        assert {(v.rule, v.crew, v.flight) for v in verdict.violations if v.rule in RULES.values()} == expected
        uncovered = {fault.split()[0] for fault in faults if fault.endswith(" crews")}
        assert {v.flight for v in verdict.violations if v.rule == "crew_cover"} == uncovered
        assert verdict.valid == (not faults)
        for kind in costs if verdict.valid else referee.COSTS:
            assert verdict.costs[kind] == pytest.approx(costs[kind])
        seen.update({rule for rule, _, _ in expected} | ({"valid"} if verdict.valid else set()))
    return seen


def test_the_sample_result_and_damage_to_it(referee):
    plan, crew_plan = (referee.rows(SHARED / f"results/crew-f100/{name}.csv") for name in ("plan", "crew_plan"))
    seen = compare(referee, SHARED / "scenarios/crew-f100", plan, crew_plan, 150)
    assert seen.keys() >= {"valid", "crew_chain", "crew_report", "crew_connection", "flight_duty_period", "max_duty"}


def as_scheduled(referee, folder):
    flights = referee.Scenario(folder).open

    def text(minute):
        return datetime.fromtimestamp(60 * minute, UTC).isoformat()

    plan = [
        {"flight": name, "status": "flown", "tail": flight.tail}
        | {"departure": text(flight.departure), "arrival": text(flight.departure + flight.block)}
        for name, flight in flights.items()
    ]
    pairings = referee.rows(folder / "pairings.csv")
    return plan, [{"role": "operate"} | row for row in pairings if row["flight"] in flights]


def test_a_schedule_under_the_european_rules_and_damage_to_it(referee):
    folder = SHARED / "scenarios/crew-b6-easa"
    assert "flight_duty_period" in compare(referee, folder, *as_scheduled(referee, folder), 25)
