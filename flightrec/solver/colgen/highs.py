"""HiGHS, on the master LP and on integer programs."""

import logging
from typing import NamedTuple

import highspy
import numpy as np
from flightrec_kernels.arrays import Rows, Sparse
from flightrec_kernels.duals import multiply

from flightrec.solver.colgen import highs_calls as calls
from flightrec.solver.master.columns import Columns, is_fractional
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.rows import shortfall_cost
from flightrec.solver.support import sparse
from flightrec.solver.support.clock import Clock, Stopped

_log = logging.getLogger(__name__)

_Status = highspy.HighsModelStatus
_NOTHING_BETTER = (_Status.kInfeasible, _Status.kObjectiveBound)
_ANSWERED = (_Status.kOptimal, _Status.kSolutionLimit, _Status.kInterrupt, *_NOTHING_BETTER)

_Options = dict[str, bool | float | str]
_FINEST = 1e-10  # the least feasibility tolerance that HiGHS takes
_LEAST_BREAK = 1e-8  # the penalty grows until a break this slight costs more than any plan
_PENALTY_GROWTH = 100  # few steps, but no larger duals than are needed: the bound's rounding grows with them
_DEVEX = 1  # on time-space flows, steepest edges take several times as long
_PROBING = 2**15  # among presolve's rules
_LEAN: _Options = {
    "presolve_rule_off": _PROBING,
    "mip_allow_restart": False,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")},
}
_USUAL_LP: _Options = {"presolve": "choose", "solver": "choose", "simplex_strategy": 1}
# What to try, from no basis, after a failure: each takes another path through the numbers.
_OTHER_LPS: tuple[_Options, ...] = ({}, {"presolve": "off", "simplex_strategy": 4}, {"solver": "ipm"})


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
    cost_unit: float = 1.0  # HiGHS counts in these, since its tolerances are absolute
    row_tolerance: float | np.ndarray = 0.0  # by which a solution may miss a hard row

    @classmethod
    def over(cls, master: MasterProblem, columns: Columns, rows: Rows) -> "IntegerProgram":
        upper = master.rows.upper[columns.paths.convexity]
        is_integral = master.subproblems.is_integral(columns.paths)
        return cls(
            columns.cost,
            columns.matrix,
            upper,
            is_integral,
            rows,
            master.is_integral,
            master.cost_unit,
            master.row_tolerance,
        )

    def is_broken_by(self, weights: np.ndarray) -> bool:
        """Once those that should be whole are rounded."""
        return self.is_broken_by_parts(np.where(self.is_integral, np.round(weights), weights), self.row_tolerance)

    def is_broken_by_parts(self, weights: np.ndarray, tolerance: float | np.ndarray) -> bool:
        """With the weights as they are."""
        _, activity = multiply(self.cost, self.matrix, weights, np.zeros(len(self.rows.lower)))
        return shortfall_cost(self.rows, activity, tolerance) == np.inf


class IntegerSolution(NamedTuple):
    weights: np.ndarray | None  # if any solution was found
    bound: float  # over the given columns only


class MasterLP:
    """It stays alive between solves: columns are added or shut off, and the simplex goes on from its last basis.

    Its first columns are two slacks for each row: those that make up for too little, then those for too much.
    """

    def __init__(self, master: MasterProblem, big_m: float, clock: Clock) -> None:
        self._master = master
        self._big_m = big_m
        self._tuning = master.parameters.colgen
        self._is_elastic = master.book.by_row(lambda kind: kind.is_elastic)
        self._row_count = len(master.book)
        self._penalty = self._tuning.penalty * big_m / master.cost_unit
        self._clock = clock
        self._highs: highspy.Highs | None = None
        self._place_of_key: dict[int, int] = {}

    def solve(self, columns: Columns, rows: Rows) -> LinearSolution:
        """Breaking a hard row costs the penalty, so that there is always a solution.

        Should HiGHS fail in every way, the value, the weights and the duals are all 0, which claims nothing.
        """
        with self._clock.timing("lp"):
            if self._highs is None or len(self._place_of_key) > self._tuning.lp_rebuilt_at * len(columns.cost):
                self._highs = self._rebuild(rows)
            highs = self._highs
            places = self._load(highs, columns)
            self._restrict(highs, places, rows)
            solution = self._optimise(highs, places, rows, self._penalty)
            if solution is None:
                _log.warning("HiGHS could not solve a master LP, so the gap may stay open")
                self._highs = None
                return LinearSolution(0.0, np.zeros(len(places)), np.zeros(self._row_count))
            return self._without_slight_breaks(
                highs, places, IntegerProgram.over(self._master, columns, rows), solution
            )

    def _without_slight_breaks(
        self, highs: highspy.Highs, places: np.ndarray, program: IntegerProgram, solution: LinearSolution
    ) -> LinearSolution:
        """A whole solution that misses a hard row by a hair pays little for it, yet leaves nothing to branch on."""
        integrality = self._master.parameters.tolerances.integrality
        penalty = self._penalty
        if solution.value < self._big_m and program.is_broken_by_parts(solution.weights, integrality):
            # Or else a node that no weights can meet would be split for ever, on choices that do not matter.
            penalty *= _PENALTY_GROWTH
            solution = self._optimise(highs, places, program.rows, penalty) or solution
        while (
            solution.value < self._big_m
            and penalty < self._penalty / _LEAST_BREAK
            and not is_fractional(solution.weights[program.is_integral], integrality).any()
            and program.is_broken_by(solution.weights)
        ):
            penalty *= _PENALTY_GROWTH
            calls.set_options(highs, primal_feasibility_tolerance=_FINEST)
            solution = self._optimise(highs, places, program.rows, penalty) or solution
            self._highs = None  # the next solve is an ordinary one again
        return solution

    def _optimise(self, highs: highspy.Highs, places: np.ndarray, rows: Rows, penalty: float) -> LinearSolution | None:
        unit = self._master.cost_unit
        count = self._row_count
        slack_costs = np.append(np.minimum(rows.shortfall / unit, penalty), np.full(count, penalty))
        calls.ok(highs.changeColsCost(2 * count, np.arange(2 * count, dtype=np.int32), slack_costs))
        # An LP's time limit counts all the time that the object has run.
        status = calls.run(highs, highs.getRunTime(), self._clock)
        for options in _OTHER_LPS:
            if status != _Status.kOptimal:
                calls.ok(highs.clearSolver())
                calls.set_options(highs, **options)
                status = calls.run(highs, highs.getRunTime(), self._clock)
                calls.set_options(highs, **_USUAL_LP)
        if status != _Status.kOptimal:
            return None
        solution = highs.getSolution()
        weights = np.array(solution.col_value)[places]
        return LinearSolution(highs.getObjectiveValue() * unit, weights, np.array(solution.row_dual) * unit)

    def _rebuild(self, rows: Rows) -> highspy.Highs:
        self._place_of_key = {}
        highs = calls.new_highs(self._clock, interrupt_simplex=self._row_count > self._tuning.lp_interruptible_rows)
        calls.add_rows(highs, rows)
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
        calls.add_columns(highs, columns.cost[new] / self._master.cost_unit, sparse.select(columns.matrix, new), np.inf)
        return 2 * self._row_count + places

    def _restrict(self, highs: highspy.Highs, places: np.ndarray, rows: Rows) -> None:
        """Shuts off every column but those in `places` and the slacks that the rows need."""
        count = self._row_count
        upper = np.zeros(2 * count + len(self._place_of_key))
        upper[places] = np.inf
        upper[:count][rows.lower > -np.inf] = np.inf
        upper[count : 2 * count][self._is_elastic & (rows.upper < np.inf)] = np.inf
        every_row = np.arange(count, dtype=np.int32)
        calls.ok(highs.changeColsBounds(len(upper), np.arange(len(upper), dtype=np.int32), np.zeros(len(upper)), upper))
        calls.ok(highs.changeRowsBounds(count, every_row, rows.lower, rows.upper))  # type: ignore[attr-defined]


def solve_integer(
    program: IntegerProgram,
    clock: Clock,
    *,
    cutoff: float,
    tolerance: float,
    most_nodes: int | None,
    bound_if_stopped: bool = False,
    lean: bool = False,
) -> IntegerSolution:
    """The cheapest solution that costs less than `cutoff`, to within `tolerance`. No bound if HiGHS fails.

    A `lean` search suits a large program whose LP is nearly whole.
    """
    limits: _Options = {"mip_rel_gap": 0.0, "mip_abs_gap": tolerance / program.cost_unit, **(_LEAN if lean else {})}
    if most_nodes is not None:
        limits["mip_max_nodes"] = most_nodes

    def attempt(**options: bool | float | str) -> IntegerSolution | None:
        return _attempt_integer(program, clock, cutoff, limits | options, bound_if_stopped)

    with clock.timing("integer"):
        solution = attempt() or attempt(presolve="off")
        if solution is None:
            _log.warning("HiGHS could not solve an integer program, so the gap may stay open")
            return IntegerSolution(None, -np.inf)
        if solution.weights is not None and program.is_broken_by(solution.weights):  # within HiGHS's own tolerance
            return attempt(mip_feasibility_tolerance=10 * _FINEST) or solution
        return solution


def _attempt_integer(
    program: IntegerProgram, clock: Clock, cutoff: float, options: _Options, bound_if_stopped: bool
) -> IntegerSolution | None:
    highs = _pass_program(program, clock)
    calls.set_options(highs, objective_bound=cutoff / program.cost_unit, **options)
    calls.set_options(highs, mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False)
    try:
        status = calls.run(highs, 0.0, clock)
    except Stopped:
        status = _Status.kInterrupt  # what it has found is still worth having
    if status not in _ANSWERED:
        return None
    info = highs.getInfo()
    weights = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        weights = np.array(highs.getSolution().col_value)[: len(program.cost)]
    if status == _Status.kInterrupt:
        has_bound = bound_if_stopped and info.valid and info.mip_node_count >= 0 and info.mip_dual_bound < np.inf
        return IntegerSolution(weights, min(cutoff, info.mip_dual_bound * program.cost_unit) if has_bound else -np.inf)
    if status in _NOTHING_BETTER or info.mip_dual_bound >= cutoff / program.cost_unit:
        return IntegerSolution(weights, cutoff)
    return IntegerSolution(weights, info.mip_dual_bound * program.cost_unit)


def solve_relaxed(program: IntegerProgram, clock: Clock) -> tuple[float, np.ndarray, np.ndarray] | None:
    """The LP's value, weights and reduced costs. None if it has no solution, or HiGHS fails."""
    with clock.timing("lp"):
        highs = _pass_program(program, clock, interrupt_simplex=True)
        calls.set_options(highs, solve_relaxation=True, presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        if calls.run(highs, 0.0, clock) != _Status.kOptimal:
            return None
    solution = highs.getSolution()
    weights, reduced = (np.array(each)[: len(program.cost)] for each in (solution.col_value, solution.col_dual))
    return highs.getObjectiveValue() * program.cost_unit, weights, reduced * program.cost_unit


def write_mps(program: IntegerProgram, row_names: list[str], path: str, constant: float = 0) -> None:
    highs = _pass_program(program, Clock())
    calls.ok(highs.changeObjectiveOffset(constant / program.cost_unit))
    for row, name in enumerate(row_names):
        calls.ok(highs.passRowName(row, name))
    calls.ok(highs.writeModel(path))


def _pass_program(program: IntegerProgram, clock: Clock, *, interrupt_simplex: bool = False) -> highspy.Highs:
    rows = program.rows
    highs = calls.new_highs(clock, interrupt_simplex=interrupt_simplex)
    calls.add_rows(highs, rows)
    calls.add_columns(highs, program.cost / program.cost_unit, program.matrix, program.upper)
    soft = np.flatnonzero((rows.shortfall < np.inf) & (rows.lower > 0))
    _add_slacks(highs, soft, 1, rows.shortfall[soft] / program.cost_unit)
    is_integral = np.concatenate([program.is_integral, program.shortfall_is_integral[soft]]).astype(np.uint8)
    calls.ok(highs.changeColsIntegrality(len(is_integral), np.arange(len(is_integral), dtype=np.int32), is_integral))
    return highs


def _add_slacks(highs: highspy.Highs, rows: np.ndarray, sign: float, cost: float | np.ndarray) -> None:
    matrix = Sparse(np.arange(len(rows) + 1, dtype=np.int32), rows.astype(np.int32), np.full(len(rows), float(sign)))
    calls.add_columns(highs, np.zeros(len(rows)) + cost, matrix, np.inf)
