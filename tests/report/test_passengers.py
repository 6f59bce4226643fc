from dataclasses import replace

import flightrec
from flightrec.report import passengers
from tests.plan.hub import BOOKINGS, HELD, hub, plan
from tests.plan.shuttle import CANCELLED, shuttle
from tests.plan.shuttle import plan as shuttle_plan

MARKUP = "<img src=x onerror=alert(1)>"


def page_of(result, folder):
    result.write(folder / "result")
    return (folder / "result" / "report.html").read_text(encoding="utf-8")


def rows(page, panel):
    return [row.locator("td").all_text_contents() for row in page.locator(f"#{panel} tbody tr").all()]


def test_the_stranded_and_the_rebooked_are_listed_and_found(show, tmp_path):
    bookings = {MARKUP if name == "through" else name: booking for name, booking in BOOKINGS.items()}
    page = show(page_of(flightrec.rebook(hub(bookings=bookings), plan()), tmp_path))
    stranded = [MARKUP, "10", "DEN–BOS", "stranded at DEN", "IN, OUT", "", "", "·"]
    rebooked = [MARKUP, "20", "DEN–BOS", "rebooked, late", "IN, OUT", "IN, LATER", "2 Mar 16:00", "195"]
    assert rows(page, "trips") == [stranded, rebooked]
    page.fill("#trips input", "later bos")
    assert rows(page, "trips") == [rebooked]
    page.fill("#trips input", "nobody")
    assert page.locator("#trips .empty").is_visible()
    assert "no plan with these flights costs less than 14,550" in page.inner_text("#proof")
    assert "Doing nothing" not in page.inner_text("#headlines")


def test_held_flights_say_for_whom(show, tmp_path):
    page = show(page_of(flightrec.rebook(hub(), HELD), tmp_path))
    assert rows(page, "holds") == [["2 Mar 11:15", "ORD", "OUT", "30", "30 passengers from IN"]]


def test_a_long_list_is_cut_and_names_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(passengers, "MOST_GROUPS", 1)
    page = page_of(flightrec.rebook(hub(), plan()), tmp_path)
    assert "passenger_plan.csv has them all" in page
    assert (page.count('<tr class="stranded">'), page.count('<tr class="rebooked">')) == (1, 0)


def test_a_wide_gap_and_costs_that_cancel_out_read_sensibly(tmp_path):
    scenario = shuttle({"N1": {"hourly_cost": 2500}}, passengers={"rebook": True})
    result = flightrec.rebook(scenario, shuttle_plan(A1=CANCELLED, A2=CANCELLED))
    assert (result.cost, result.costs["operating"]) == (0, -10_000)
    wide = replace(result, gap=1.5, lower_bound=-9, status="iteration_limit", sequential_cost=0, _flights_fixed=False)
    page = page_of(wide, tmp_path)
    assert '<p id="unproven" role="status">UNPROVEN: this plan is valid' in page
    assert "The search has ended</b> · gap over 100% · no plan costs less than -9" in page
    assert 'class="saving" style="width: 50.0%"' in page
