"""The search on days that are too large for brute force."""

import pytest

import flightrec
from flightrec.solver import search


def only_branching(patch):
    patch.setattr(search, "solve_over_pool", lambda *_: None)
    patch.setattr(search, "dive", lambda *_: None)
    patch.setattr(search, "_MOST_ROUTES", 0)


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
