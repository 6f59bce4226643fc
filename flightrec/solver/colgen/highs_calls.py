"""Calls to HiGHS, each with its status checked and the clock heeded."""

from typing import Any

import highspy
import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.solver.support.clock import Clock, Stopped

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kHighsInterrupt)  # type: ignore[attr-defined]


def new_highs(clock: Clock, *, interrupt_simplex: bool) -> highspy.Highs:
    highs = highspy.Highs()
    set_options(highs, output_flag=False, threads=1)

    def heed_interrupt(event: Any) -> None:
        if clock.remaining() <= 0:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(heed_interrupt)
    if interrupt_simplex:
        highs.cbSimplexInterrupt.subscribe(heed_interrupt)
    return highs


def add_rows(highs: highspy.Highs, rows: Rows) -> None:
    none = np.empty(0, np.int32)
    ok(highs.addRows(len(rows.lower), rows.lower, rows.upper, 0, none, none, np.empty(0)))


def add_columns(highs: highspy.Highs, cost: np.ndarray, matrix: Sparse, upper: float | np.ndarray) -> None:
    lower = np.zeros(len(cost))
    first, row, value = matrix
    ok(highs.addCols(len(cost), cost, lower, lower + upper, len(row), first[:-1], row, value))


def run(highs: highspy.Highs, already_spent: float, clock: Clock) -> highspy.HighsModelStatus:
    clock.check()
    set_options(highs, time_limit=already_spent + max(1e-3, clock.remaining()))
    highs.run()
    if (status := highs.getModelStatus()) in _STOPPED:
        raise Stopped
    return status


def set_options(highs: highspy.Highs, **options: bool | float | str) -> None:
    for name, value in options.items():
        ok(highs.setOptionValue(name, value))


def ok(status: highspy.HighsStatus) -> None:
    # HiGHS returns its errors; it does not raise them.
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a call; please report this with the scenario")
