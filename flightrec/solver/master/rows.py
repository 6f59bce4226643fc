"""The master's rows, and what column generation and the search may know about each kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.support.sums import dot


class Label(NamedTuple):
    """A row in the caller's terms. Times are Unix minutes."""

    kind: str
    name: str | None = None
    airport: str | None = None
    start: int | None = None
    end: int | None = None


class Stated(NamedTuple):
    """A row as the caller wrote it, before it was scaled and its limits were moved."""

    lower: float
    upper: float
    unit: float  # what 1 in the master's row is in the caller's


class DualRole(Enum):
    """How the first-order method sizes a dual's steps on a long climb."""

    ORDINARY = auto()  # in proportion to the dual
    YARDSTICK = auto()  # likewise; these duals also say what size is typical
    PENALTY = auto()  # never larger: the dual holds a shortfall cost that dwarfs all others
    CONVEXITY = auto()  # never larger: the dual only follows the others


class Branching(Enum):
    """Which fractional activities of a row the search may branch on."""

    NEVER = auto()
    LAST_UNIT = auto()  # a row has one price for going short, so only its last missing unit can be made compulsory
    ANY_COUNT = auto()


class Rank(IntEnum):
    """The order in which kinds of fractional choice are settled."""

    FIRST = auto()
    ROWS = auto()
    COLUMNS = auto()
    LAST = auto()


class RowKind(ABC):
    """A subclass overrides what differs from these defaults."""

    # Scaled
    scale: float = 1.0  # how many flights a unit of activity weighs, in the duals' steps and in the residual
    dual_role: DualRole = DualRole.ORDINARY

    # Relaxed. A row's own shortfall cost says whether a plan may fall below it.
    is_elastic: bool = False  # the LP may exceed it at a penalty, as even the idle columns might
    forgives_rounding: bool = True  # or else its limits are the very edge of what a plan may do
    is_packing: bool = True  # no coefficient is negative, so a full row rules out every column that uses it

    # Branched on
    is_integral: bool = True  # a plan falls short of it by whole units only
    branching: Branching = Branching.NEVER
    branching_rank: Rank = Rank.ROWS

    # Labelled
    shadow_price_order: int | None = None  # its place in the table of shadow prices, if it has one

    @abstractmethod
    def label(self, subject: Any) -> Label: ...


class RowBook:
    """Collects the rows. A row's subject is whatever identifies it within its kind."""

    def __init__(self) -> None:
        self.subjects: list[Any] = []
        self._spans: list[tuple[RowKind, range]] = []
        self._numbers = [np.empty((5, 0))]
        self._stated: dict[int, Stated] = {}

    def __len__(self) -> int:
        return len(self.subjects)

    def add(
        self,
        kind: RowKind,
        subjects: Sequence[Any],
        *,
        lower: Any = -np.inf,
        upper: Any = np.inf,
        shortfall: Any = np.inf,
        first_dual: Any = 0.0,
        stake: Any = 0.0,
    ) -> np.ndarray:
        """Returns the new rows. Each number is for all of them, or is a list with one for each.

        Each unit below `lower` costs `shortfall`. `stake` is about what a unit costs, for branching on any count.
        """
        span = range(len(self), len(self) + len(subjects))
        if span:
            self._spans.append((kind, span))
            self.subjects += subjects
            numbers = np.empty((5, len(span)))
            for place, values in enumerate((lower, upper, shortfall, first_dual, stake)):
                numbers[place] = values
            self._numbers.append(numbers)
        return np.arange(span.start, span.stop)

    def limits(self) -> Rows:
        return Rows(*np.concatenate(self._numbers, axis=1)[:3])

    def state(self, row: int, stated: Stated) -> None:
        """For a hard row that the master does not have in the caller's units."""
        self._stated[row] = stated

    def stated_limits(self) -> Rows:
        limits = self.limits()
        for row, stated in self._stated.items():
            limits.lower[row] = stated.lower
            limits.upper[row] = stated.upper
        return limits

    def units(self) -> np.ndarray:
        units = np.ones(len(self))
        for row, stated in self._stated.items():
            units[row] = stated.unit
        return units

    def first_duals(self) -> np.ndarray:
        return np.concatenate([numbers[3] for numbers in self._numbers])

    def stakes(self) -> np.ndarray:
        return np.concatenate([numbers[4] for numbers in self._numbers])

    def by_row(self, trait: Callable[[RowKind], Any], dtype: type = bool) -> np.ndarray:
        """The trait of each row's kind."""
        traits: np.ndarray = np.empty(len(self), dtype)
        for kind, span in self._spans:
            traits[span.start : span.stop] = trait(kind)
        return traits

    def is_of(self, *kinds: type[RowKind]) -> np.ndarray:
        return self.by_row(lambda kind: isinstance(kind, kinds))

    def spans(self) -> Iterator[tuple[RowKind, range]]:
        return iter(self._spans)

    def labels(self) -> list[Label]:
        return [kind.label(self.subjects[row]) for kind, span in self._spans for row in span]


def dual_value(rows: Rows, duals: np.ndarray) -> float:
    """The rows' share of the Lagrangian bound."""
    return dot(duals, np.where(duals > 0, rows.lower, np.where(duals < 0, rows.upper, 0)))


def valid_duals(rows: Rows, duals: np.ndarray) -> np.ndarray:
    """The nearest duals at which the Lagrangian bound is finite."""
    lowest = np.where(rows.upper == np.inf, 0, -np.inf)
    highest = np.where(rows.lower == -np.inf, 0, rows.shortfall)
    return np.clip(duals, lowest, highest)


def left_after(rows: Rows, activity: np.ndarray) -> Rows:
    """What the rows still ask of other columns."""
    return Rows(rows.lower - activity, rows.upper - activity, rows.shortfall)


def shortfall_cost(rows: Rows, activity: np.ndarray, tolerance: float | np.ndarray) -> float:
    """What the rows charge for a whole plan's activity: infinite if it breaks a hard one."""
    if (activity > rows.upper + tolerance).any():
        return np.inf
    short = np.flatnonzero(activity < rows.lower - tolerance)
    return dot(rows.lower[short] - activity[short], rows.shortfall[short])
