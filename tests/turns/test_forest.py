import lightgbm
import numpy as np
import pytest

import flightrec
from flightrec.turns.forest import Forest


def random_rows(sizes, count, missing):
    random = np.random.default_rng(count)
    numbers = np.where(
        random.random((count, len(sizes))) < missing, np.nan, random.integers(-9, 300, (count, len(sizes)))
    )
    columns = [random.integers(0, size, count) if size else numbers[:, place] for place, size in enumerate(sizes)]
    return np.column_stack(columns)


@pytest.mark.parametrize("missing", [0, 0.2])
@pytest.mark.parametrize("least_in_leaf", [5, 5000])  # the second leaves one tree, of one leaf
def test_agrees_with_lightgbm(missing, least_in_leaf):
    sizes = [70, 4, None, None]
    rows = random_rows(sizes, 2000, missing)
    target = rows[:, 0] % 7 * (rows[:, 1] + 1) + np.nan_to_num(rows[:, 2], nan=500) / 20 + (rows[:, 3] > 0)
    parameters = {"num_leaves": 32, "min_data_in_leaf": least_in_leaf, "min_data_per_group": 5, "num_threads": 1}
    booster = lightgbm.train(
        parameters | {"verbose": -1}, lightgbm.Dataset(rows, target, categorical_feature=[0, 1]), 20
    )
    forest = Forest(booster.model_to_string(), sizes)
    for asked in (random_rows(sizes, 700, 0.1), rows[:1]):
        assert forest.predict(asked) == pytest.approx(booster.predict(asked, num_threads=1))


def test_the_bundled_trees_are_lightgbms_own():
    predictor = flightrec.TurnModel.load()._predictor
    rows = random_rows(predictor.features.sizes, 500, 0.3)
    for text in predictor.trees.values():
        expected = lightgbm.Booster(model_str=text).predict(rows, num_threads=1)
        assert Forest(text, predictor.features.sizes).predict(rows) == pytest.approx(expected)
