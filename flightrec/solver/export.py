"""The whole day's master, kept with a result so that it can be written for another solver."""

import re
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.solver.colgen.highs import IntegerProgram, write_mps
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.master.columns import join
from flightrec.solver.search.tree import BranchAndPrice
from flightrec.solver.support import sparse


class MasterPart(NamedTuple):
    """One component's integer program. Pickled results name this class and this module, and lack the last three."""

    cost: np.ndarray
    matrix: Sparse
    rows: Rows
    labels: list[tuple[Any, ...]]
    upper: Any = 1.0
    is_integral: Any = True
    shortfall_is_integral: Any = True


def snapshot(search: BranchAndPrice) -> MasterPart:
    """In the caller's units, over the best plan's columns, the root's last restricted master's, and the idle ones."""
    master = search.master
    sets = [search.incumbent.plan.paths] if search.incumbent.plan else []
    sets += [search.root.restricted_master.paths] if search.root else []
    columns = master.stated_columns(join(*sets, master.subproblems.idle_paths()).distinct())
    program = IntegerProgram.over(master, columns, master.tolerant_rows)
    return MasterPart(
        cost=program.cost,
        matrix=program.matrix,
        rows=program.rows,
        labels=[*master.book.labels()],
        upper=program.upper,
        is_integral=program.is_integral,
        shortfall_is_integral=program.shortfall_is_integral,
    )


def write_program(parts: list[MasterPart], day: Day, path: str) -> None:
    """As MPS: one integer program, with a block for each component."""
    if not parts:
        raise InputError(Fault("The run stopped before it had a master problem", fix="Allow more time or memory"))
    first_rows = np.cumsum([0, *(len(part.labels) for part in parts)]).tolist()
    shifted = [part.matrix._replace(row=part.matrix.row + at) for part, at in zip(parts, first_rows, strict=False)]
    program = IntegerProgram(
        cost=np.concatenate([part.cost for part in parts]),
        matrix=sparse.stack(shifted),
        upper=np.concatenate([np.broadcast_to(part.upper, len(part.cost)) for part in parts]),
        is_integral=np.concatenate([np.broadcast_to(part.is_integral, len(part.cost)) for part in parts]),
        rows=Rows(*np.concatenate([part.rows for part in parts], axis=1)),
        shortfall_is_integral=np.concatenate(
            [np.broadcast_to(part.shortfall_is_integral, len(part.labels)) for part in parts]
        ),
    )
    labels = [label for part in parts for label in part.labels]
    names = [" ".join(filter(None, (*label[:3], str(row)))) for row, label in enumerate(labels)]
    write_mps(program, [re.sub(r"[^A-Za-z0-9]+", "_", name) for name in names], path, 0 - planned_operating_cost(day))
