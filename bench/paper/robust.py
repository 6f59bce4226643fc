"""Whether pricing risk pays in the replay: on the month that the method was chosen on, and on the test month."""

import time
from statistics import geometric_mean, median

import flightrec
from bench.paper.accuracy import a_month_earlier, tested_turns
from bench.paper.flying import RealTurns
from bench.paper.replay import REPLAYED_DAYS, solve_and_fly
from bench.paper.study import Row, Study

_FIXED_TURNS = (30, 40)
_TIMED_RUNS = 5
_SLIPS = "flights that slip, %"


def robust(study: Study) -> None:
    earlier = study.out / "a-month-earlier.model"
    a_month_earlier(study).save(earlier)
    for path in (earlier, None):
        model = flightrec.TurnModel.load(path)
        real = RealTurns(tested_turns(study, model))
        turn = str(path or "predicted")
        rows: list[Row] = [
            {"day": name} | _compare(study, day.replace(turn=turn), real) for name, day in study.days(REPLAYED_DAYS)
        ]
        means = {name: geometric_mean(row[name] for row in rows) for name in list(rows[0])[1:]}
        month = f"{model.test_period[0]:%B}"
        title = f"Robust plans, flown with the real turns of {month}"
        study.report(f"robust-{month.lower()}", title, [*rows, {"day": "geometric mean"} | means])


def _compare(study: Study, day: flightrec.Scenario, real: RealTurns) -> Row:
    fixed = min(solve_and_fly(study, day.replace(turn=turn), real)["realised"] for turn in _FIXED_TURNS)
    usual, priced = (solve_and_fly(study, day.replace(robust=is_on), real) for is_on in (False, True))
    return {
        "realised": priced["realised"],
        "over the better fixed turn": priced["realised"] / fixed,
        "over the default": priced["realised"] / usual["realised"],
        _SLIPS: priced[_SLIPS],
        "by default, %": usual[_SLIPS],
        "expected over realised": priced["expected"] / priced["realised"],
        "time over the default": _time_ratio(study, day),
    }


def _time_ratio(study: Study, day: flightrec.Scenario) -> float:
    """To a proof and with the summary, which simulates a robust plan. The two take turns."""

    def seconds(is_robust: bool) -> float:
        scenario = day.replace(robust=is_robust)
        began = time.perf_counter()
        flightrec.recover(scenario, time_limit=study.time_limit, threads=study.threads).summary()
        return time.perf_counter() - began

    return median(seconds(True) / seconds(False) for _ in range(_TIMED_RUNS))
