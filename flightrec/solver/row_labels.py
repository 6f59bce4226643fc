"""The master's rows in the caller's terms."""

from typing import Any

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import make_table
from flightrec.scenario.schema import NUMBER, TEXT, TIME
from flightrec.solver.part import Part

LABELS = pa.schema({"kind": TEXT, "name": TEXT, "airport": TEXT, "start": TIME, "end": TIME})
_SHADOW_PRICES = LABELS.append(pa.field("root_lp_price", NUMBER))


def row_label(part: Part, kind: str, subject: Any) -> tuple[str, str | None, str | None, int | None, int | None]:
    problem = part.problem
    match kind:
        case "flight" | "ferry":
            return kind, problem.legs.names[subject], None, None, None
        case "slot":
            slot = problem.day.slots[subject]
            return slot.kind, None, slot.airport, slot.start, slot.end
        case "maintenance":
            tail, event = subject
            return kind, tail, event.airport, event.start, None
        case "balance":
            return kind, subject[0], subject[1], None, None
        case "swap":
            return "max_swaps", None, None, None, None
    return kind, subject, None, None, None


def row_labels(part: Part) -> list[tuple[Any, ...]]:
    return [row_label(part, kind, part.book.subjects[row]) for kind, span in part.book.spans.items() for row in span]


def shadow_prices(roots: list[tuple[Part, np.ndarray]]) -> pa.Table:
    """What one more unit of each limit would save the root LP, for the limits where that is anything."""
    rows = [
        (*row_label(part, kind, part.book.subjects[row]), abs(duals[row]))
        for part, duals in roots
        for kind in ("slot", "swap", "balance", "constraint")
        for row in part.book.spans[kind]
        if abs(duals[row]) > 1e-6
    ]
    return make_table(dict(zip(_SHADOW_PRICES.names, zip(*rows, strict=True), strict=False)), _SHADOW_PRICES)
