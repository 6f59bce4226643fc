import numpy as np
import pytest
from flightrec_kernels.arrays import Rows, Sparse
from flightrec_kernels.columns import unseen
from flightrec_kernels.duals import improve_duals, least_by_row, multiply, select_columns
from hypothesis import given
from hypothesis import strategies as st


def sparse(dense):
    column, row = np.nonzero(dense.T)
    first = np.searchsorted(column, np.arange(dense.shape[1] + 1))
    return Sparse(first.astype(np.int32), row.astype(np.int32), dense[row, column])


def naive_steps(cost, dense, rows, x0, y0, primal_weight, steps):
    tau, sigma = 1 / (primal_weight @ abs(dense)), primal_weight / np.maximum(abs(dense).sum(1), 1)
    x, y = x0, y0
    for step in range(steps):
        next_x = np.maximum(0, x - tau * (cost - dense.T @ y))
        moved = y - sigma * (dense @ (2 * next_x - x))
        next_y = np.clip(moved + sigma * rows.lower, 0, rows.shortfall) + np.minimum(moved + sigma * rows.upper, 0)
        x = ((step + 1) * (2 * next_x - x) + x0) / (step + 2)
        y = ((step + 1) * (2 * next_y - y) + y0) / (step + 2)
    return next_x, next_y


@given(st.integers(0, 999), st.integers(1, 20))
def test_the_steps_are_those_of_the_dense_formulas(seed, steps):
    random = np.random.default_rng(seed)
    dense = random.choice([0.0, 0, 1, 2, -1], (4, 6))
    dense[0] = 1
    rows = Rows(np.array([1, 1, 2, -np.inf]), np.array([1, 1, np.inf, 1]), np.array([np.inf, 5, 9, np.inf]))
    cost, x, y = 10 * random.random(6), random.random(6), random.normal(size=4)
    primal_weight = random.uniform(0.5, 9, 4)
    found = improve_duals(cost, sparse(dense), rows, x, y, primal_weight, steps)
    assert np.concatenate(found) == pytest.approx(
        np.concatenate(naive_steps(cost, dense, rows, x, y, primal_weight, steps))
    )
    reduced, activity = multiply(cost, sparse(dense), x, y)
    assert reduced == pytest.approx(cost - dense.T @ y) and activity == pytest.approx(dense @ x)


def test_the_duals_reach_those_of_an_odd_cycle():
    dense = np.array([[1.0, 0, 1], [1, 1, 0], [0, 1, 1]])
    rows, x, y = Rows(np.ones(3), np.ones(3), np.full(3, 100.0)), np.zeros(3), np.zeros(3)
    for _ in range(10):
        x, y = improve_duals(np.array([4.0, 6, 8]), sparse(dense), rows, x, y, np.full(3, 3.0), 50)
    assert x == pytest.approx([0.5] * 3) and y == pytest.approx([3, 1, 5])


@given(st.integers(0, 999), st.lists(st.integers(0, 5), max_size=8))
def test_selecting_columns_and_their_least_reduced_costs_are_as_on_a_dense_matrix(seed, which):
    random = np.random.default_rng(seed)
    dense, cost, duals = random.choice([0.0, 0, 1, -2], (4, 6)), random.random(6), random.normal(size=4)
    chosen = select_columns(sparse(dense), np.array(which, np.int64))
    assert [each.tolist() for each in chosen] == [each.tolist() for each in sparse(dense[:, which])]
    convexity = random.integers(0, 3, 6, np.int32)
    least = [(cost - duals @ dense)[convexity == row].min(initial=np.inf) for row in range(4)]
    assert least_by_row(cost, sparse(dense), convexity, duals) == pytest.approx(least)


keys = st.lists(st.sampled_from([0, 1, -1, 2**24, 2**25, -(2**40), 2**62]), max_size=9)


@given(keys, keys)
def test_unseen_keys_are_the_first_of_each_that_is_new(seen, offered):
    expected = [place for place, key in enumerate(offered) if key not in seen + offered[:place]]
    assert unseen(np.array(seen, np.int64), np.array(offered, np.int64)).tolist() == expected
