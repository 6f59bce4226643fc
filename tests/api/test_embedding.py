import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import duckdb
import highspy
import numpy as np
import polars as pl
import pyarrow as pa
import pytest

import flightrec


@pytest.fixture(scope="module")
def day():
    return flightrec.generate_scenario(60, seed=1)


@pytest.fixture(scope="module")
def result(day):
    return flightrec.recover(day, gap=0, threads=2)


def python(code, **environment):
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment)
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


@pytest.mark.parametrize("convert", [pl.from_arrow, pa.Table.to_pandas, duckdb.from_arrow, pa.Table.to_pylist])
def test_tables_come_from_any_library(day, convert):
    assert day.replace(flights=convert(day.flights)) == day


def test_results_and_pricers_pickle(day, result):
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(pickle.dumps(flightrec.Pricer(day))).first_routes() == flightrec.Pricer(day).first_routes()


def test_solves_run_side_by_side(day, result):
    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(lambda _: flightrec.recover(day, gap=0, threads=2).plan, range(4)))
    assert plans == [result.plan] * 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_can_solve(day, result):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(flightrec.recover, (day,), {"gap": 0, "threads": 2}).get(120).plan == result.plan


def test_the_callers_highs_and_global_state_are_left_alone():
    python(
        """
import logging, os, signal, sys, threading, highspy, numpy
def own_solve():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
def state():
    handlers = logging.root.handlers + logging.getLogger("flightrec").handlers
    seed = numpy.random.get_state()[1].tolist()
    return dict(os.environ), signal.getsignal(signal.SIGINT), handlers, seed, numpy.geterr(), threading.active_count()
own_solve()
before = state()
import flightrec
assert flightrec.recover(flightrec.generate_scenario(60, seed=1), threads=2).status == "optimal"
assert state() == before
own_solve()
"""
    )


def test_importing_loads_nothing_heavy():
    assert (
        python("import sys, flightrec; print({'numba', 'pyarrow', 'numpy', 'highspy'} & set(sys.modules))") == "set()"
    )


def test_kernels_run_where_no_cache_can_be_written():
    # With only this locator, which is for notebooks, Numba finds nowhere to cache.
    code = """
import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.duals import multiply
one = np.ones(1)
print(multiply.stats.cache_path, multiply(3 * one, Sparse(np.arange(2), np.arange(1), one), one, one)[0])
"""
    assert python(code, NUMBA_CACHE_LOCATOR_CLASSES="IPythonCacheLocator") == "None [2.]"


def test_the_written_master_has_the_plans_cost_as_its_optimum(result, tmp_path):
    flightrec.write_master(result, tmp_path / "day.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "day.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(result.cost)


def test_a_slots_shadow_price_is_the_delay_that_one_more_would_save():
    times = {"departure": "2026-03-02T10:00Z", "arrival": "2026-03-02T11:00Z"}
    flights = [{"flight": name, "tail": name, "origin": "A", "destination": "B", **times} for name in "123"]
    day = flightrec.Scenario(flights, turn=30).disrupt("departure_limit", "A", end="2026-03-02T10:30Z", value=1)
    prices = flightrec.recover(day, gap=0).shadow_prices.to_pylist()
    (slot,) = (row for row in prices if row["kind"] == "departure_limit")
    assert (slot["airport"], slot["root_lp_price"]) == ("A", pytest.approx(300, abs=10))


def test_any_duals_give_the_pricer_a_true_bound(day, result):
    pricer = flightrec.Pricer(day)
    for seed in range(3):
        priced = pricer.price(np.random.default_rng(seed).normal(0, 10**seed, len(pricer.rows)))
        assert priced.lower_bound <= result.cost
        assert flightrec.check_routes(day, priced.routes)["cost"].to_pylist() == priced.routes["cost"].to_pylist()


def test_the_pricers_routes_make_a_plan(day, result):
    pricer = flightrec.Pricer(day)
    own = pricer.first_routes().slice(0, len(day.aircraft))
    assert flightrec.check(day, pricer.plan(own)).cost == result.baseline_cost
    with pytest.raises(flightrec.InputError, match="flown twice"):
        pricer.plan(pa.concat_tables([own, own]))
    with pytest.raises(flightrec.InputError, match="finite numbers"):
        pricer.price([1.0])


def test_enumeration_is_the_same_in_any_batch_size(day):
    pricer = flightrec.Pricer(day.replace(max_delay=60))
    batches = list(pricer.routes(batch_size=37))
    assert max(map(len, batches)) == 37 and pa.Table.from_batches(batches) == pricer.routes().read_all()
