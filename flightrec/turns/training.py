"""From legs to a scored model."""

import logging
from collections import Counter
from collections.abc import Mapping
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flightrec.formats.local_clocks import floats_of
from flightrec.scenario.errors import Fault, InputError
from flightrec.turns.chaining import PROTOCOLS, chain_turns, select_turns
from flightrec.turns.features import Features
from flightrec.turns.fitting import fit_predictor
from flightrec.turns.history import History
from flightrec.turns.model import TurnModel
from flightrec.turns.record import Period, Record
from flightrec.turns.scoring import score_model

_log = logging.getLogger(__name__)
_TRAINING_SHARE = 0.75
_FEWEST_TRAINING_TURNS = 300
_FEWEST_TEST_TURNS = 100
_FEWEST_TRAINING_DATES = 3


def train_model(
    history: History,
    weather: pa.Table,
    zones: Mapping[str, str],
    *,
    protocol: str,
    test_from: date | None,
    credit: str | None,
    threads: int,
) -> TurnModel:
    dropped = dict(history.dropped)
    if history.legs.num_rows and history.legs["tail"].null_count == history.legs.num_rows:
        raise InputError(Fault("The history has no tails", fix="Legs are chained into turns by their tail"))
    turns = select_turns(chain_turns(history.legs, dropped), PROTOCOLS[protocol], dropped)
    training, test = split_by_date(turns, test_from)
    _require_enough(training, test, history.rows, dropped)
    _log.info("Learning from %s turns of %s legs", f"{training.num_rows:,}", f"{history.rows:,}")

    features = Features.learn(training, weather, zones)
    if not features.vocabulary["family"]:
        _log.warning("The history has no aircraft types, so all get the same turn. Add `type`, or a table of types.")
    if weather.num_rows and not (features.vocabulary["condition"] or features.measurements):
        _log.warning("The weather table covers too few of the history's airports and times to be learnt from.")
    predictor = fit_predictor(
        features,
        features.encode(training, weather, zones).matrix,
        floats_of(training["minutes"]),
        floats_of(training["date"].cast(pa.int32())),
        quantiles=PROTOCOLS[protocol].quantiles,
        threads=threads,
    )
    scores = score_model(predictor, features.encode(test, weather, zones), training, test)
    return TurnModel(
        predictor, Record(protocol, credit, history.rows, dropped, _period(training), _period(test), scores)
    )


def split_by_date(turns: pa.Table, test_from: date | None = None) -> tuple[pa.Table, pa.Table]:
    """By default the last quarter of the dates is for testing."""
    dates = sorted(pc.unique(turns["date"]).to_pylist())
    test_from = test_from or (dates[min(round(len(dates) * _TRAINING_SHARE), len(dates) - 1)] if dates else date.max)
    is_test = pc.greater_equal(turns["date"], test_from)
    return turns.filter(pc.invert(is_test)), turns.filter(is_test)


def _period(turns: pa.Table) -> Period:
    return Period(pc.min(turns["date"]).as_py(), pc.max(turns["date"]).as_py(), turns.num_rows)


def _require_enough(training: pa.Table, test: pa.Table, rows: int, dropped: Mapping[str, int]) -> None:
    dates = len(pc.unique(training["date"]))
    needs = {
        "turns to learn from": (training.num_rows, _FEWEST_TRAINING_TURNS),
        "dates to learn from": (dates, _FEWEST_TRAINING_DATES),
        "later turns to test on": (test.num_rows, _FEWEST_TEST_TURNS),
    }
    if lacking := [f"{has:,} {what} ({least} needed)" for what, (has, least) in needs.items() if has < least]:
        losses = "; ".join(f"{count:,} {reason}" for reason, count in Counter(dropped).most_common(4))
        problem = f"Too little history: {rows:,} legs give {', '.join(lacking)}"
        enough_in_all = training.num_rows + test.num_rows >= 4 * _FEWEST_TRAINING_TURNS and dates != 1
        fix = "Add more days" + (", or move the first test date" if enough_in_all else "")
        raise InputError(Fault(f"{problem}. Dropped most: {losses}" if losses else problem, fix=fix))
    if np.ptp(training["minutes"].to_numpy()) == 0:
        fix = "Check that the actual times are not copies of the schedule, or set `turn` to that number"
        raise InputError(Fault(f"Every turn in the history takes {training['minutes'][0]} minutes", fix=fix))
