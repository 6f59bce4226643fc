"""The whole day's master, kept with a result so that it can be written for another solver."""

from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.solver.columns import as_columns, join, without_repeats
from flightrec.solver.row_labels import row_labels
from flightrec.solver.search import Search


class MasterPart(NamedTuple):
    cost: np.ndarray
    matrix: Sparse
    rows: Rows
    labels: list[tuple[Any, ...]]


def snapshot(searches: list[Search]) -> list[MasterPart]:
    """The routes of the root's last master, of the best plan, and the empty ones."""
    parts = []
    for search in searches:
        part = search.context.part
        sets = [search.incumbent.routes, search.root and search.root.pool.routes, search.context.empty_routes]
        columns = as_columns(part, without_repeats(join(*filter(None, sets))))
        parts.append(MasterPart(columns.cost, columns.matrix, part.rows, row_labels(part)))
    return parts
