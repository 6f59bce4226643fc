"""Routes as Arrow batches."""

import numpy as np
import pyarrow as pa
from flightrec_kernels.arrays import Routes

from flightrec.scenario.arrays import make_array
from flightrec.scenario.schema import NUMBER, TEXT, TIME
from flightrec.solver.columns import as_columns
from flightrec.solver.part import Part
from flightrec.solver.plans import flown_legs
from flightrec.solver.ranges import starts

ROUTES = pa.schema(
    {
        "tail": TEXT,
        "flights": pa.list_(TEXT),
        "departures": pa.list_(TIME),
        "cost": NUMBER,
        "reduced_cost": NUMBER,
        "rows": pa.list_(pa.int32()),
        "coefficients": pa.list_(NUMBER),
    }
)


class RouteTables:
    def __init__(self, part: Part) -> None:
        self._part = part
        self._tails = make_array([plane.tail for plane in part.planes], TEXT)
        self._legs = make_array(part.problem.legs.names, TEXT)

    def batch(self, routes: Routes, duals: np.ndarray) -> pa.RecordBatch:
        columns = as_columns(self._part, routes)
        route, leg, minute = flown_legs(self._part, routes)
        first_leg, (first_entry, row, value) = starts(route, len(routes.aircraft)), columns.matrix
        arrays = [
            self._tails.take(routes.aircraft),
            pa.ListArray.from_arrays(first_leg, self._legs.take(leg)),
            pa.ListArray.from_arrays(first_leg, pa.array(minute * 60, TIME)),
            columns.cost,
            columns.reduced_costs(duals),
            pa.ListArray.from_arrays(first_entry, row),
            pa.ListArray.from_arrays(first_entry, value),
        ]
        return pa.record_batch(arrays, schema=ROUTES)
