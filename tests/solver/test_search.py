"""The search on days that are too large for brute force."""

import math
import os
import subprocess
import sys

import pytest

import flightrec
from flightrec.solver import pool, relaxation, search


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


@pytest.mark.parametrize("seed", range(3))
def test_a_day_treated_as_a_long_climb_has_the_same_optimum(seed, monkeypatch):
    day = flightrec.generate_scenario(100, seed=seed).replace(turn=40, max_swaps=6)
    usual = flightrec.recover(day, gap=0)
    monkeypatch.setattr(pool, "_LONG_CLIMB", 0)
    monkeypatch.setattr(pool, "_FAR", 0.5)
    monkeypatch.setattr(search, "_WORK_TO_FIRST_DIVE", 5e5)
    climbed = flightrec.recover(day, gap=0)
    assert (climbed.cost, climbed.lower_bound) == (usual.cost, usual.cost)


def test_a_stalled_root_goes_on_with_rounds_until_it_can_afford_the_simplex(monkeypatch):
    day = flightrec.generate_scenario(100, seed=1, fleets=1).replace(turn=40)
    usual, solve, paused_early = flightrec.recover(day, gap=0), relaxation.Relaxation.solve, []

    def watched(self, work=math.inf):
        stop, vertex = self.context.work + work, solve(self, work)
        if vertex is None and not self.is_cut_off:
            paused_early.append(self.context.work < stop)
        return vertex

    monkeypatch.setattr(relaxation.Relaxation, "solve", watched)
    monkeypatch.setattr(relaxation.Standing, "is_settled", False)
    monkeypatch.setattr(relaxation, "_PATIENCE", 0)
    monkeypatch.setattr(relaxation, "_simplex_work", lambda _: 2e6)
    monkeypatch.setattr(search, "_WORK_TO_FIRST_DIVE", 5e5)
    stalled = flightrec.recover(day, gap=0, time_limit=None)
    assert paused_early and not any(paused_early)
    assert (stalled.cost, stalled.lower_bound) == (usual.cost, usual.cost)


def test_a_root_that_never_ends_still_improves_the_plan_when_dives_fail(monkeypatch):
    monkeypatch.setattr(search, "dive", lambda *_: None)
    monkeypatch.setattr(search.Relaxation, "solve", lambda root, *_: root.approach(1))
    day = flightrec.generate_scenario(100, seed=1, fleets=1).replace(turn=40)
    first, later = (flightrec.recover(day, max_iterations=rounds, time_limit=None) for rounds in (1, 200))
    assert later.cost < first.cost


def test_a_bound_over_many_rows_does_not_depend_on_the_threads_of_blas():
    program = """
import numpy as np
from flightrec_kernels.arrays import Rows
from flightrec.solver.rows import dual_value
duals, limits = np.random.default_rng(0).normal(size=(2, 50_000))
print(dual_value(Rows(limits, limits, limits), duals).hex())
"""
    one, two = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"OPENBLAS_NUM_THREADS": threads})
        for threads in "12"
    )
    assert one == two


def test_neighbourhoods_can_be_searched_before_the_root_has_a_bound(monkeypatch):
    monkeypatch.setattr(relaxation, "_SMALL_NETWORK", 0)
    monkeypatch.setattr(search, "dive", lambda *_: None)
    monkeypatch.setattr(search, "_WORK_TO_FIRST_DIVE", 1e3)
    day = flightrec.generate_scenario(200, seed=1, fleets=1).replace(turn=40)
    assert flightrec.recover(day, gap=0.05).gap <= 0.05


def test_a_wide_gap_is_left_to_the_plan_and_not_spent_on_the_lp_or_on_heuristics(monkeypatch):
    seen = []
    monkeypatch.setattr(search.Search, "steps", lambda self: seen.append(self.incumbent) or iter(()))
    monkeypatch.setattr(search.Search, "is_finished", True)
    flightrec.recover(flightrec.generate_scenario(200, fleets=1).replace(turn=40), gap=0.1)
    (best,) = seen
    assert best.cutoff == pytest.approx(0.9 * best.cost, rel=1e-3)
    assert best.fine_tolerance(best.cost) <= 0.001 * best.cost and best.worth_finding >= 0.999 * best.cost
