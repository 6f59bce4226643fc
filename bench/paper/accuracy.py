"""The bundled model, beside one trained without weather and one trained and tested a month earlier."""

from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from bench.paper.study import Row, Study
from flightrec import TurnModel
from flightrec.turns.history import History
from flightrec.turns.training import split_by_date, train_model


def accuracy(study: Study) -> None:
    full = TurnModel.load()
    last_month = full.test_period[0]
    dry = _train(study, study.legs, study.weather.slice(0, 0), last_month)
    month_before = date.fromordinal(last_month.toordinal() - 1).replace(day=1)
    earlier = _train(study, study.legs.filter(pc.less(study.legs["date"], last_month)), study.weather, month_before)
    runs = {"bundled": full, "without weather": dry, "a month earlier": earlier}
    rows = [
        {"run": run, "tested from": model.test_period[0]} | score
        for run, model in runs.items()
        for score in model.scores.to_pylist()
    ]
    study.report("accuracy", "Pressed turns", rows)
    observed = [_where_observed(study, run, runs[run]) for run in ("bundled", "without weather")]
    study.report("weather", "At the airports with weather", observed)


def _train(study: Study, legs: pa.Table, weather: pa.Table, test_from: date) -> TurnModel:
    history = History(legs, legs.num_rows, {})
    threads = study.threads or 0
    return train_model(history, weather, {}, protocol="pressed", test_from=test_from, credit=None, threads=threads)


def _where_observed(study: Study, run: str, model: TurnModel) -> Row:
    test = split_by_date(study.turns("pressed"), model.test_period[0])[1]
    test = test.filter(pc.is_in(test["airport"], pc.unique(study.weather["airport"])))
    errors = model._minutes(model._predictor.features.encode(test, study.weather, {}), 50) - test["minutes"].to_numpy()
    return {
        "run": run,
        "turns": len(errors),
        "mae": float(abs(errors).mean()),
        "rmse": float((errors**2).mean() ** 0.5),
    }
