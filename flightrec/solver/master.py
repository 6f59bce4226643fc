"""HiGHS, on the master LP and the integer program. This is the only place that talks to it."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.solver.columns import Columns, keys
from flightrec.solver.ranges import expand
from flightrec.solver.workers import Stopped, Workers

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kHighsInterrupt)  # type: ignore[attr-defined]
_LARGE_LP = 2000  # rows
_MOST_IDLE = 3  # the LP is rebuilt once it holds this many times the columns in use


class LinearSolution(NamedTuple):
    value: float
    weights: np.ndarray
    duals: np.ndarray


class IntegerSolution(NamedTuple):
    chosen: np.ndarray | None  # places of the columns, if any solution was found
    bound: float  # over the given columns only; infinite if they admit no solution


class Master:
    """The LP stays alive between solves: columns are added or shut off, and the simplex goes on from its last basis."""

    def __init__(self, elastic: np.ndarray, penalty: float, workers: Workers) -> None:
        """`elastic` marks the rows whose upper limit even the empty routes might break."""
        self._row_count, self._elastic, self._penalty, self._workers = len(elastic), elastic, penalty, workers
        self._highs: highspy.Highs | None = None
        self._place: dict[int, int] = {}

    def solve(self, columns: Columns, rows: Rows) -> LinearSolution:
        """Breaking a hard row costs the penalty, so that there is always a solution."""
        with self._workers.timing("lp"):
            if self._highs is None or len(self._place) > _MOST_IDLE * len(columns.cost):
                self._highs, self._place = _new_highs(self._workers, self._row_count), {}
                _add_rows(self._highs, rows)
                _add_slacks(self._highs, np.arange(self._row_count), 1, 0)
                _add_slacks(self._highs, np.arange(self._row_count), -1, self._penalty)
            highs, places = self._highs, self._load(self._highs, columns)
            every_row, slacks = np.arange(self._row_count, dtype=np.int32), 2 * self._row_count
            upper = np.zeros(slacks + len(self._place))
            upper[places] = np.inf
            upper[: self._row_count][rows.lower > -np.inf] = np.inf
            upper[self._row_count : slacks][self._elastic & (rows.upper < np.inf)] = np.inf
            _ok(highs.changeColsBounds(len(upper), np.arange(len(upper), dtype=np.int32), np.zeros(len(upper)), upper))
            _ok(highs.changeColsCost(self._row_count, every_row, np.minimum(rows.shortfall, self._penalty)))
            _ok(highs.changeRowsBounds(self._row_count, every_row, rows.lower, rows.upper))  # type: ignore[attr-defined]
            # An LP's time limit counts all the time that the object has run.
            if _run(highs, highs.getRunTime(), self._workers) != _Status.kOptimal:
                _ok(highs.clearSolver())
                _expect(_run(highs, highs.getRunTime(), self._workers), _Status.kOptimal)
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            return LinearSolution(highs.getObjectiveValue(), values[places], np.array(solution.row_dual))

    def _load(self, highs: highspy.Highs, columns: Columns) -> np.ndarray:
        """Adds the columns that HiGHS lacks, and returns where each one is."""
        known = len(self._place)
        places = np.array([self._place.setdefault(key, len(self._place)) for key in keys(columns.routes).tolist()], int)
        _add_routes(highs, columns.cost, columns.matrix, np.flatnonzero(places >= known))
        return 2 * self._row_count + places


def solve_integer(
    columns: Columns, rows: Rows, workers: Workers, *, cutoff: float, tolerance: float, most_nodes: int | None
) -> IntegerSolution:
    """The cheapest choice of columns that costs less than `cutoff`, to within `tolerance`."""
    with workers.timing("integer"):
        highs = _integer_program(columns.cost, columns.matrix, rows, workers)
        _set(highs, mip_rel_gap=0.0, mip_abs_gap=tolerance, objective_bound=cutoff)
        _set(highs, mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False)
        if most_nodes is not None:
            _set(highs, mip_max_nodes=most_nodes)
        try:
            status = _run(highs, 0.0, workers)
        except Stopped:
            status = _Status.kInterrupt  # what it has found is still worth having
        _expect(
            status,
            _Status.kOptimal,
            _Status.kInfeasible,
            _Status.kSolutionLimit,
            _Status.kInterrupt,
            _Status.kObjectiveBound,
        )
        info, chosen = highs.getInfo(), None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            chosen = np.flatnonzero(np.array(highs.getSolution().col_value)[: len(columns.cost)] > 0.5)
        if status in (_Status.kInfeasible, _Status.kObjectiveBound):
            return IntegerSolution(chosen, cutoff)
        return IntegerSolution(chosen, -np.inf if status == _Status.kInterrupt else min(cutoff, info.mip_dual_bound))


def write_mps(cost: np.ndarray, matrix: Sparse, rows: Rows, row_names: list[str], path: str) -> None:
    highs = _integer_program(cost, matrix, rows, Workers(1))
    for row, name in enumerate(row_names):
        _ok(highs.passRowName(row, name))
    _ok(highs.writeModel(path))


def _integer_program(cost: np.ndarray, matrix: Sparse, rows: Rows, workers: Workers) -> highspy.Highs:
    highs, count = _new_highs(workers, 0), len(cost)
    _add_rows(highs, rows)
    _add_routes(highs, cost, matrix, np.arange(count), upper=1)
    soft = np.flatnonzero((rows.shortfall < np.inf) & (rows.lower > 0))
    _add_slacks(highs, soft, 1, rows.shortfall[soft])
    count += len(soft)  # soft rows count whole flights and aircraft
    _ok(highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)))
    return highs


def _new_highs(workers: Workers, lp_rows: int) -> highspy.Highs:
    highs = highspy.Highs()
    _set(highs, output_flag=False, threads=1)

    def heed_interrupt(event: Any) -> None:
        if workers.remaining() <= 0:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(heed_interrupt)
    if lp_rows > _LARGE_LP:  # a call at each iteration would slow a small one, which ends soon anyway
        highs.cbSimplexInterrupt.subscribe(heed_interrupt)
    return highs


def _add_rows(highs: highspy.Highs, rows: Rows) -> None:
    none = np.empty(0, np.int32)
    _ok(highs.addRows(len(rows.lower), rows.lower, rows.upper, 0, none, none, np.empty(0)))


def _add_slacks(highs: highspy.Highs, rows: np.ndarray, sign: float, cost: float | np.ndarray) -> None:
    count, zeros = len(rows), np.zeros(len(rows))
    starts = np.arange(count, dtype=np.int32)
    _ok(highs.addCols(count, zeros + cost, zeros, zeros + np.inf, count, starts, rows.astype(np.int32), zeros + sign))


def _add_routes(
    highs: highspy.Highs, cost: np.ndarray, matrix: Sparse, which: np.ndarray, upper: float = np.inf
) -> None:
    first, zeros = matrix.first, np.zeros(len(which))
    source, entry = expand(first[which], first[which + 1])
    starts = np.searchsorted(source, np.arange(len(which))).astype(np.int32)
    row, value = matrix.row[entry], matrix.value[entry]
    _ok(highs.addCols(len(which), cost[which], zeros, zeros + upper, len(entry), starts, row, value))


def _run(highs: highspy.Highs, already_spent: float, workers: Workers) -> highspy.HighsModelStatus:
    workers.check()
    _set(highs, time_limit=already_spent + max(1e-3, workers.remaining()))
    highs.run()
    if (status := highs.getModelStatus()) in _STOPPED:
        raise Stopped
    return status


def _set(highs: highspy.Highs, **options: bool | float) -> None:
    for name, value in options.items():
        _ok(highs.setOptionValue(name, value))


def _ok(status: highspy.HighsStatus) -> None:
    # HiGHS returns its errors; it does not raise them.
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a call; please report this with the scenario")


def _expect(status: highspy.HighsModelStatus, *allowed: highspy.HighsModelStatus) -> None:
    if status not in allowed:
        raise RuntimeError(f"HiGHS ended with {status.name}; please report this with the scenario")
