import json
import re
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.api.check import turns_for
from flightrec.testing import FEATURES
from tests.plan.causes.days import SHUTTLES, at, day_of, disruption, planned
from tests.properties.examples import effort, mixtures, valid_plans
from tests.report.pages import page_of


def words(html):
    return " ".join(re.sub(r"<(script|style).*?</\1>|<[^>]+>", " ", html, flags=re.DOTALL).split())


def chart(html):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', html)[1])


def test_the_headlines_compare_with_doing_nothing():
    scenario = day_of(SHUTTLES, disruption("outage", "N1", "12:00", "15:00"))
    _, nothing, _ = planned(scenario, A2="15:00", A3="18:00")
    figures = {"baseline_cost": 2400, "baseline_plan": nothing, "status": "time_limit", "lower_bound": 270, "gap": 0.1}
    text = words(page_of(*planned(scenario, A2="N2", A3="N2", B2="N1"), **figures))
    assert "Stopped at the time limit · gap 10.00% · no plan costs less than 270" in text
    assert "Cost 300 Doing nothing: 2,400 Saves 2,100 (88%)" in text
    assert "On time (15 min) 100.0% Doing nothing: 60.0%" in text
    assert "Minutes of delay 0 Doing nothing: 240" in text
    assert "Cost by kind Swaps 300" in text
    assert "The outage of N1 · · · 3 ·" in text


def test_a_day_with_nothing_open_has_a_page():
    text = words(page_of(*planned(day_of(start=at("20:00"), end=at("23:00")))))
    assert "0 open flights" in text
    assert "Nothing to do" in text


def test_a_parking_limit_is_shaded_where_it_is_reached():
    limits = [disruption("parking_limit", airport, "11:00", "16:00", value=2) for airport in ("ORD", "BOS")]
    [band] = chart(page_of(*planned(day_of(SHUTTLES, *limits))))["bands"]
    assert (band["kind"], band["label"], band["from"], band["to"]) == ("limit", "ORD ≤ 2 parked", 120, 420)


def test_only_limits_that_are_reached_are_shaded():
    limits = [
        disruption("departure_limit", "ORD", "12:00", "16:00", value=1),
        disruption("arrival_limit", "ORD", "12:00", "16:00", value=3),
    ]
    bands = chart(page_of(*planned(day_of(SHUTTLES, *limits))))["bands"]
    assert [(band["title"], band["from"], band["to"]) for band in bands] == [
        ("ORD ≤ 1 departure in 60 minutes", 180, 420)
    ]


@effort(0.5)
@given(st.data())
def test_every_row_of_any_plan_is_drawn(data):
    scenario = data.draw(mixtures([name for name in FEATURES if name not in ("conflicts", "locks", "constraints")]))
    plan = data.draw(valid_plans(scenario))
    flights = chart(page_of(scenario._day, plan, turns_for(scenario)))["flights"]
    drawn = [(name, state) for name, *_, state in flights if state != "past"]
    assert sorted(drawn) == sorted(zip(plan["flight"].to_pylist(), plan["status"].to_pylist(), strict=True))


def test_a_solve_writes_the_page_with_its_own_figures(tmp_path):
    flightrec.recover(day_of(SHUTTLES, disruption("outage", "N1", "12:00", "15:00"))).write(tmp_path)
    text = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "Cost 300 Doing nothing: 2,400" in text
    assert "N2 and N1 exchange their remaining flights" in text


def test_aircraft_in_the_air_and_the_assumptions_are_shown(tmp_path):
    monday = Path(__file__).parents[1] / "cases/day/monday.csv"
    day = flightrec.read_scenario(monday, date="2027-01-11", start="08:00", turn=25, notice=20)
    flightrec.recover(day.disrupt("closure", "GLA", end="14:00")).write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    top, rest = page.split('id="headlines"', 1)
    assert "HA401 at 08:20, HA202 at 08:25 would land at GLA" in top and "within max_delay" in top
    assert "<dt>Longest delay</dt><dd>240 minutes (max_delay)</dd>" in rest and "<dt>Notice</dt>" in rest
    drawn = chart(page)
    assert {drawn["flights"][int(place)][0] for place in drawn["astray"]} == {"HA202", "HA401"}
