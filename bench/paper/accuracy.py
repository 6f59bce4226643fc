"""The bundled model, beside one trained without weather and one trained and tested a month earlier."""

from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bench.paper.study import Row, Study
from flightrec import TurnModel
from flightrec.turns.history import History
from flightrec.turns.training import train_model

_PERCENTILES = (10, 30, 70, 95, 99)


def accuracy(study: Study) -> None:
    full = TurnModel.load()
    last_month = full.test_period[0]
    dry = _train(study, study.legs, study.weather.slice(0, 0), last_month)
    earlier = a_month_earlier(study)
    runs = {"bundled": full, "without weather": dry, "a month earlier": earlier}
    rows = [
        {"run": run, "tested from": model.test_period[0]} | score
        for run, model in runs.items()
        for score in model.scores.to_pylist()
    ]
    study.report("accuracy", "Pressed turns", rows)
    observed = [_where_observed(study, run, runs[run]) for run in ("bundled", "without weather")]
    study.report("weather", "At the airports with weather", observed)
    spreads = [_distribution(study, run, runs[run]) for run in ("bundled", "a month earlier")]
    study.report("distribution", "The whole distribution", spreads)


def a_month_earlier(study: Study) -> TurnModel:
    """Trained and tested without the bundled model's test month."""
    last_month = TurnModel.load().test_period[0]
    month_before = date.fromordinal(last_month.toordinal() - 1).replace(day=1)
    return _train(study, study.legs.filter(pc.less(study.legs["date"], last_month)), study.weather, month_before)


def tested_turns(study: Study, model: TurnModel) -> pa.Table:
    """The pressed turns of its test period, none of which it was trained on."""
    first, last = model.test_period
    return study.turns("pressed").filter((pc.field("date") >= first) & (pc.field("date") <= last))


def _distribution(study: Study, run: str, model: TurnModel) -> Row:
    """The share of turns within each percentile, and the mean overrun of the median, which is what risk prices."""
    test = tested_turns(study, model)
    real = test["minutes"].to_numpy()
    quantiles, outcomes = model._distributions(model._predictor.features.encode(test, study.weather, {}))
    medians = quantiles[:, 0]
    return {
        "run": run,
        **{f"met at {level}%": 100 * float((real <= outcomes[:, level - 1]).mean()) for level in _PERCENTILES},
        "predicted overrun": float(np.maximum(outcomes - medians[:, None], 0).mean()),
        "real overrun": float(np.maximum(real - medians, 0).mean()),
    }


def _train(study: Study, legs: pa.Table, weather: pa.Table, test_from: date) -> TurnModel:
    history = History(legs, legs.num_rows, {})
    threads = study.threads or 0
    return train_model(history, weather, {}, protocol="pressed", test_from=test_from, credit=None, threads=threads)


def _where_observed(study: Study, run: str, model: TurnModel) -> Row:
    test = tested_turns(study, model)
    test = test.filter(pc.is_in(test["airport"], pc.unique(study.weather["airport"])))
    errors = model._minutes(model._predictor.features.encode(test, study.weather, {}), 50) - test["minutes"].to_numpy()
    return {
        "run": run,
        "turns": len(errors),
        "mae": float(abs(errors).mean()),
        "rmse": float((errors**2).mean() ** 0.5),
    }
