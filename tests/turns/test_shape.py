import json
import zipfile

import numpy as np
import pytest

import flightrec
from flightrec.turns.shape import is_shape, learn_shape, outcomes, plain_shape
from tests.turns.test_model_file import FLIGHTS, FORMAT_1


def test_a_learnt_shape_gives_back_a_distribution_with_two_humps():
    random = np.random.default_rng(0)
    turns = np.rint(np.append(random.normal(35, 4, 19_000), random.normal(100, 5, 1000)))
    quantiles = np.tile(np.quantile(turns, [0.5, 0.8, 0.9]), (len(turns), 1))
    shape = learn_shape(quantiles, turns, np.ones(len(turns)))
    assert is_shape(shape)
    assert outcomes(quantiles[:1], shape)[0] == pytest.approx(np.quantile(turns, np.arange(0.005, 1, 0.01)), abs=1.5)


def test_too_few_turns_or_equal_quantiles_leave_the_plain_shape():
    assert learn_shape(np.full((5, 3), 30.0), np.arange(28.0, 33), np.ones(5)) == plain_shape()
    assert is_shape(plain_shape())


@pytest.mark.parametrize("path", [None, FORMAT_1], ids=["bundled", "format 1"])
def test_a_distribution_passes_through_the_three_confidences(path):
    model = flightrec.TurnModel.load(path)
    turns = np.array(model.distribution(FLIGHTS).to_pylist())
    assert turns.shape == (len(FLIGHTS), 100)
    assert (np.diff(turns) >= 0).all()
    for level in (50, 80, 90):
        predicted = model.predict(FLIGHTS, confidence=level).to_numpy()
        assert (turns[:, level - 1] <= predicted).all()
        assert (predicted <= turns[:, level]).all()
    assert ("is assumed" in str(model)) == (path is not None)


def test_a_trained_model_has_the_spread_of_its_history(model):
    (turns,) = model.distribution([FLIGHTS[0] | {"origin": "LIS", "destination": "FAO"}]).to_pylist()
    assert (np.mean(turns), np.std(turns)) == pytest.approx((45 + 7.5, 5.7), abs=1.5)


def test_the_shape_is_stored_and_checked(model, tmp_path):
    def format_of(path):
        with zipfile.ZipFile(path) as archive:
            return json.loads(archive.read("model.json"))["format"]

    model.save(tmp_path / "new")
    flightrec.TurnModel.load(FORMAT_1).save(tmp_path / "old")
    assert (format_of(tmp_path / "new"), format_of(tmp_path / "old")) == (2, 1)
    assert flightrec.TurnModel.load(tmp_path / "new").distribution(FLIGHTS) == model.distribution(FLIGHTS)
    for number, shape in enumerate([plain_shape()[1:], plain_shape()[::-1], [float("nan")] * 100]):
        with zipfile.ZipFile(tmp_path / "new") as good, zipfile.ZipFile(tmp_path / f"bad{number}", "w") as bad:
            for name in good.namelist():
                text = good.read(name)
                bad.writestr(name, json.dumps(json.loads(text) | {"shape": shape}) if name == "model.json" else text)
        with pytest.raises(flightrec.InputError, match="damaged"):
            flightrec.TurnModel.load(tmp_path / f"bad{number}")
