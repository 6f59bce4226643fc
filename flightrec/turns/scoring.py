"""A model's errors on the test dates, beside those of rules that need no model."""

from collections import defaultdict

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flightrec.turns.features import Encoded
from flightrec.turns.predictor import CONFIDENCES, Predictor
from flightrec.turns.record import Score

_USUAL_FIXED_TURNS = (30, 75)


def score_model(predictor: Predictor, encoded: Encoded, training: pa.Table, test: pa.Table) -> list[Score]:
    """`encoded` holds the features of `test`."""
    real = test["minutes"].to_numpy()
    predictions: dict[str, NDArray[np.number] | int] = {
        f"model at {level}%": predictor.minutes(encoded, level) for level in CONFIDENCES
    }
    predictions["median by carrier and airport"] = _group_medians(training, test)
    best = int(np.quantile(real, 0.5, method="lower"))  # with hindsight, no fixed turn has a lower absolute error
    predictions[f"best fixed turn ({best} minutes)"] = best
    predictions |= {f"fixed {minutes} minutes": minutes for minutes in _USUAL_FIXED_TURNS if minutes != best}
    return [
        Score(
            name,
            mae=round(float(np.abs(real - predicted).mean()), 4),
            rmse=round(float(np.sqrt(np.square(real - predicted).mean())), 4),
            met=round(float((real <= predicted).mean()), 4),
        )
        for name, predicted in predictions.items()
    ]


def _group_medians(training: pa.Table, test: pa.Table) -> NDArray[np.float64]:
    """A pair that training lacks takes its carrier's median, or else the overall one."""
    groups = defaultdict[tuple[str | None, ...], list[int]](list)
    columns = (training[name].to_pylist() for name in ("carrier", "airport", "minutes"))
    for carrier, airport, minutes in zip(*columns, strict=True):
        for key in ((carrier, airport), (carrier,), ()):
            groups[key].append(minutes)
    medians = {key: float(np.median(values)) for key, values in groups.items()}
    pairs = zip(test["carrier"].to_pylist(), test["airport"].to_pylist(), strict=True)
    return np.array([medians.get(pair, medians.get(pair[:1], medians[()])) for pair in pairs])
