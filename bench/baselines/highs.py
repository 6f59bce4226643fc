"""The little of HiGHS that the baselines need, with every status checked."""

import time

import highspy
import numpy as np
from numpy.typing import ArrayLike

from bench.baselines.outcome import Moment

GAP = 1e-4  # flightrec's default


def checked(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS reported an error")


def new_model(lower: ArrayLike, upper: ArrayLike, threads: int | None) -> highspy.Highs:
    """These rows and no columns. HiGHS refuses any `threads` but the first that the calling thread used."""
    model = highspy.Highs()
    checked(model.setOptionValue("output_flag", False))
    if threads:
        checked(model.setOptionValue("threads", threads))
    lower = np.asarray(lower, float)
    upper = np.asarray(upper, float)
    nothing = np.zeros(0, np.int32)
    checked(model.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0)))
    return model


def add_columns(model: highspy.Highs, costs: ArrayLike, rows: np.ndarray, values: ArrayLike = 1) -> None:
    """`rows` has a line for each column, padded with -1. `values` broadcasts to it."""
    used = rows >= 0
    count = len(rows)
    entries = np.broadcast_to(np.asarray(values, float), rows.shape)[used]
    starts = (np.cumsum(used.sum(axis=1)) - used.sum(axis=1)).astype(np.int32)
    bounds = np.zeros(count), np.full(count, np.inf)
    indices = rows[used].astype(np.int32)
    checked(model.addCols(count, np.asarray(costs, float), *bounds, len(entries), starts, indices, entries))


def solve_integer(model: highspy.Highs, began: float, deadline: float) -> tuple[np.ndarray | None, bool, list[Moment]]:
    """Make every column whole and solve: the best solution, whether it is the model's optimum, and each better one."""
    count = model.getNumCol()
    columns = np.arange(count, dtype=np.int32)
    checked(model.changeColsIntegrality(count, columns, np.ones(count, np.uint8)))
    checked(model.setOptionValue("mip_rel_gap", GAP))
    # These LPs are nearly whole. HiGHS's presolve and first heuristic take many times longer than solving them.
    checked(model.setOptionValue("presolve", "off"))
    checked(model.setOptionValue("mip_heuristic_run_feasibility_jump", False))
    checked(model.setOptionValue("time_limit", max(0.01, deadline - time.perf_counter())))
    trace: list[Moment] = []
    model.cbMipImprovingSolution.subscribe(
        lambda event: trace.append(Moment(time.perf_counter() - began, event.data_out.objective_function_value, None))
    )
    checked(model.run())
    status = model.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {model.modelStatusToString(status)}")
    found = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    solution = np.rint(model.getSolution().col_value).astype(np.int64) if found else None
    return solution, status == highspy.HighsModelStatus.kOptimal, trace
