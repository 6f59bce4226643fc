import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

import flightrec
from flightrec import testing
from flightrec.plan.verdict import RULES
from tests.properties.examples import effort

UNEXPLAINED = settings(phases=[Phase.generate, Phase.shrink], max_examples=200)


def test_the_public_names():
    assert [name for name in dir(testing) if not name.startswith("_")] == testing.__all__
    assert testing.__all__ == [
        *("CREW_FEATURES", "EXTRA_FEATURES", "FEATURES", "ROUTE_RULES", "assert_route_breaks", "assert_valid_plan"),
        *("assert_valid_route", "broken_routes", "routes", "scenarios"),
    ]


def test_the_manual_names_every_feature_and_rule():
    page = (Path(__file__).parents[2] / "docs" / "testing.md").read_text(encoding="utf-8")
    names = (*testing.FEATURES, *testing.EXTRA_FEATURES, *testing.CREW_FEATURES, *testing.ROUTE_RULES)
    assert [name for name in names if f"`{name}`" not in page] == []


def test_every_rule_that_one_route_can_break_has_a_strategy():
    needs_a_plan = {"airports", "block_time", "airport_limit", "max_swaps", "constraint", "parking_limit"}
    needs_a_plan |= {"booking", "trip", "connection", "trip_delay", "seats", "bump"}
    needs_a_plan |= {rule for rule in RULES if rule.startswith("crew_") or rule.endswith("_left")}
    needs_a_plan |= {"flight_duty_period", "flying_time", "max_duty", "third_pilot"}
    assert set(testing.ROUTE_RULES) == set(RULES) - needs_a_plan


@pytest.mark.parametrize("rule", testing.ROUTE_RULES)
@effort(0.4)
@given(data=st.data())
def test_a_broken_route_breaks_its_rule_alone(rule, data):
    scenario, route = data.draw(testing.broken_routes(rule))
    assert flightrec.check_routes(scenario, [route])["rules"].to_pylist() == [[rule]]


@given(testing.scenarios(min_flights=3, max_flights=4, max_aircraft=2))
def test_sizes_are_kept(scenario):
    assert 3 <= len(scenario.flights) <= 4
    assert len(scenario.aircraft) <= 2


@effort(0.4)
@given(testing.scenarios(features=testing.FEATURES))
def test_every_feature_fits_in_one_scenario(scenario):
    assert {"closure", "outage", "movement_limit", "maintenance"} <= set(scenario.disruptions["kind"].to_pylist())


@effort(0.4)
@given(testing.scenarios() | testing.scenarios(features=testing.FEATURES))
def test_there_are_no_passengers_or_savings_unless_they_are_named(scenario):
    assert scenario._day.passengers is None
    assert not scenario._day.has_hourly_costs


@effort(0.4)
@given(testing.scenarios(features=testing.FEATURES + testing.EXTRA_FEATURES))
def test_the_extra_features_fit_beside_all_others(scenario):
    assert len(scenario.cabins) and len(scenario.compensation) and len(scenario.flights) <= 5
    assert scenario._day.crews is None


@effort(0.4)
@given(testing.scenarios(features=testing.FEATURES + testing.EXTRA_FEATURES + testing.CREW_FEATURES))
def test_the_features_of_crews_fit_beside_all_others(scenario):
    assert "crew_outage" in scenario.disruptions["kind"].to_pylist()
    assert any(crew.is_reserve for crew in scenario._day.crews.by_name.values()) and len(scenario.flights) <= 5


@effort(0.4)
@given(st.data())
def test_routes_can_be_drawn_for_a_day_of_real_size(data):
    scenario = flightrec.generate_scenario(60).replace(turn=35)
    tail = scenario.flights["tail"][0].as_py()
    route = data.draw(testing.routes(scenario, tail=tail))
    assert route["tail"] == tail
    testing.assert_valid_route(scenario, route)


def test_routes_include_ferries():
    scenario = find(testing.scenarios(features=["ferries"]), lambda _: True, settings=UNEXPLAINED)
    assert find(testing.routes(scenario), lambda route: route["flights"], settings=UNEXPLAINED)["flights"] == [
        "ferry:A:B"
    ]


def test_a_failure_shrinks_to_one_flight_and_prints_its_scenario():
    @UNEXPLAINED
    @given(testing.scenarios(features=["closure"], max_flights=8))
    def closures_are_endless(scenario):
        failed.append(scenario)
        assert scenario.disruptions["end"].null_count

    failed = []
    with pytest.raises(AssertionError) as failure:
        closures_are_endless()
    assert len(failed[-1].flights) == 1
    names = {"flightrec": flightrec}
    exec(next(note for note in failure.value.__notes__ if note.startswith("scenario = ")), names)
    assert names["scenario"] == failed[-1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: testing.scenarios(features=["closures"]), "Did you mean 'closure'"),
        (lambda: testing.scenarios(max_flights=2), "at least 3"),
        (lambda: testing.scenarios(min_flights=6), "more than max_flights=5"),
        (lambda: testing.broken_routes("max_swaps"), "no rule that one route can break"),
        (lambda: testing.routes(testing.scenarios()), "takes one Scenario"),
    ],
)
def test_wrong_arguments_are_explained(call, message):
    with pytest.raises(InvalidArgument, match=message):
        call()


def test_a_missing_hypothesis_is_explained():
    program = "import sys; sys.modules['hypothesis'] = None; import flightrec.testing"
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert "flightrec.testing needs Hypothesis. Run `pip install hypothesis`" in run.stderr
