"""LightGBM against plain gradient boosting, under the paper's protocol and on its features."""

import time

import lightgbm
import numpy as np
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import TargetEncoder

from bench.paper.study import Row, Study
from flightrec.turns.features import Features
from flightrec.turns.fitting import MOST_TREES, PARAMETERS
from flightrec.turns.training import split_by_date

_TURNS = 120_000  # as many as the paper had
_CATEGORIES = ("airport", "destination", "variant", "family", "month", "condition")


def boosting(study: Study) -> None:
    turns = study.turns("paper")
    sample = np.random.default_rng(0).permutation(turns.num_rows)[:_TURNS]
    training, test = split_by_date(turns.take(sample))
    features = Features.learn(training, study.weather, {})
    columns = [features.names.index(name) for name in (*_CATEGORIES, "hour")]
    known, unknown = (features.encode(part, study.weather, {}).matrix[:, columns] for part in (training, test))
    minutes = training["minutes"].to_numpy()
    real = test["minutes"].to_numpy()
    categories = list(range(len(_CATEGORIES)))

    def score(method: str, predicted: np.ndarray, seconds: float | None) -> Row:
        errors = predicted - real
        rmse = float(np.sqrt(np.mean(errors**2)))
        mae = float(np.abs(errors).mean())
        return {"method": method, "RMSE": rmse, "MAE": mae, "training seconds, one thread": seconds}

    began = time.perf_counter()
    data = lightgbm.Dataset(known, minutes, categorical_feature=categories)
    booster = lightgbm.train(PARAMETERS | {"objective": "regression", "num_threads": 1}, data, MOST_TREES)
    lightgbm_seconds = time.perf_counter() - began

    # The same number, size and rate of trees. It cannot split on categories, so each gets its mean turn as a number.
    encoder = TargetEncoder(target_type="continuous", cv=KFold(5, shuffle=True, random_state=0))
    plain = make_pipeline(
        ColumnTransformer([("categories", encoder, categories)], remainder="passthrough"),
        GradientBoostingRegressor(
            n_estimators=MOST_TREES,
            learning_rate=PARAMETERS["learning_rate"],
            max_leaf_nodes=PARAMETERS["num_leaves"],
            min_samples_leaf=PARAMETERS["min_data_in_leaf"],
            max_depth=None,
            random_state=0,
        ),
    )
    began = time.perf_counter()
    plain.fit(known, minutes)
    plain_seconds = time.perf_counter() - began

    rows = [
        score("LightGBM", np.asarray(booster.predict(unknown, num_threads=1)), lightgbm_seconds),
        score("scikit-learn gradient boosting", plain.predict(unknown), plain_seconds),
        score("the mean of all turns", np.full(len(real), minutes.mean()), None),
    ]
    study.report("boosting", f"Turns of 30 to 75 minutes: {len(minutes):,} to train, {len(real):,} to test", rows)
