import re
from pathlib import Path

import pytest

import flightrec

MONDAY = Path(__file__).parents[1] / "cases" / "day" / "monday.csv"
# The labels that can be seen in part only: in their own box, or at an edge of the chart.
CUT_LABELS = """() => [...document.querySelectorAll("#gantt :is(.bar, .shade, .duty, .rest, .tick)")].filter((node) => {
  const range = new Range();
  range.selectNodeContents(node);
  const [text, box] = [range.getBoundingClientRect(), node.getBoundingClientRect()];
  const end = gantt.getBoundingClientRect().left + gantt.clientWidth;
  const edges = [box.right, corner.getBoundingClientRect().right, end];
  const isSeen = getComputedStyle(node).color !== "rgba(0, 0, 0, 0)";
  return isSeen && edges.some((edge) => text.left + 0.5 < edge && edge < text.right - 0.5);
}).map((node) => node.textContent)"""


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    folder = tmp_path_factory.mktemp("monday")
    clock = {"date": "2027-01-11", "timezone": "Europe/London", "start": "08:00"}
    scenario = flightrec.read_scenario(MONDAY, **clock, turn=25, crew_column="Crew")
    flightrec.recover(scenario.disrupt("closure", "GLA", start="08:00", end="11:00")).write(folder)
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("chart", ["aircraft", "crews"])
def test_a_number_is_whole_or_absent_at_every_zoom(show, monday, chart):
    page = show(monday)
    page.set_viewport_size({"width": 700, "height": 900})
    page.click(f"#by [value={chart}]")
    page.click("#zoom-fit")
    numbers = set()
    for _ in range(7):
        assert page.evaluate(CUT_LABELS) == []
        for bar in page.eval_on_selector_all("#rows .delayed", "bars => bars.map(b => [b.textContent, b.ariaLabel])"):
            for minutes in re.findall(r"\+(\d+)", bar[0]):
                assert f"{minutes} minutes late" in bar[1]
                numbers.add(minutes)
        page.click("#zoom-in")
    assert "180" in numbers


def test_a_phone_shows_the_actions_first(show, monday):
    page = show(monday)
    page.set_viewport_size({"width": 390, "height": 844})
    tops = [page.locator(part).bounding_box()["y"] for part in ("header", "#actions", "#headlines", "#chart")]
    assert tops == sorted(set(tops))
    assert page.evaluate("document.documentElement.scrollWidth") == 390
