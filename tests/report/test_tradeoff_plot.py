from xml.etree import ElementTree

import pytest

from flightrec.report.tradeoff_plot import Point, render_tradeoff


def circles(points, against):
    return ElementTree.fromstring(render_tradeoff(points, against)).findall("{*}circle")


def test_a_dearer_and_more_punctual_plan_lies_up_and_to_the_right():
    cheap, dear = circles([Point("plan-01", 0.8, 1000, True), Point("plan-02", 0.925, 1500, False)], "on_time")
    assert float(cheap.get("cx")) < float(dear.get("cx"))
    assert float(cheap.get("cy")) > float(dear.get("cy"))
    assert (dear.get("class"), dear[0].text) == ("unproven", "plan-02: cost 1,500, punctuality 92.5%")


@pytest.mark.parametrize(("against", "measure", "cost"), [("swaps", 0, 0), ("on_time", 1, 0), ("swaps", 3, 1e9)])
def test_a_single_plan_is_inside_the_picture(against, measure, cost):
    (only,) = circles([Point("plan-01", measure, cost, True)], against)
    assert 0 < float(only.get("cx")) < 760
    assert 0 < float(only.get("cy")) < 460
