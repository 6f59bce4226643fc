"""Rows that add up a few choices, each of which the search can branch on."""

from abc import ABC, abstractmethod

import numpy as np

from flightrec.solver.master.columns import Solution
from flightrec.solver.master.subproblem import Split, Subproblem


class Terms(ABC):
    """Splitting other choices leaves such a row as easy to meet by halves as it was, so its terms come first.

    `is_tight` marks the rows that are at a limit or beyond. The terms of the others can wait.
    """

    @abstractmethod
    def row_weights(self, is_tight: np.ndarray) -> np.ndarray:
        """By row: how much a unit of its activity counts in the tight rows."""

    @abstractmethod
    def split(self, subproblem: Subproblem, solution: Solution, is_tight: np.ndarray) -> Split | None:
        """On the subproblem's most doubtful choice in a tight row. The stake is in the rows' units."""
