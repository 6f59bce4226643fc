import math
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pytest

import flightrec
from flightrec.api.check import turns_for
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.actions import TracedPlan
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import read_decisions
from flightrec.report.page import render_page
from tests.api.test_robust import meeting
from tests.plan.causes.days import SHUTTLES, day_of, disruption, planned
from tests.report.pages import page_of
from tests.simulation.spreads import use_spread

FLIGHTS = SHUTTLES + "C1 SEA LAX 10:00 12:00 N3\nC2 LAX SEA 14:00 16:00 N3\nD1 LAX DEN 11:00 13:00 N4"


@pytest.fixture(scope="module")
def busy_day():
    scenario = day_of(
        FLIGHTS,
        disruption("closure", "SEA", "09:30", "10:30"),
        disruption("outage", "N1", "12:00", "15:00"),
        disruption("cancel", "C2"),
        disruption("maintenance", "N3", "17:00", "19:00", airport="DEN"),
        disruption("maintenance", "N2", "09:00", "10:00", airport="MIA"),
        spares=[{"tail": "N4", "type": "B737"}],
        ferry_routes="flown",
    )
    changes = {"B1": "10:30", "C1": "10:30", "C2": "cancelled", "A2": "N2 13:30", "A3": "N2 16:30", "B2": "N1"}
    connection = {"tail": "N2", "airport": "BOS", "inbound": "A2", "flight": "A3", "ground": 60, "turn": 70}
    at_risk = pa.Table.from_pylist([connection | {"departure": datetime(2026, 3, 2, 16, 30, tzinfo=UTC)}])
    at_risk = at_risk.set_column(6, "departure", at_risk["departure"].cast(pa.timestamp("s", "UTC")))
    return page_of(*planned(scenario, ["N3 LAX DEN 14:00"], **changes), at_risk=at_risk)


def as_scheduled(scenario, **figures):
    day = scenario._day
    plan = read_plan([{"flight": name, "tail": flight.tail, "delay": 0} for name, flight in day.open.items()], day)
    return page_of(day, plan, turns_for(scenario), **figures)


def tails(page):
    return sorted(page.locator(".tail b").all_text_contents())


def test_each_kind_of_change_has_a_mark_and_an_outline_of_its_own(show, busy_day):
    page = show(busy_day)
    marked = {"D1", "+30 B1", "⇄ B2", "✕ C2", "◇ ferry-1", "! ⇄ +30 A3"}
    assert marked <= set(page.locator("#rows .bar").all_text_contents())
    shape = "bar => ['borderLeftWidth', 'borderTopStyle', 'borderRadius', 'height'].map(p => getComputedStyle(bar)[p])"
    looks = (".flown:text-is('D1')", ":text-is('+30 B1')", ".flown:text-is('⇄ B2')", ".cancelled", ".ferry")
    assert len({tuple(page.locator(f"#rows .bar{look}").evaluate(shape)) for look in looks}) == len(looks)


def test_bars_and_shades_line_up_with_the_axis(show, busy_day):
    page = show(busy_day)

    def edges(selector):
        box = page.locator(selector).first.bounding_box()
        return box["x"], box["x"] + box["width"]

    def ticks(*times):
        return pytest.approx(tuple(edges(f".tick:text-is('{time}')")[0] for time in times), abs=1)

    assert edges("#rows .planned:text-is('B1')") == ticks("10:00", "12:00")
    assert edges("#rows .outage") == ticks("12:00", "15:00")
    assert edges("#rows .delayed:text-is('+30 B1')")[0] == pytest.approx(edges("#rows .closure")[1], abs=1)
    assert page.locator(".row:has(.closure) .tail b").all_text_contents() == ["N2", "N3"]


def test_a_missed_maintenance_and_a_tight_connection_are_reported(show, busy_day):
    page = show(busy_day)
    assert "N2 misses its maintenance, which needs it at MIA" in page.get_by_role("alert").inner_text()
    assert page.locator("#risks td").all_text_contents() == ["2 Mar 16:30", "BOS", "N2", "A2", "A3", "60", "70"]
    page.locator("#actions .maintenance button").click()
    assert "N2: ⚠ Missed maintenance at MIA" in page.inner_text("#details")


def test_filters(show, busy_day):
    page = show(busy_day)
    page.check("#changed")
    assert (tails(page), page.inner_text("#shown")) == (["N1", "N2", "N3"], "3 of 4 aircraft")
    page.select_option("#airport", label="LAX")
    assert tails(page) == ["N3"]
    assert page.locator("#actions li:visible .what").all_text_contents() == [
        "Delay C1 (SEA–LAX) to 10:30",
        "Cancel C2 (LAX–SEA)",
        "Ferry N3 from LAX to DEN",
    ]
    page.select_option("#type", "B737")
    assert (tails(page), page.is_visible("#no-rows")) == ([], True)
    page.uncheck("#changed")
    assert tails(page) == ["N4"]
    page.select_option("#type", "")
    page.select_option("#airport", "")
    page.fill("#find", " n1")
    assert tails(page) == ["N1"]
    page.fill("#find", "b2")
    assert tails(page) == ["N1", "N2"]


def test_details_follow_the_pointer(show, busy_day):
    page = show(busy_day)
    page.hover("#rows .delayed:text-is('+30 B1')")
    assert page.locator("#details dd").all_text_contents() == [
        "2 Mar 10:00 – 12:00, N2",
        "2 Mar 10:30 – 12:30, N2",
        "A320",
        "30 minutes late: SEA is closed until 10:30.",
    ]
    page.hover("h1")
    assert page.is_hidden("#details")


def test_details_follow_the_keyboard(show, busy_day):
    page = show(busy_day)
    page.focus("#zoom-in")

    def press(key):
        page.keyboard.press(key)
        return page.inner_text("#details h3").split(" · ")[0], page.inner_text(".row:focus-within .tail b")

    keys = ["Tab", "ArrowRight", "Enter", "Enter", "ArrowDown", "End"]
    assert list(map(press, keys)) == [
        ("B1", "N2"),
        ("B2", "N2"),
        ("B2", "N1"),
        ("B2", "N2"),
        ("A2", "N2"),
        ("A3", "N2"),
    ]
    page.keyboard.press("Escape")
    assert page.is_hidden("#details")
    page.keyboard.press("Shift+Tab")
    assert page.locator(":focus").get_attribute("id") == "zoom-in"
    assert press("Tab") == ("A3", "N2")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    assert press("Enter") == ("B1", "N2")


def test_names_stay_text(show):
    flight, tail, origin, kind = (
        "</script><b class=x>F",
        "<img class=x src=x>",
        '"><i class=x>',
        "{{7*7}}<!--&amp;\u2028'",
    )
    row = {"flight": flight, "origin": origin, "destination": "B", "tail": tail, "type": kind}
    times = {"departure": "2026-03-02T10:00Z", "arrival": "2026-03-02T16:00Z"}
    scenario = flightrec.Scenario([row | times], turn=30).disrupt("closure", origin, end="2026-03-02T10:30Z")
    [stored] = scenario.flights.to_pylist()
    page = show(page_of(*planned(scenario, **{flight: "10:30"}), title=tail, warnings=[flight]))
    page.hover("#rows .delayed")
    assert page.locator(".x").count() == 0
    assert page.title() == f"Recovery plan: {tail}"
    assert page.text_content("#details h3") == f"{flight} · {stored['origin']} → B"
    assert page.text_content(".tail") == stored["tail"] + stored["type"]
    assert page.text_content("#actions .what") == f"Delay {flight} ({stored['origin']}–B) to 10:30"
    assert page.text_content("#warnings li") == flight


def test_a_large_day_draws_only_what_is_in_sight(show):
    scenario = flightrec.generate_scenario(13_000).replace(disruptions=None, turns=None, turn=30)
    page = show(as_scheduled(scenario))
    assert page.locator("*").count() < 3000
    last = max(scenario._day.aircraft.values(), key=lambda aircraft: (aircraft.type, aircraft.tail)).tail
    assert last not in tails(page)
    page.evaluate("gantt.scrollTop = gantt.scrollHeight")
    page.wait_for_selector(f".tail b:text-is('{last}')")
    assert page.locator("*").count() < 3000


def test_a_month_across_a_change_of_the_clocks(show):
    first = datetime(2026, 3, 1, 15, tzinfo=UTC)
    flights = [
        {"flight": f"F{n}", "origin": ("JFK", "LAX")[n % 2], "destination": ("LAX", "JFK")[n % 2], "tail": "N1"}
        | {"departure": first + timedelta(hours=12 * n), "arrival": first + timedelta(hours=12 * n + 5)}
        for n in range(61)
    ]
    page = show(as_scheduled(flightrec.Scenario(flights, turn=30, timezone="local")))
    assert page.locator("#rows .bar").count() < 10
    page.focus("#zoom-in")
    page.keyboard.press("Tab")
    assert page.text_content("#details dd") == "1 Mar 10:00 – 12:00, N1"
    page.keyboard.press("End")
    assert page.text_content("#details dd") == "31 Mar 11:00 – 13:00, N1"
    page.click("#zoom-fit")
    assert page.locator("#rows .bar").count() == 2 * 61
    assert page.locator(".tick").all_text_contents() == ["5 Mar", "12 Mar", "19 Mar", "26 Mar"]


def test_a_robust_plan_shows_its_expected_cost_and_marks_what_is_fragile(show, tmp_path, monkeypatch):
    use_spread(monkeypatch, 30)
    flightrec.recover(meeting(costs={"swap": 500})).write(tmp_path / "out")
    page = show((tmp_path / "out" / "report.html").read_text(encoding="utf-8"))
    card = page.locator(".card:has(h2:text-is('Expected cost'))")
    assert card.locator("p").all_text_contents() == ["300", "When turns vary", "Planned: 0"]
    assert page.locator("#fragile td").all_text_contents()[1:] == ["ORD", "N2", "B1", "B2", "40", "100%", "30 min"]
    assert page.locator("#rows .fragile").all_text_contents() == ["▲ B2"]
    page.hover("#rows .fragile")
    assert "40 minutes after B1. It passes on 30 on average." in page.inner_text("#details")


def test_an_invalid_plans_violations_lead_to_the_bars_that_break_a_rule(show):
    day, plan, turns = planned(day_of(FLIGHTS))[:3]
    rows = [row | {"tail": "<b class=x>"} if row["flight"] == "D1" else row for row in plan.to_pylist()]
    plan = read_plan([row for row in rows if row["flight"] != "C2"], day)
    verdict = check_plan(day, plan, turns)
    figures = {"cost": 0, "costs": {}, "lower_bound": -math.inf, "gap": math.inf, "baseline_cost": None}
    traced = TracedPlan(read_decisions(day, plan), {}, [])
    page = show(render_page(day, traced, **figures, status="invalid", violations=verdict.violations))
    assert "not valid: 2 violations" in page.get_by_role("alert").inner_text()
    assert sorted(page.locator("#rows .broken").all_text_contents()) == ["⚠ C2", "⚠ D1"]
    page.click("#actions button:has-text('D1')")
    assert "D1 is flown by <b class=x>" in page.inner_text("#details")
    assert page.locator(".x, #headlines").count() == 0
