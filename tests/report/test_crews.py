import pytest

import flightrec
from flightrec.plan.actions import trace_plan
from flightrec.plan.checker import check_plan
from flightrec.plan.crews.rosters import list_rosters
from flightrec.report.page import render_page
from tests.plan.causes.crew_days import crew_day, crewed, reserve
from tests.plan.causes.days import at, day_of, disruption, planned
from tests.report.pages import page_of

MARKUP = "</script><img/class=x/src=x>"
CLOSED = disruption("closure", "ORD", "12:30", "14:30")


def crew_page(day, plan, turns, crew_plan, **figures):
    verdict = check_plan(day, plan, turns, crew_plan=crew_plan)
    traced = trace_plan(day, plan, turns, crew_plan=crew_plan)
    solved = {"cost": verdict.cost, "costs": verdict.costs, "lower_bound": verdict.cost, "gap": 0, "status": "optimal"}
    rosters = list_rosters(day, traced.decisions, crew_plan)
    return render_page(day, traced, **solved, baseline_cost=None, rosters=rosters, **figures)


def relieved(name="R1"):
    """C1 would time out on A2, so it rides home and a reserve flies. B0 is idle, and sick."""
    crews = [reserve("SEA", "B0"), reserve("ORD", name)]
    scenario = crew_day(
        CLOSED, disruption("crew_outage", "B0", "11:00", "14:00"), pairings={"C1": "A1 A2"}, crews=crews
    )
    day, plan, *rest = crewed(scenario, {"C1": "A1 (A2)", name: "A2"}, A2="14:30", B2="14:30")
    return crew_page(day, plan, *rest, sequential_cost=8000, baseline_plan=plan)


def names(page):
    rows = sorted(page.locator(".row").all(), key=lambda row: row.bounding_box()["y"])
    return [row.locator(".tail b").text_content() for row in rows]


def edges(page, selector):
    box = page.locator(selector).first.bounding_box()
    return box["x"], box["x"] + box["width"]


def test_each_crew_has_its_legs_its_duty_and_its_limit(show):
    page = show(relieved())
    assert names(page) == ["N1", "N2"]
    page.click("#by [value=crews]")
    assert (names(page), page.inner_text("#shown")) == (["R1", "C1", "B0"], "3 crews")
    assert page.locator(".row:has-text('C1') .bar").all_text_contents() == ["A1", "⇄ A2", "A1", "⇄ DH +90 A2"]
    ten, eleven = (edges(page, f".tick:text-is('{time}')")[0] for time in ("10:00", "11:00"))

    def minutes_after_ten(selector):
        return [(x - ten) / (eleven - ten) * 60 for x in edges(page, selector)]

    assert minutes_after_ten(".row:has-text('R1') .duty") == pytest.approx([225, 405], abs=2)
    assert minutes_after_ten(".row:has-text('R1') .duty-limit")[1] == pytest.approx(225 + 400, abs=2)
    assert minutes_after_ten(".row:has-text('B0') .outage") == pytest.approx([60, 240], abs=2)
    page.hover(".row:has-text('R1') .duty")
    assert page.locator("#details dd").all_text_contents() == [
        "2 Mar 13:45, ORD",
        "2 Mar 16:45, DEN",
        "1 leg, 2 h 00",
        "A2 must land by 2 Mar 20:25",
        "3 h 55",
    ]


def test_an_action_leads_to_its_chart_and_crews_are_found(show):
    page = show(relieved())
    page.locator("#actions .crew button").click()
    assert "its crew would run out of hours" in page.inner_text("#details")
    assert page.inner_text(".row:focus-within .tail b") == "R1"
    page.check("#changed")
    assert names(page) == ["R1", "C1"]
    page.fill("#find", "c1")
    assert names(page) == ["C1"]
    assert page.locator("#actions li").evaluate_all("all => all.map(li => li.className)") == [
        "delay",
        "crew",
        "deadhead",
    ]
    page.fill("#find", "")
    page.locator("#actions .delay button").first.click()
    assert page.inner_text(".row:focus-within .tail b") == "N1"
    assert page.locator("#details dd").last.text_content() == "R1"


def test_a_duty_that_began_before_the_start_and_a_rest_are_whole(show):
    flights = "A0 SEA DEN 05:00 07:00 N1\nA1 DEN ORD 10:00 12:00 N1\nA2 ORD DEN 19:00 21:00 N1"
    scenario = crew_day(flights=flights, pairings={"C1": "A0 A1 A2"}, crew={"rest": 360}, longest=480)
    page = show(crew_page(*crewed(scenario)))
    page.click("#by [value=crews]")
    page.click("#zoom-fit")
    assert page.locator("#rows .past").all_text_contents() == ["A0"]
    assert page.locator("#rows .duty, #rows .rest").all_text_contents() == ["15 min left", "Rest 6 h 00", "5 h 15 left"]
    assert page.locator("#rows .duty.tight").count() == 1
    assert page.inner_text(".tail .tight") == "15 min left"


def test_a_crew_s_name_stays_text(show):
    page = show(relieved(MARKUP))
    page.locator("#actions .call_out button").click()
    assert page.locator(".x").count() == 0
    assert names(page)[0] == MARKUP
    assert f"{MARKUP} operates" in page.inner_text("#details")


def test_a_thousand_crews_on_a_phone(show):
    scenario = crew_day(crews=[reserve("ORD", f"R{number:04}") for number in range(1000)])
    page = show(crew_page(*crewed(scenario)))
    page.set_viewport_size({"width": 390, "height": 800})
    page.click("#by [value=crews]")
    assert page.locator("*").count() < 600
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.fill("#find", "r0999")
    assert (names(page), page.inner_text("#shown")) == (["R0999"], "1 of 1,002 crews")


def test_the_figures_have_the_four_costs_and_the_saving():
    page = relieved()
    for text in ("Cost 100", "Cost 300", "Cost 1,000", "Cost 3,000", "Aircraft first: 8,000", "Together saves 1,800"):
        assert text in page
    assert "Doing nothing" not in page


def test_a_result_writes_the_chart_only_with_crews(tmp_path):
    scenario = crew_day(passengers={"rebook": True}, end=at("23:00"))
    flightrec.rebook(scenario, planned(scenario)[1]).write(tmp_path)
    assert '"name":"C2"' in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "charts.crews" not in page_of(*planned(day_of()))
