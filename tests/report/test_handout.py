import zipfile
from datetime import date, datetime

import pytest
from python_calamine import CalamineWorkbook

import flightrec

ROWS = [
    ("0012", "JFK", "LAX", "2026-03-02T23:00Z", "2026-03-03T05:00Z", "N1", 150, "C1", "=1+1"),
    ("Z2", "LAX", "JFK", "2026-03-03T06:00Z", "2026-03-03T11:00Z", "N1", 120, "C2", "<b class=x>VIP</b>"),
    ("Z3", "JFK", "Camp 7", "2026-03-02T23:30Z", "2026-03-03T00:30Z", "N2", None, "C3", "<r>a & b</r>"),
]
HEADERS = ("flight", "origin", "destination", "departure", "arrival", "tail", "passengers", "Crew", "Remarks")


def day(**settings):
    rows = [dict(zip(HEADERS, row, strict=True)) for row in ROWS]
    return flightrec.Scenario(rows, turn=30, **settings).disrupt("delay", "0012", value=45)


def lines(folder):
    headers, *rows = CalamineWorkbook.from_path(folder / "handout.xlsx").get_sheet_by_name("Flights").to_python()
    return {row[1]: dict(zip(headers, row, strict=True)) for row in rows}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("handout")
    flightrec.recover(day().disrupt("cancel", "Z3")).write(path)
    return path


def test_the_workbook_has_real_local_times_side_by_side(folder):
    assert lines(folder)["0012"] == {
        "Date": date(2026, 3, 2),
        "Flight": "0012",
        "From": "JFK",
        "To": "LAX",
        "Scheduled departure": datetime(2026, 3, 2, 18, 0),
        "New departure": datetime(2026, 3, 2, 18, 45),
        "Scheduled arrival": datetime(2026, 3, 2, 21, 0),
        "New arrival": datetime(2026, 3, 2, 21, 45),
        "Delay (min)": 45,
        "Change": "Delayed",
        "Tail": "N1",
        "Planned tail": "",
        "Passengers": 150,
        "Crew": "C1",
        "Remarks": "=1+1",
    }
    cancelled = lines(folder)["Z3"]
    assert [cancelled[name] for name in ("Change", "New departure", "Planned tail")] == ["CANCELLED", "", "N2"]
    assert cancelled["Remarks"] == "<r>a & b</r>"


def test_the_workbook_is_ready_to_filter_and_print_and_has_no_formula(folder):
    with zipfile.ZipFile(folder / "handout.xlsx") as book:
        sheet = book.read("xl/worksheets/sheet1.xml").decode()
        assert "_xlnm.Print_Titles" in book.read("xl/workbook.xml").decode()
        assert "hh:mm&quot; +1&quot;" in book.read("xl/styles.xml").decode()
    for setting in ('state="frozen"', '<autoFilter ref="A1:O4"', 'orientation="landscape"', "<oddFooter>"):
        assert setting in sheet
    assert "<f>" not in sheet


def test_the_page_marks_days_unknown_zones_and_changes(browser, folder):
    page = browser.new_page()
    page.goto((folder / "handout.html").as_uri())
    assert page.title() == "Flights from 18:00 EST on Mon 2 Mar 2026"
    assert page.locator("tr:has-text('Z2') td").all_text_contents() == [
        *("Z2", "LAX", "JFK", "22:00", "22:15", "06:00 +1", "06:15 +1", "15", "Delayed"),
        *("N1", "", "120", "C2", "<b class=x>VIP</b>"),
    ]
    assert page.locator("tr:has-text('Z2') .changed").all_text_contents() == [
        "Z2",
        "22:15",
        "06:15 +1",
        "15",
        "Delayed",
    ]
    assert page.locator(".struck").all_text_contents() == ["18:30", "00:30* +1"]
    assert "* The time zone of Camp 7 is not known, so times there are on UTC." in page.inner_text("thead")
    page.close()


def test_an_airports_own_zone_counts(tmp_path):
    flightrec.recover(day(airports=[{"airport": "Camp 7", "timezone": "America/Chicago"}])).write(tmp_path)
    assert lines(tmp_path)["Z3"]["New arrival"] == datetime(2026, 3, 2, 18, 30)


def test_crews_and_rebooked_passengers_are_those_of_the_plan(tmp_path):
    scenario = day(crew_column="Crew", passengers={"rebook": True})
    scenario = scenario.disrupt("crew_outage", "C1").disrupt("cancel", "Z2").disrupt("cancel", "Z3")
    flightrec.recover(scenario).write(tmp_path)
    shown = {
        name: [line[header] for header in ("Crew", "Planned crew", "Passengers", "Booked")]
        for name, line in lines(tmp_path).items()
    }
    assert (shown["0012"], shown["Z2"]) == (["C3", "C1", 150, 150], ["", "C2", "", 120])


def test_a_ferry_has_a_line_and_a_later_wave_says_what_is_new(tmp_path):
    scenario = day(ferry_routes="flown", costs={"cancel": 10**6})
    wave = flightrec.replan(
        scenario,
        flightrec.recover(scenario).plan,
        start="2026-03-02T23:10Z",
        disruptions=[{"kind": "cancel", "target": "0012"}],
    )
    flightrec.recover(wave).write(tmp_path)
    ferry, cancelled = (lines(tmp_path)[name] for name in ("ferry-1", "0012"))
    assert [ferry[name] for name in ("Change", "Scheduled departure", "Tail", "To")] == ["Ferry", "", "N1", "LAX"]
    assert (ferry["Since last plan"], cancelled["Since last plan"]) == ("ferry added", "cancelled")
    assert cancelled["Remarks"] == "=1+1"


def test_it_goes_with_the_report(tmp_path):
    result = flightrec.recover(day())
    result.write(tmp_path)
    assert len(list(tmp_path.glob("handout.*"))) == 2
    result.write(tmp_path, report=False)
    assert not list(tmp_path.glob("handout.*"))


def test_the_page_keeps_to_the_paper_and_names_the_columns_that_it_leaves_out(browser, tmp_path):
    notes = {f"Note {letter}": "a remark of some length" for letter in "ABCDEFGHIJ"}
    scenario = flightrec.Scenario([dict(zip(HEADERS, ROWS[0], strict=True)) | notes], turn=30)
    flightrec.recover(scenario).write(tmp_path)
    assert lines(tmp_path)["0012"]["Note J"] == notes["Note J"]
    page = browser.new_page()
    page.set_viewport_size({"width": 980, "height": 700})  # Letter on its side, within the margins
    page.emulate_media(media="print")
    page.goto((tmp_path / "handout.html").as_uri())
    assert page.locator("table").bounding_box()["width"] <= 980
    assert "Note A" in page.inner_text("thead")
    assert "Note J." in page.inner_text("p:has-text('Only handout.xlsx has room for')")
    page.close()
