"""Sparse matrices, stored item by item: an item is a column of the master, or a segment."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.duals import select_columns

from flightrec.solver.support.ranges import GROUP, starts

_NO_ITEMS = np.zeros(1, np.int32)


def from_entries(item: np.ndarray, row: np.ndarray, value: np.ndarray, count: int) -> Sparse:
    """Sums the values that share an item and a row."""
    keys, entry = np.unique(item * GROUP + row, return_inverse=True)
    summed = np.bincount(entry, value, len(keys)).astype(float)
    return Sparse(starts(keys // GROUP, count), (keys % GROUP).astype(np.int32), summed)


def items(matrix: Sparse) -> np.ndarray:
    """Each entry's item."""
    return np.repeat(np.arange(len(matrix.first) - 1), np.diff(matrix.first))


def select(matrix: Sparse, which: np.ndarray) -> Sparse:
    return select_columns(matrix, which.astype(np.int64, copy=False))


def stack(matrices: Sequence[Sparse]) -> Sparse:
    """The items of each matrix in turn."""
    sizes = accumulate((len(matrix.row) for matrix in matrices), initial=0)
    return Sparse(
        first=np.concatenate(
            [_NO_ITEMS, *(matrix.first[1:] + size for matrix, size in zip(matrices, sizes, strict=False))],
            dtype=np.int32,
        ),
        row=np.concatenate([matrix.row for matrix in matrices]),
        value=np.concatenate([matrix.value for matrix in matrices]),
    )
