"""The master's rows in the caller's terms."""

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.schema import NUMBER, TEXT, TIME
from flightrec.solver.master.problem import MasterProblem

_LABELS = pa.schema({"kind": TEXT, "name": TEXT, "airport": TEXT, "start": TIME, "end": TIME})
_SHADOW_PRICES = _LABELS.append(pa.field("root_lp_price", NUMBER))
_NEGLIGIBLE = 1e-6  # cost units


def row_table(master: MasterProblem) -> pa.Table:
    table = table_of_rows(master.book.labels(), _LABELS)
    for name, limits in zip(("lower", "upper", "shortfall_cost"), master.stated_rows, strict=True):
        table = table.append_column(name, pa.array(limits.copy()))
    return table


def shadow_prices(roots: list[tuple[MasterProblem, np.ndarray]]) -> pa.Table:
    """What one more unit of each limit would save the root LP, for the limits where that is anything."""
    rows = []
    for master, duals in roots:
        prices = np.abs(duals) / master.row_units
        priced = [(kind, span) for kind, span in master.book.spans() if kind.shadow_price_order is not None]
        for kind, span in sorted(priced, key=lambda each: each[0].shadow_price_order or 0):
            binding = (row for row in span if abs(duals[row]) > _NEGLIGIBLE * master.cost_unit)
            rows += [(*kind.label(master.book.subjects[row]), prices[row]) for row in binding]
    return table_of_rows(rows, _SHADOW_PRICES)
