"""All that column generation and the search know of aircraft, or of anything else that has columns."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.master.columns import Columns, Paths, Solution
from flightrec.solver.master.rows import Rank


class Cheapest(NamedTuple):
    """For each convexity row, its column of least reduced cost."""

    paths: Paths
    least: np.ndarray  # that reduced cost, before the convexity row's own dual


class Priced(NamedTuple):
    """Like `Cheapest`, but `least` may be a bound that its column does not reach."""

    paths: Paths
    least: np.ndarray
    work: float


class Split(NamedTuple):
    """Decisions of which every plan meets one. Each must rule out some column."""

    stake: float  # about how much the bound may gain
    decisions: Sequence[Any]
    subject: Hashable = None  # the same for splits that will gain about the same for their stakes


class CostRange(NamedTuple):
    terms: list[np.ndarray]  # every column's cost is a sum of whole multiples of these, and none is negative
    most: float  # no plan's columns cost more together


class Effort(NamedTuple):
    """What a subproblem's calls take, in units of work. The search plans its time by these."""

    pricing: float = 0
    restricting: float = 0
    iteration: float = 0  # in every iteration, besides pricing


@dataclass(frozen=True, kw_only=True, eq=False)
class Subproblem(ABC):
    """The columns of some convexity rows, as one node's restrictions leave them.

    The weights of a row's columns add up to its multiplicity. But for `owns`, methods take and give its own columns
    only, and a restriction gives a new subproblem. The abstract methods are enough for an exact solve.
    """

    is_integral: ClassVar[bool] = True  # whether a plan takes each column a whole number of times
    branching_rank: ClassVar[Rank] = Rank.COLUMNS

    span: range  # the convexity rows that it has at the root
    convexity: np.ndarray  # those that are not yet used up by fixed columns
    multiplicity: np.ndarray  # what is left of each

    def owns(self, paths: Paths) -> np.ndarray:
        """Marks its own among any paths."""
        return (paths.convexity >= self.span.start) & (paths.convexity < self.span.stop)

    @abstractmethod
    def price(self, duals: np.ndarray) -> Cheapest:
        """Exact, since the bound rests on it. Every row must have a column, so no decision may bar the last one."""

    @abstractmethod
    def columns(self, paths: Paths) -> Columns:
        """Their costs and coefficients, which are the same at every node. Each has a 1 in its convexity row."""

    @abstractmethod
    def paths_within(self, duals: np.ndarray, slack: float, batch: int) -> Iterator[Paths]:
        """Every column within `slack` of its row's least reduced cost, about `batch` at a time.

        A column may be left out if no plan holds it, or if another has the same coefficients and costs no more.
        """

    @abstractmethod
    def idle_paths(self) -> Paths:
        """For each row of the span, the column that does nothing."""

    @abstractmethod
    def cost_range(self) -> CostRange: ...

    # Branching. With none, a fractional node is settled by listing its columns.

    def split(self, solution: Solution, rows: Rows) -> Split | None:
        """How to branch, given its columns that the LP uses and what the others' columns leave of the rows.

        Its decisions come back to `restricted`.
        """
        return None

    def splits(self, solution: Solution, rows: Rows, most: int) -> list[Split]:
        """The same, but a few to choose from. The search calls only this, so override either."""
        return [split] if (split := self.split(solution, rows)) else []

    def restricted(self, rows: Rows, decisions: Sequence[Any] = ()) -> Self:
        """Under further decisions, and for what fixed columns and branches have left of the rows."""
        left = rows.upper[self.convexity]
        return replace(self, convexity=self.convexity[left > 0], multiplicity=left[left > 0])

    def admits(self, paths: Paths) -> np.ndarray:
        """Marks the columns that meet its decisions."""
        return np.ones(paths.size, bool)

    # Speed. No bound depends on these.

    @property
    def effort(self) -> Effort:
        return Effort()

    def price_below(self, duals: np.ndarray, ceilings: np.ndarray) -> Priced:
        """`price`, given the reduced costs of columns in hand: `least` need only be close where it is below those."""
        return Priced(*self.price(duals), self.effort.pricing)

    def for_new_search(self) -> Self:
        """With a fresh memory, which all of its restrictions will share."""
        return self

    def with_own_memory(self) -> Self:
        """With a copy of its memory, for another thread."""
        return self

    def remember(self, paths: Paths) -> None:  # noqa: B027
        """Hears of columns that were worth adding, so that `heuristic` can look near them."""

    def heuristic(self, *, steady: bool) -> Self:
        """One that prices quickly, over some of the columns only. `steady` duals will not move far any more."""
        return self

    def polished(self, paths: Paths) -> Paths:
        """Columns from heuristic pricing, each made as cheap as its coefficients allow."""
        return paths

    def diversified(self, duals: np.ndarray, current: Solution, lagrangian_gap: float) -> Paths | None:
        """More columns, for duals that are still poor. It may take as long as a pricing."""
        return None

    def rounded(self, current: Solution, rows: Rows, share: float) -> Self | None:
        """A dive's step, before columns are fixed: settles that share of the split choices. None if there are none.

        `rows` are as the other subproblems' current weights leave them.
        """
        return None

    def within_reduced_cost(self, duals: np.ndarray, limits: np.ndarray) -> Self:
        """Reduced-cost fixing: may drop the columns whose reduced cost, as `price` gives it, exceeds `limits`."""
        return self

    def completion(self, rows: Rows) -> Solution:
        """Its part of a first plan, given what the rest of that plan leaves of the rows."""
        return Solution(self.idle_paths(), self.multiplicity)
