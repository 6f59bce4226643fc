"""The paths that tiny days do not take by themselves, forced on them and held against brute force."""

import pytest
from hypothesis import given, settings

import flightrec
from flightrec.solver import integer, relaxation, search
from tests.properties.brute_force import optimum
from tests.properties.examples import mixtures


def only_branching(patch):
    patch.setattr(search, "solve_over_pool", lambda *_: None)
    patch.setattr(search, "dive", lambda *_: None)
    patch.setattr(search, "_MOST_ROUTES", 0)


def only_enumeration(patch):
    patch.setattr(search, "solve_over_pool", lambda *_: None)
    patch.setattr(search, "dive", lambda *_: None)
    patch.setattr(search, "choose_branches", lambda *_: [])
    patch.setattr(integer, "_BATCH", 50)


def quick_pricing(patch):
    patch.setattr(relaxation, "_SMALL_NETWORK", 0)


@pytest.mark.parametrize("force", [only_branching, only_enumeration, quick_pricing])
@settings(max_examples=2 * settings.default.max_examples)
@given(scenario=mixtures())
def test_each_way_alone_finds_the_optimum(force, scenario):
    with pytest.MonkeyPatch.context() as patch:
        force(patch)
        result = flightrec.recover(scenario, gap=0)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(optimum(scenario)[0])


@pytest.mark.parametrize("seed", range(6))
def test_branching_and_enumeration_agree_on_days_with_a_binding_cap(seed, monkeypatch):
    day = flightrec.generate_scenario(40, seed=seed).replace(turn=40, max_swaps=3, max_delay=150)
    usual = flightrec.recover(day, gap=0)
    only_branching(monkeypatch)
    branched = flightrec.recover(day, gap=0)
    assert (branched.cost, branched.lower_bound) == (usual.cost, usual.cost)


def test_a_day_of_several_blocks_has_the_same_plan_on_any_number_of_threads():
    day = flightrec.generate_scenario(400, seed=2, fleets=2).replace(turn=40)
    one, three = (flightrec.recover(day, threads=threads, time_limit=None) for threads in (1, 3))
    assert one.status == "optimal" and one.plan == three.plan and one.lower_bound == three.lower_bound
