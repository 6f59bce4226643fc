import numpy as np
import pytest
from flightrec_kernels import simulation
from flightrec_kernels.simulation import BAR, BY_LEG, BY_RUN, CHARGE, CHECK, LEG, NONE, WAIT, Breakable, Flying
from hypothesis import given
from hypothesis import strategies as st

from flightrec.simulation.legs import as_lists


def fly(flying, checks=(), weights=(), runs=1, first_run=0):
    def breakable():
        return Breakable(
            np.array([*checks], CHECK), np.array(weights, float), *map(np.zeros, (len(checks), len(weights)))
        )

    by_run, by_leg = np.zeros(runs, BY_RUN), np.zeros(len(flying.legs), BY_LEG)
    simulation.fly_runs(flying, breakable(), breakable(), first_run, by_run, by_leg)
    return by_run, by_leg


def slips_minute_by_minute(legs, turns, waits, bars):
    slips = []
    for leg, turn, own_waits, own_bars in zip(legs, turns, waits, bars, strict=True):
        landed = leg["landed"] + (0 if leg["inbound"] == NONE else slips[leg["inbound"]])
        slip = 0
        while (
            leg["departure"] + slip < landed + max(0, leg["turn"] + turn)
            or any(slip < slips[other] - spare for other, spare in own_waits)
            or any(start <= leg["departure"] + slip < end for start, end in own_bars)
        ):
            slip += 1
        slips.append(slip)
    return slips


@given(st.integers(0, 999), st.integers(1, 8))
def test_with_one_turn_in_each_pool_the_tallies_are_those_of_waiting_minute_by_minute(seed, count):
    random = np.random.default_rng(seed)

    def some(low, high, most=2):
        return random.integers(low, high, random.integers(most + 1)).tolist()

    legs = np.zeros(count, LEG)
    legs["departure"] = 100 * np.arange(count)
    legs["inbound"] = random.integers(NONE, np.arange(count))
    legs["landed"] = legs["departure"] - random.integers(0, 30, count)
    legs["pool"] = np.arange(count)
    legs["turn"], legs["punctual"], legs["tolerated"] = random.integers(-5, 25, (3, count))
    turns = random.integers(-10, 25, count).tolist()
    waits = [[(other, seed % 9) for other in some(0, number)] if number else [] for number in range(count)]
    bars = [sorted((at + start, at + start + 12) for start in some(-5, 30, 3)) for at in legs["departure"]]
    charges = [[(beyond, 2.0, 7.0) for beyond in some(0, 20)] for _ in legs]
    checks = [(at // 2, *random.integers([0, NONE, 0], [count, count, 15])) for at in range(6)]
    pools = as_lists([[turn] for turn in turns], np.int64)
    flying = Flying(legs, pools, as_lists(waits, WAIT), as_lists(bars, BAR), as_lists(charges, CHARGE))
    (whole,), by_leg = fly(flying, checks, [1, 10, 100])

    slips = slips_minute_by_minute(legs, turns, waits, bars)
    assert by_leg["minutes"].tolist() == slips
    assert by_leg["passed_on"].sum() == pytest.approx(sum(slips))
    assert (whole["on_time"], whole["slipped"]) == (
        (slips <= legs["punctual"]).sum(),
        (slips > legs["tolerated"]).sum(),
    )
    over = [slip - beyond for slip, own in zip(slips, charges, strict=True) for beyond, *_ in own if slip > beyond]
    assert whole["added_cost"] == sum(7 + 2 * minutes for minutes in over)
    broken = {item for item, leg, onward, spare in checks if slips[leg] - [*slips, 0][onward] > spare}
    assert whole["duties"] == whole["passengers"] == sum(10**item for item in broken)


def test_draws_are_even_and_independent_and_go_by_the_runs_number():
    legs = np.zeros(2, LEG)
    legs["inbound"], legs["luck"] = NONE, [0, 1]
    nothing = [[], []]
    digits = as_lists([[(0, 1.0, 0.0)], [(0, 4.0, 0.0)]], CHARGE)
    flying = Flying(legs, as_lists([range(4)], np.int64), as_lists(nothing, WAIT), as_lists(nothing, BAR), digits)
    pairs = fly(flying, runs=4000)[0]["added_cost"].astype(int)
    assert np.bincount(pairs) == pytest.approx(np.full(16, 250), abs=60)
    assert fly(flying, runs=5, first_run=3995)[0]["added_cost"].tolist() == pairs[-5:].tolist()
