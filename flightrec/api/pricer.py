"""Pricing and route enumeration, for someone else's master."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from flightrec.api.check_routes import read_routes
from flightrec.api.options import check_options
from flightrec.scenario.arrays import make_table
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver.columns import empty_routes, join, without_repeats
from flightrec.solver.first_plans import own_rotations
from flightrec.solver.plans import plan_table
from flightrec.solver.problem import read_problem
from flightrec.solver.route_tables import ROUTES, RouteTables
from flightrec.solver.row_labels import LABELS, row_labels
from flightrec.solver.rows import dual_value, valid_duals
from flightrec.solver.solve import prepare_pricing
from flightrec.solver.workers import Workers, available_cores
from flightrec.turns.lookup import resolve_turns


@dataclass(frozen=True, kw_only=True)
class Priced:
    """Each aircraft's best route under some duals, and the bound on every valid plan that those duals prove."""

    routes: pa.Table
    lower_bound: float


class Pricer:
    """A scenario's routes as the columns of a master problem. It may be used from several threads at once.

    The master picks routes so that each of `rows` lies between its `lower` and `upper`. Where `shortfall_cost` is
    finite, a row may fall short of `lower` at that cost a unit. Duals come in the order of `rows`, with the usual
    sign: a route's reduced cost is its cost less its coefficients times the duals.
    """

    def __init__(self, scenario: Scenario, *, threads: int | None = None) -> None:
        check_options(scenario, threads=threads)
        problem = read_problem(scenario.flights, scenario._day, resolve_turns(scenario))
        self._scenario, self._threads = scenario, threads
        self._pricing = prepare_pricing(problem, problem.types, Workers(threads or available_cores()))
        self._part = self._pricing.part
        self._tables = RouteTables(self._part)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Pricer, threads=self._threads), (self._scenario,)

    @property
    def rows(self) -> pa.Table:
        """The master's rows: what each stands for, and its `lower`, `upper` and `shortfall_cost`."""
        table = make_table(dict(zip(LABELS.names, zip(*row_labels(self._part), strict=True), strict=False)), LABELS)
        for name, limits in zip(("lower", "upper", "shortfall_cost"), self._part.rows, strict=True):
            table = table.append_column(name, pa.array(limits.copy()))
        return table

    def first_routes(self) -> pa.Table:
        """Each aircraft's own rotation, repaired, and its empty route: enough for a master to start from."""
        part, width = self._part, self._pricing.width
        routes = without_repeats(join(own_rotations(part, self._pricing.timetables, width), empty_routes(part, width)))
        return pa.Table.from_batches([self._tables.batch(routes, self._duals(None))])

    def price(self, duals: ArrayLike) -> Priced:
        """The route of least reduced cost for each aircraft, over every departure minute.

        Where delays are long a route may meet a flight twice. Its coefficient of 2 keeps it out of any whole solution.
        """
        valid = self._duals(duals)
        routes, values = self._pricing.cheapest(valid)
        bound = dual_value(self._part.rows, valid) + (values - valid[routes.aircraft]).sum()
        return Priced(routes=pa.Table.from_batches([self._tables.batch(routes, valid)]), lower_bound=float(bound))

    def routes(
        self, duals: ArrayLike | None = None, *, within: float = math.inf, batch_size: int = 16_384
    ) -> pa.RecordBatchReader:
        """Streams every feasible route whose reduced cost is at most `within` above its aircraft's least.

        Routes that only wait longer than another, with the same coefficients, are left out.
        """
        check_options(self._scenario, within=within, batch_size=batch_size)
        valid = self._duals(duals)
        found = self._pricing.routes_within(valid, within + 1e-9, batch_size)
        return pa.RecordBatchReader.from_batches(ROUTES, (self._tables.batch(routes, valid) for routes in found))

    def plan(self, routes: Any) -> pa.Table:
        """The plan that flies these routes and cancels every other flight, for `check`."""
        numbers = {name: leg for leg, name in enumerate(self._part.problem.legs.names)}
        flown, seen = [], set()
        for row, (tail, names, minutes) in enumerate(read_routes(self._scenario, routes), 2):
            for name, minute in zip(names, minutes, strict=True):
                if name not in numbers or (name in seen and name in self._scenario._day.open):
                    problem = "is flown twice" if name in seen else "is no open flight or allowed ferry"
                    raise InputError(
                        Fault(problem, "routes", row, "flights", name, "Give one master solution's routes")
                    )
                seen.add(name)
                flown.append((tail, numbers[name], minute))
        return plan_table(self._part.problem, flown)

    def _duals(self, duals: ArrayLike | None) -> np.ndarray:
        """Solvers return duals a hair outside their range, so they are clipped to it."""
        count = len(self._part.rows.lower)
        values = np.zeros(count) if duals is None else np.array(duals, float)
        if values.shape != (count,) or not np.isfinite(values).all():
            fix = "Give one for each of the pricer's rows, in their order"
            raise InputError(Fault(f"The duals are not {count} finite numbers", fix=fix))
        return valid_duals(self._part.rows, values)
