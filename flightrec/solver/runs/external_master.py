"""The whole day as one master problem that someone else solves: its rows and columns as Arrow tables."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa

from flightrec.scenario.arrays import make_array
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import NUMBER, TEXT, TIME
from flightrec.solver.formulation.components import Formulation
from flightrec.solver.formulation.first_plans import own_rotations
from flightrec.solver.formulation.labels import row_table
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.master.columns import Paths, join
from flightrec.solver.master.rows import dual_value, valid_duals
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.support.ranges import starts
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers
from flightrec.turns.lookup import resolve_turns

_ROUTES = pa.schema(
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


class ExternalMaster:
    """Solvers return duals a hair outside their range, so those that it is given are clipped to it."""

    def __init__(self, scenario: Scenario, threads: int | None) -> None:
        self._instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
        self._component = Formulation(self._instance, DEFAULTS).build(self._instance.types, Workers(threads))
        self._master = self._component.master
        self.constant = 0 - planned_operating_cost(scenario._day)
        self.row_count = len(self._master.book)
        self.leg_names = self._instance.legs.names
        tails = [plane.tail for plane in self._component.aircraft.space.layout.planes]
        self._tails = make_array([*tails, None], TEXT)  # the last is for a column that is no aircraft's
        self._legs = make_array(self.leg_names, TEXT)

    def rows(self) -> pa.Table:
        return row_table(self._master)

    def first_columns(self) -> pa.Table:
        paths = join(own_rotations(self._component).paths, self._master.subproblems.idle_paths()).distinct()
        return pa.Table.from_batches([self._batch(paths, np.zeros(self.row_count))])

    def price(self, duals: np.ndarray) -> tuple[pa.Table, float]:
        """Each convexity row's cheapest column, and the Lagrangian bound."""
        subproblems = self._master.subproblems
        rows = self._master.tolerant_rows
        duals = valid_duals(rows, duals)
        paths, least = subproblems.price(duals * self._master.row_units)
        bound = dual_value(rows, duals) + dot(least - duals[paths.convexity], subproblems.multiplicity)
        return pa.Table.from_batches([self._batch(paths, duals)]), bound + self.constant

    def columns_within(self, duals: np.ndarray, slack: float, batch: int) -> pa.RecordBatchReader:
        duals = valid_duals(self._master.tolerant_rows, duals)
        slack += self._master.parameters.tolerances.row * self._master.cost_unit  # so that rounding loses no column

        def batches() -> Iterator[pa.RecordBatch]:
            for subproblem in self._master.subproblems:
                for paths in subproblem.paths_within(duals * self._master.row_units, slack, batch):
                    yield self._batch(paths, duals)

        return pa.RecordBatchReader.from_batches(_ROUTES, batches())

    def plan(self, flown: Iterable[tuple[str, int, int]]) -> pa.Table:
        """From the tail, the place in `leg_names` and the Unix minute of each leg."""
        return plan_table(self._instance, flown)

    def _batch(self, paths: Paths, duals: np.ndarray) -> pa.RecordBatch:
        aircraft = self._component.aircraft
        columns = self._master.stated_columns(paths)
        places = np.flatnonzero(aircraft.owns(paths))
        routes = aircraft.as_routes(paths.take(places))
        route, leg, minute = aircraft.space.flown_legs(routes)
        tail = np.full(paths.size, len(self._tails) - 1)
        tail[places] = routes.aircraft
        first_leg = starts(places[route], paths.size)
        first_entry, row, value = columns.matrix
        arrays = [
            self._tails.take(tail),
            pa.ListArray.from_arrays(first_leg, self._legs.take(leg)),
            pa.ListArray.from_arrays(first_leg, pa.array(minute * 60, TIME)),
            columns.cost,
            columns.reduced_costs(duals),
            pa.ListArray.from_arrays(first_entry, row),
            pa.ListArray.from_arrays(first_entry, value),
        ]
        return pa.record_batch(arrays, schema=_ROUTES)
