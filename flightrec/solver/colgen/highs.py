"""HiGHS, on the master LP and the integer program. This is the only place that talks to it."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.solver.master.columns import Columns
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.support import sparse
from flightrec.solver.support.clock import Clock, Stopped

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kHighsInterrupt)  # type: ignore[attr-defined]
_NOTHING_BETTER = (_Status.kInfeasible, _Status.kObjectiveBound)


class LinearSolution(NamedTuple):
    value: float
    weights: np.ndarray
    duals: np.ndarray


class IntegerProgram(NamedTuple):
    cost: np.ndarray
    matrix: Sparse
    upper: np.ndarray  # by column
    is_integral: np.ndarray  # by column
    rows: Rows
    shortfall_is_integral: np.ndarray  # by row

    @classmethod
    def over(cls, master: MasterProblem, columns: Columns, rows: Rows) -> "IntegerProgram":
        upper = master.rows.upper[columns.paths.convexity]
        is_integral = master.subproblems.is_integral(columns.paths)
        return cls(columns.cost, columns.matrix, upper, is_integral, rows, master.is_integral)


class IntegerSolution(NamedTuple):
    weights: np.ndarray | None  # if any solution was found
    bound: float  # over the given columns only


class MasterLP:
    """It stays alive between solves: columns are added or shut off, and the simplex goes on from its last basis.

    Its first columns are two slacks for each row: those that make up for too little, then those for too much.
    """

    def __init__(self, master: MasterProblem, big_m: float, clock: Clock) -> None:
        self._tuning = master.parameters.colgen
        self._is_elastic = master.book.by_row(lambda kind: kind.is_elastic)
        self._row_count = len(master.book)
        self._penalty = self._tuning.penalty * big_m
        self._clock = clock
        self._highs: highspy.Highs | None = None
        self._place_of_key: dict[int, int] = {}

    def solve(self, columns: Columns, rows: Rows) -> LinearSolution:
        """Breaking a hard row costs the penalty, so that there is always a solution."""
        with self._clock.timing("lp"):
            if self._highs is None or len(self._place_of_key) > self._tuning.lp_rebuilt_at * len(columns.cost):
                self._highs = self._rebuild(rows)
            highs = self._highs
            places = self._load(highs, columns)
            self._restrict(highs, places, rows)
            # An LP's time limit counts all the time that the object has run.
            if _run(highs, highs.getRunTime(), self._clock) != _Status.kOptimal:
                _ok(highs.clearSolver())
                _expect(_run(highs, highs.getRunTime(), self._clock), _Status.kOptimal)
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            return LinearSolution(highs.getObjectiveValue(), values[places], np.array(solution.row_dual))

    def _rebuild(self, rows: Rows) -> highspy.Highs:
        self._place_of_key = {}
        highs = _new_highs(self._clock, interrupt_simplex=self._row_count > self._tuning.lp_interruptible_rows)
        _add_rows(highs, rows)
        _add_slacks(highs, np.arange(self._row_count), 1, 0)
        _add_slacks(highs, np.arange(self._row_count), -1, self._penalty)
        return highs

    def _load(self, highs: highspy.Highs, columns: Columns) -> np.ndarray:
        """Adds the columns that HiGHS lacks, and returns where each one is."""
        place_of_key = self._place_of_key
        known = len(place_of_key)
        keys = columns.paths.keys().tolist()
        places = np.array([place_of_key.setdefault(key, len(place_of_key)) for key in keys], int)
        new = np.flatnonzero(places >= known)
        _add_columns(highs, columns.cost[new], sparse.select(columns.matrix, new), np.inf)
        return 2 * self._row_count + places

    def _restrict(self, highs: highspy.Highs, places: np.ndarray, rows: Rows) -> None:
        """Shuts off every column but those in `places` and the slacks that the rows need."""
        count = self._row_count
        upper = np.zeros(2 * count + len(self._place_of_key))
        upper[places] = np.inf
        upper[:count][rows.lower > -np.inf] = np.inf
        upper[count : 2 * count][self._is_elastic & (rows.upper < np.inf)] = np.inf
        every_row = np.arange(count, dtype=np.int32)
        _ok(highs.changeColsBounds(len(upper), np.arange(len(upper), dtype=np.int32), np.zeros(len(upper)), upper))
        _ok(highs.changeColsCost(count, every_row, np.minimum(rows.shortfall, self._penalty)))
        _ok(highs.changeRowsBounds(count, every_row, rows.lower, rows.upper))  # type: ignore[attr-defined]


def solve_integer(
    program: IntegerProgram, clock: Clock, *, cutoff: float, tolerance: float, most_nodes: int | None
) -> IntegerSolution:
    """The cheapest solution that costs less than `cutoff`, to within `tolerance`."""
    with clock.timing("integer"):
        highs = _pass_program(program, clock)
        _set(highs, mip_rel_gap=0.0, mip_abs_gap=tolerance, objective_bound=cutoff)
        _set(highs, mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False)
        if most_nodes is not None:
            _set(highs, mip_max_nodes=most_nodes)
        try:
            status = _run(highs, 0.0, clock)
        except Stopped:
            status = _Status.kInterrupt  # what it has found is still worth having
        _expect(status, _Status.kOptimal, _Status.kSolutionLimit, _Status.kInterrupt, *_NOTHING_BETTER)
        info = highs.getInfo()
        weights = None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            weights = np.array(highs.getSolution().col_value)[: len(program.cost)]
        if status in _NOTHING_BETTER:
            return IntegerSolution(weights, cutoff)
        return IntegerSolution(weights, -np.inf if status == _Status.kInterrupt else min(cutoff, info.mip_dual_bound))


def write_mps(program: IntegerProgram, row_names: list[str], path: str) -> None:
    highs = _pass_program(program, Clock())
    for row, name in enumerate(row_names):
        _ok(highs.passRowName(row, name))
    _ok(highs.writeModel(path))


def _pass_program(program: IntegerProgram, clock: Clock) -> highspy.Highs:
    rows = program.rows
    highs = _new_highs(clock, interrupt_simplex=False)
    _add_rows(highs, rows)
    _add_columns(highs, program.cost, program.matrix, program.upper)
    soft = np.flatnonzero((rows.shortfall < np.inf) & (rows.lower > 0))
    _add_slacks(highs, soft, 1, rows.shortfall[soft])
    is_integral = np.concatenate([program.is_integral, program.shortfall_is_integral[soft]]).astype(np.uint8)
    _ok(highs.changeColsIntegrality(len(is_integral), np.arange(len(is_integral), dtype=np.int32), is_integral))
    return highs


def _new_highs(clock: Clock, *, interrupt_simplex: bool) -> highspy.Highs:
    highs = highspy.Highs()
    _set(highs, output_flag=False, threads=1)

    def heed_interrupt(event: Any) -> None:
        if clock.remaining() <= 0:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(heed_interrupt)
    if interrupt_simplex:
        highs.cbSimplexInterrupt.subscribe(heed_interrupt)
    return highs


def _add_rows(highs: highspy.Highs, rows: Rows) -> None:
    none = np.empty(0, np.int32)
    _ok(highs.addRows(len(rows.lower), rows.lower, rows.upper, 0, none, none, np.empty(0)))


def _add_slacks(highs: highspy.Highs, rows: np.ndarray, sign: float, cost: float | np.ndarray) -> None:
    matrix = Sparse(np.arange(len(rows) + 1, dtype=np.int32), rows.astype(np.int32), np.full(len(rows), float(sign)))
    _add_columns(highs, np.zeros(len(rows)) + cost, matrix, np.inf)


def _add_columns(highs: highspy.Highs, cost: np.ndarray, matrix: Sparse, upper: float | np.ndarray) -> None:
    lower = np.zeros(len(cost))
    first, row, value = matrix
    _ok(highs.addCols(len(cost), cost, lower, lower + upper, len(row), first[:-1], row, value))


def _run(highs: highspy.Highs, already_spent: float, clock: Clock) -> highspy.HighsModelStatus:
    clock.check()
    _set(highs, time_limit=already_spent + max(1e-3, clock.remaining()))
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
