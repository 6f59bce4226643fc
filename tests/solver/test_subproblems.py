"""Column generation and the search on subproblems that are no aircraft, against one integer program in SCIP.

The subproblems here list their columns and implement only the interface's abstract methods.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pytest
from flightrec_kernels.arrays import Sparse
from pyscipopt import Model, quicksum

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.relaxation import Relaxation
from flightrec.solver.colgen.restricted_master import first_start
from flightrec.solver.master.columns import Columns, Paths, Solution
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.rows import Branching, DualRole, Label, RowBook, RowKind
from flightrec.solver.master.subproblem import Cheapest, CostRange, Subproblem
from flightrec.solver.master.subproblems import Subproblems
from flightrec.solver.search import tree
from flightrec.solver.search.dive import dive
from flightrec.solver.support.clock import Clock
from tests.solver.tuning import tuned

DEMANDS, LIMITS, CHOICES = 8, 3, 12


class Kind(RowKind):
    def __init__(self, **traits):
        vars(self).update(traits)

    def label(self, subject):
        return Label("row")


@dataclass(frozen=True, kw_only=True, eq=False)
class Listed(Subproblem):
    """A path's end is its place in the list of its row. The first does nothing."""

    cost: np.ndarray  # [row of the span, choice]
    entries: np.ndarray  # [row of the span, choice, row of the master]

    def values(self, duals):
        own = self.convexity - self.span.start
        return self.cost[own] - self.entries[own] @ duals + duals[self.convexity, None]

    def price(self, duals):
        values = self.values(duals)
        return Cheapest(Paths.without_steps(self.convexity, values.argmin(axis=1)), values.min(axis=1))

    def columns(self, paths):
        dense = self.entries[paths.convexity - self.span.start, paths.end]
        column, row = np.nonzero(dense)
        first = np.searchsorted(column, np.arange(paths.size + 1)).astype(np.int32)
        cost = self.cost[paths.convexity - self.span.start, paths.end]
        return Columns(paths, cost, Sparse(first, row.astype(np.int32), dense[column, row]))

    def paths_within(self, duals, slack, batch):
        values = self.values(duals)
        own, choice = np.nonzero(values <= values.min(axis=1, keepdims=True) + slack)
        yield Paths.without_steps(self.convexity[own], choice)

    def idle_paths(self):
        return Paths.without_steps(np.array(self.span), np.zeros(len(self.span)))

    def cost_range(self):
        return CostRange([self.cost.ravel()], self.cost.max(axis=1) @ self.multiplicity)


class Continuous(Listed):
    is_integral = False


def random_master(seed, kinds, parameters):
    """The convexity rows come last, so that nothing can take a row's number for a place."""
    random = np.random.default_rng(seed)
    is_integral = Continuous not in kinds
    book = RowBook()
    demand = Kind(is_integral=is_integral, branching=Branching.LAST_UNIT if is_integral else Branching.NEVER)
    needed = random.integers(2, 9, DEMANDS)
    book.add(demand, range(DEMANDS), lower=needed, shortfall=10 * random.integers(5, 20, DEMANDS))
    book.add(Kind(), range(LIMITS), upper=random.integers(4, 12, LIMITS))
    subproblems = []
    for kind in kinds:
        multiplicity = random.integers(1, 5, 3).astype(float)
        rows = book.add(Kind(dual_role=DualRole.CONVEXITY), range(3), lower=multiplicity, upper=multiplicity)
        entries = np.zeros((3, CHOICES, DEMANDS + LIMITS + 3 * len(kinds)))
        entries[:, 1:, : DEMANDS + LIMITS] = random.choice([0, 0, 0, 1, 2, 3], (3, CHOICES - 1, DEMANDS + LIMITS))
        entries[np.arange(3), :, rows] = 1
        cost = 10.0 * random.integers(5, 30, (3, CHOICES)) * (np.arange(CHOICES) > 0)
        span = range(rows[0], rows[-1] + 1)
        subproblems.append(kind(span=span, convexity=rows, multiplicity=multiplicity, cost=cost, entries=entries))
    return MasterProblem(book, book.limits(), Subproblems(subproblems), parameters)


def optimum(master):
    model = Model()
    model.hideOutput()
    columns = [
        (model.addVar(obj=cost, vtype="I" if each.is_integral else "C"), entries)
        for each in master.subproblems
        for cost, entries in zip(each.cost.ravel(), each.entries.reshape(each.cost.size, -1), strict=True)
    ]
    for row, (lower, upper, shortfall) in enumerate(zip(*master.rows, strict=True)):
        activity = quicksum(entries[row] * weight for weight, entries in columns)
        if upper < np.inf:
            model.addCons(activity <= upper)
        if lower > -np.inf:
            model.addCons(activity + (model.addVar(obj=shortfall) if shortfall < np.inf else 0) >= lower)
    model.optimize()
    return model.getObjVal()


def new_search(master):
    idle = Solution(master.subproblems.idle_paths(), master.subproblems.multiplicity)
    search = tree.BranchAndPrice(master, first_start(master, idle), 0, Budget(Clock()))
    search.incumbent.offer(idle)
    return search


def on_a_new_thread(work):
    """As in every solve: HiGHS refuses a thread on which another test has run it with other settings."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


MIXES = {"pooled": [Listed], "two kinds": [Listed, Listed], "mixed": [Listed, Continuous], "flow": [Continuous]}


@pytest.mark.parametrize("mix", MIXES)
@pytest.mark.parametrize("work_to_first_pause", [6e8, 2e5])
@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_is_found_and_every_bound_on_the_way_is_true(mix, work_to_first_pause, seed):
    master = random_master(seed, MIXES[mix], tuned(tree={"work_to_first_pause": work_to_first_pause}))
    best = optimum(master)
    search = new_search(master)
    assert on_a_new_thread(lambda: all(search.bound <= best + 1e-6 for _ in search.steps()))
    assert (search.incumbent.cost, search.bound) == pytest.approx((best, best))
    paths, weights = search.incumbent.plan
    assert (weights[master.subproblems.is_integral(paths)] % 1 == 0).all()


@pytest.mark.parametrize("mix", MIXES)
def test_a_dive_alone_finds_a_plan_near_the_optimum(mix):
    master = random_master(0, MIXES[mix], tuned())
    search = new_search(master)
    idle_cost = search.incumbent.cost
    root = Relaxation(search._state, search.budget, search._restrictions, search._open[0].start)
    root.approach(50)
    on_a_new_thread(lambda: dive(root, 0.1))
    best = optimum(master)
    assert best - 1e-6 <= search.incumbent.cost < best + 0.25 * (idle_cost - best)


def test_a_bound_is_rounded_up_to_the_costs_divisor_only_where_every_column_is_whole():
    whole, mixed = (new_search(random_master(0, MIXES[mix], tuned())).incumbent for mix in ("two kinds", "mixed"))
    assert (whole.round_up(101), mixed.round_up(101)) == (110, 101)
