import json
import pickle
import zipfile
from pathlib import Path

import pytest

import flightrec

FORMAT_1 = Path(__file__).parents[1] / "fixtures/format-1/turns.model"  # trained on conftest.py's invented airline
FLIGHTS = [
    {"origin": origin, "destination": "LIS", "departure": "2025-06-20T12:00Z", "type": kind}
    for origin, kind in [("OPO", "A320"), ("FAO", "A332"), ("MAD", "A320"), ("FAO", "B738")]
]
FOG = [{"airport": "OPO", "start": "2025-06-20T00:00Z", "end": "2025-06-21T00:00Z", "condition": "fog"}]


def rewritten(folder, name, change):
    with zipfile.ZipFile(FORMAT_1) as old, zipfile.ZipFile(folder / "changed.model", "w") as new:
        for entry in old.namelist():
            text = old.read(entry).decode()
            new.writestr(entry, change(text) if entry == name else text)
    return folder / "changed.model"


def test_a_format_1_file_opens_and_predicts_as_it_always_did():
    model = flightrec.TurnModel.load(FORMAT_1)
    predicted = {level: model.predict(FLIGHTS, confidence=level, weather=FOG).to_pylist() for level in (50, 80, 90)}
    assert predicted == {50: [48, 55, 47, 45], 80: [51, 62, 53, 54], 90: [54, 65, 59, 58]}


def test_a_format_2_file_opens_and_predicts_as_it_always_did():
    model = flightrec.TurnModel.load(FORMAT_1.parents[1] / "release-0.2.0/turns.model")
    predicted = {level: model.predict(FLIGHTS, confidence=level, weather=FOG).to_pylist() for level in (50, 80, 90)}
    assert predicted == {50: [48, 54, 50, 47], 80: [54, 61, 63, 60], 90: [59, 65, 65, 62]}
    assert model.distribution(FLIGHTS, weather=FOG).to_pylist()[1][::11] == [44, 50, 51, 52, 54, 56, 58, 61, 65, 79]


def test_a_saved_or_pickled_model_is_the_same_model(model, tmp_path):
    model.save(tmp_path / "m")
    for copy in (flightrec.TurnModel.load(tmp_path / "m"), pickle.loads(pickle.dumps(model))):
        assert (str(copy), copy.predict(FLIGHTS)) == (str(model), model.predict(FLIGHTS))


def test_a_replaced_file_is_read_again(model, tmp_path):
    model.save(tmp_path / "m")
    assert flightrec.TurnModel.load(tmp_path / "m").training_period[0].year == 2025
    flightrec.TurnModel.load().save(tmp_path / "m")
    assert flightrec.TurnModel.load(tmp_path / "m").training_period[0].year == 2008


def test_a_newer_format_is_refused(tmp_path):
    path = rewritten(tmp_path, "model.json", lambda text: json.dumps(json.loads(text) | {"format": 3}))
    with pytest.raises(flightrec.InputError, match=r"format 3.*Upgrade"):
        flightrec.TurnModel.load(path)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("model.json", lambda text: text[:100]),
        ("model.json", lambda text: text.replace('"block"', '"other"')),
        ("trees-50.txt", lambda text: text[: len(text) // 2]),
        ("trees-50.txt", lambda text: text.replace("split_feature=", "split_feature=99 ")),
    ],
)
def test_a_damaged_file_is_an_input_error(tmp_path, name, change):
    with pytest.raises(flightrec.InputError, match="damaged"):
        flightrec.TurnModel.load(rewritten(tmp_path, name, change)).predict(FLIGHTS)


def test_a_pickle_is_not_a_model(tmp_path):
    (tmp_path / "m").write_bytes(pickle.dumps({"format": 1}))
    with pytest.raises(flightrec.InputError, match="is not a turn model"):
        flightrec.TurnModel.load(tmp_path / "m")
