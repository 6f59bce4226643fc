"""The whole day's master, kept with a result so that it can be written for another solver."""

import re
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.solver.columns import as_columns, join, without_repeats
from flightrec.solver.master import write_mps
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
        sets = [search.incumbent.routes, search.root.pool.routes if search.root else None, search.context.empty_routes]
        columns = as_columns(part, without_repeats(join(*filter(None, sets))))
        parts.append(MasterPart(columns.cost, columns.matrix, part.rows, row_labels(part)))
    return parts


def write_parts(parts: list[MasterPart], path: str) -> None:
    """One integer program, with a block for each part."""
    first, rows, size, row_count = [np.zeros(1, np.int32)], [], 0, 0
    for part in parts:
        first.append(part.matrix.first[1:] + size)
        rows.append(part.matrix.row + row_count)
        size, row_count = size + len(part.matrix.row), row_count + len(part.labels)
    matrix = Sparse(np.concatenate(first), np.concatenate(rows), np.concatenate([part.matrix.value for part in parts]))
    limits = Rows(*np.concatenate([part.rows for part in parts], axis=1))
    labels = [label for part in parts for label in part.labels]
    names = [
        re.sub(r"[^A-Za-z0-9]+", "_", " ".join(filter(None, (*label[:3], str(row)))))
        for row, label in enumerate(labels)
    ]
    write_mps(np.concatenate([part.cost for part in parts]), matrix, limits, names, path)
