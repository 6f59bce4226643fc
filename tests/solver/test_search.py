"""The search on days that are too large for brute force."""

import math
import os
import subprocess
import sys

import pytest

import flightrec
from flightrec.solver import Limits, solve
from flightrec.solver.colgen.relaxation import Relaxation
from flightrec.solver.colgen.restricted_master import RestrictedMaster
from flightrec.solver.search import nodes, polishing, tree
from tests.solver.tuning import as_a_large_day, recover_with, tuned


def capped_day(size, seed, swaps):
    return flightrec.generate_scenario(size, seed=seed, fleets=1).replace(turn=40, max_swaps=swaps)


FRACTIONAL = [(60, 7, 5), (80, 1, 7)]  # these need several levels of branching


@pytest.mark.parametrize("seed", range(6))
def test_branching_and_enumeration_agree_on_days_with_a_binding_cap(seed, monkeypatch):
    day = flightrec.generate_scenario(40, seed=seed).replace(turn=40, max_swaps=3, max_delay=150)
    usual = flightrec.recover(day, gap=0)
    monkeypatch.setattr(tree, "find_plans", lambda *_: None)
    branched = recover_with(tuned(tree={"most_enumerated": 0}), day)
    assert (branched.cost, branched.lower_bound) == (usual.cost, usual.cost)


def test_a_day_of_several_blocks_has_the_same_plan_on_any_number_of_threads():
    day = flightrec.generate_scenario(400, seed=2, fleets=2).replace(turn=40)
    one, three = (flightrec.recover(day, threads=threads, time_limit=None) for threads in (1, 3))
    assert one.status == "optimal" and one.plan == three.plan and one.lower_bound == three.lower_bound


@pytest.mark.parametrize("iterations", [70, 150, math.inf])
@pytest.mark.parametrize("shape", FRACTIONAL)
def test_work_side_by_side_gives_the_same_plan_bound_and_count_on_any_number_of_threads(shape, iterations):
    day = capped_day(*shape)
    parameters = as_a_large_day(work_to_first_pause=2e6)
    one, *others = (
        solve(day, Limits(iterations=iterations, threads=threads), None, parameters) for threads in (1, 2, 4)
    )
    assert one.iterations <= iterations
    for other in others:
        assert (other.plan, other.bound, other.iterations) == (one.plan, one.bound, one.iterations)


@pytest.mark.parametrize("shape", FRACTIONAL)
def test_probing_and_first_order_weights_prove_the_optimum_that_the_simplex_does(shape, monkeypatch):
    day, probes, choose = capped_day(*shape), [], nodes.choose_split
    usual = flightrec.recover(day, gap=0)
    monkeypatch.setattr(nodes, "choose_split", lambda *given: probes.append(choose(*given)) or probes[-1])
    probed = recover_with(as_a_large_day(), day)
    assert any(choice.gains for choice in probes)
    assert (probed.cost, probed.lower_bound) == (usual.cost, usual.cost)


@pytest.mark.parametrize("seed", range(3))
def test_a_day_treated_as_a_long_climb_has_the_same_optimum(seed):
    day = flightrec.generate_scenario(100, seed=seed).replace(turn=40, max_swaps=6)
    usual = flightrec.recover(day, gap=0)
    parameters = tuned(first_order={"long_climb": 0, "far_residual": 0.5}, tree={"work_to_first_pause": 5e5})
    climbed = recover_with(parameters, day)
    assert (climbed.cost, climbed.lower_bound) == (usual.cost, usual.cost)


def test_a_stalled_root_goes_on_iterating_until_it_can_afford_the_simplex(monkeypatch):
    day = flightrec.generate_scenario(100, seed=1, fleets=1).replace(turn=40)
    usual, unwatched, paused_early = flightrec.recover(day, gap=0), Relaxation.solve, []

    def watched(self, work=math.inf, most_simplex_work=math.inf):
        stop, vertex = self.budget.work + work, unwatched(self, work, most_simplex_work)
        if vertex is None and not self.is_cut_off:
            paused_early.append(self.budget.work < stop)
        return vertex

    monkeypatch.setattr(Relaxation, "solve", watched)
    monkeypatch.setattr(RestrictedMaster, "simplex_work", 2e6)
    never_converged = {"converged_residual": 0, "patience": 0}
    stalled = recover_with(tuned(colgen=never_converged, tree={"work_to_first_pause": 5e5}), day)
    assert paused_early and not any(paused_early)
    assert (stalled.cost, stalled.lower_bound) == (usual.cost, usual.cost)


def test_a_root_that_never_ends_still_improves_the_plan_when_dives_fail(monkeypatch):
    monkeypatch.setattr(polishing, "dive", lambda *_: None)
    monkeypatch.setattr(Relaxation, "solve", lambda root, *_: root.approach(1))
    day = flightrec.generate_scenario(100, seed=1, fleets=1).replace(turn=40)
    first, later = (flightrec.recover(day, max_iterations=rounds, time_limit=None) for rounds in (1, 200))
    assert later.cost < first.cost


def test_a_bound_over_many_rows_does_not_depend_on_the_threads_of_blas():
    program = """
import numpy as np
from flightrec_kernels.arrays import Rows
from flightrec.solver.master.rows import dual_value
duals, limits = np.random.default_rng(0).normal(size=(2, 50_000))
print(dual_value(Rows(limits, limits, limits), duals).hex())
"""
    one, two = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"OPENBLAS_NUM_THREADS": threads})
        for threads in "12"
    )
    assert one == two


def test_neighbourhoods_can_be_searched_before_the_root_has_a_bound(monkeypatch):
    monkeypatch.setattr(polishing, "dive", lambda *_: None)
    parameters = tuned(colgen={"small_pricing": 0}, tree={"work_to_first_pause": 1e3})
    day = flightrec.generate_scenario(200, seed=1, fleets=1).replace(turn=40)
    assert recover_with(parameters, day, gap=0.05).gap <= 0.05


def test_a_wide_gap_is_left_to_the_plan_and_not_spent_on_the_lp_or_on_heuristics(monkeypatch):
    seen = []
    monkeypatch.setattr(tree.BranchAndPrice, "steps", lambda self: seen.append(self.incumbent) or iter(()))
    monkeypatch.setattr(tree.BranchAndPrice, "is_finished", True)
    flightrec.recover(flightrec.generate_scenario(200, fleets=1).replace(turn=40), gap=0.1)
    (best,) = seen
    assert best.cutoff == pytest.approx(0.9 * best.cost, rel=1e-3)
    assert best.fine_tolerance(best.cost) <= 0.001 * best.cost and best.heuristic_cutoff >= 0.999 * best.cost
