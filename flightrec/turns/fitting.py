"""Fits the trees with LightGBM."""

from dataclasses import replace
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightrec.scenario.errors import Fault, InputError
from flightrec.turns.features import CATEGORIES, NUMBERS, UNKNOWN, Features
from flightrec.turns.forest import MOST_LEAVES
from flightrec.turns.predictor import CONFIDENCES, MEAN, Predictor, whole_quantiles
from flightrec.turns.shape import learn_shape

PARAMETERS = {
    "num_leaves": MOST_LEAVES,
    "learning_rate": 0.12,
    "min_data_in_leaf": 30,
    "min_data_per_group": 30,
    "max_cat_threshold": 128,
    "cat_smooth": 30,
    "deterministic": True,
    "force_col_wise": True,
    "verbose": -1,
}
MOST_TREES = 150  # more gain hundredths of a minute, and every solve pays for them
_PATIENCE = 20
# One training date in this many sets the number of trees, the offsets and the shape. They are spread out, because a
# run of dates shares its weather and holidays.
_HELD_BACK = 5
_TYPE_PARTS = ("variant", "family", "body")
# LightGBM treats a category that it never met like an arbitrary one. So these shares of the training rows are shown
# to it as unknown, and it learns what to expect when it is not told.
_HIDDEN = {
    "airport": 0.03,
    "destination": 0.04,
    "carrier": 0.12,
    "month": 0.2,
    "variant": 0.25,
    "family": 0.06,
    "body": 0.03,
}
_HIDDEN_MEASUREMENTS = 0.5  # or the trees would use those alone, and a forecast of just "snow" would change nothing
_MARGIN_QUANTILE = 0.9
_LEAST_MARGIN = 5
_MARGIN_SAMPLE = 50_000

Matrix = NDArray[np.float64]


class _Turns(NamedTuple):
    matrix: Matrix
    minutes: Matrix
    weights: Matrix

    def only(self, rows: NDArray[np.bool_]) -> "_Turns":
        return _Turns(*(part[rows] for part in self))


def fit_predictor(
    features: Features, matrix: Matrix, minutes: Matrix, days: Matrix, *, quantiles: bool, threads: int
) -> Predictor:
    dates, date_of_row, counts = np.unique(days, return_inverse=True, return_counts=True)
    held = np.isin(days, dates[::-_HELD_BACK])
    # A storm multiplies the pressed turns of its day. Dates count equally, so that a few do not set every turn.
    weights = (counts.mean() / counts)[date_of_row] if quantiles else np.ones(len(days))
    turns = _Turns(_hide_some(matrix), minutes, weights)
    check = _Turns(matrix, minutes, weights).only(held)
    objectives: dict[str, dict[str, Any]] = {MEAN: {"objective": "regression"}}
    if quantiles:
        objectives = {str(level): {"objective": "quantile", "alpha": level / 100} for level in CONFIDENCES}
    trees = {}
    offsets = {}
    estimates = {}
    for name, objective in objectives.items():
        parameters = PARAMETERS | objective | {"num_threads": threads}
        trial = _boost(parameters, MOST_TREES, turns.only(~held), check)
        estimate = trial.predict(check.matrix, num_threads=threads)
        errors = check.minutes - estimate
        for level in [int(name)] if quantiles else CONFIDENCES:
            # A prediction is rounded, so it meets a turn that is up to half a minute longer.
            error = np.quantile(errors, level / 100, weights=check.weights, method="inverted_cdf")
            offsets[str(level)] = round(float(error) - 0.49, 3)
            estimates[str(level)] = estimate
        trees[name] = _boost(parameters, trial.best_iteration, turns).model_to_string()
    if not quantiles:
        offsets["50"] = 0.0  # the paper plans with the mean itself
    unseen = whole_quantiles([estimate + offsets[level] for level, estimate in estimates.items()])
    predictor = Predictor(features, trees, offsets, {}, learn_shape(unseen, check.minutes, check.weights))
    sample = matrix[:: len(matrix) // _MARGIN_SAMPLE + 1]
    margins = {"airports": _margin(predictor, sample, ("airport",)), "types": _margin(predictor, sample, _TYPE_PARTS)}
    return replace(predictor, margins=margins)


def _boost(parameters: dict[str, Any], trees: int, turns: _Turns, check: _Turns | None = None) -> Any:
    lightgbm = _lightgbm()
    data = lightgbm.Dataset(
        turns.matrix, turns.minutes, weight=turns.weights, categorical_feature=list(range(len(CATEGORIES)))
    )
    if check is None:
        return lightgbm.train(parameters, data, trees)
    stop = lightgbm.early_stopping(_PATIENCE, verbose=False)
    return lightgbm.train(
        parameters,
        data,
        trees,
        valid_sets=[data.create_valid(check.matrix, check.minutes, check.weights)],
        callbacks=[stop],
    )


def _lightgbm() -> ModuleType:
    try:
        import lightgbm
    except OSError as error:
        fix = "It needs the system's OpenMP library: install libgomp1 (Debian), libgomp (Fedora) or libomp (macOS)"
        raise InputError(Fault(f"LightGBM cannot be loaded: {error}", fix=fix)) from error
    return lightgbm


def _hide_some(matrix: Matrix) -> Matrix:
    shown = matrix.copy()
    random = np.random.default_rng(0)
    type_draw = random.random(len(matrix))  # shared, because a type with no known family has no known variant either
    for name, share in _HIDDEN.items():
        draw = type_draw if name in _TYPE_PARTS else random.random(len(matrix))
        shown[draw < share, CATEGORIES.index(name)] = UNKNOWN
    shown[random.random(len(matrix)) < _HIDDEN_MEASUREMENTS, len(CATEGORIES) + len(NUMBERS) :] = np.nan
    return shown


def _margin(predictor: Predictor, sample: Matrix, names: tuple[str, ...]) -> int:
    """How much longer the slow airports or types take than an unknown one is expected to, whatever the carrier."""
    told = sample.copy()
    told[:, CATEGORIES.index("carrier")] = UNKNOWN
    untold = told.copy()
    untold[:, [CATEGORIES.index(name) for name in names]] = UNKNOWN
    longer = predictor.estimate(told, 50) - predictor.estimate(untold, 50)
    return max(_LEAST_MARGIN, int(np.ceil(np.quantile(longer, _MARGIN_QUANTILE))))
