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
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import ExternalMaster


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
        self._scenario = scenario
        self._threads = threads
        self._master = ExternalMaster(scenario, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Pricer, threads=self._threads), (self._scenario,)

    @property
    def rows(self) -> pa.Table:
        """The master's rows: what each stands for, and its `lower`, `upper` and `shortfall_cost`."""
        return self._master.rows()

    def first_routes(self) -> pa.Table:
        """Each aircraft's own rotation, repaired, and its empty route: enough for a master to start from."""
        return self._master.first_columns()

    def price(self, duals: ArrayLike) -> Priced:
        """The route of least reduced cost for each aircraft, over every departure minute.

        Where delays are long a route may meet a flight twice. Its coefficient of 2 keeps it out of any whole solution.
        """
        routes, bound = self._master.price(self._duals(duals))
        return Priced(routes=routes, lower_bound=bound)

    def routes(
        self, duals: ArrayLike | None = None, *, within: float = math.inf, batch_size: int = 16_384
    ) -> pa.RecordBatchReader:
        """Streams every feasible route whose reduced cost is at most `within` above its aircraft's least.

        Routes that only wait longer than another, with the same coefficients, are left out.
        """
        check_options(self._scenario, within=within, batch_size=batch_size)
        return self._master.columns_within(self._duals(duals), within + 1e-9, batch_size)

    def plan(self, routes: Any) -> pa.Table:
        """The plan that flies these routes and cancels every other flight, for `check`."""
        numbers = {name: leg for leg, name in enumerate(self._master.leg_names)}
        flown = []
        seen = set()
        for row, (tail, names, minutes) in enumerate(read_routes(self._scenario, routes, allow_no_aircraft=True), 2):
            for name, minute in zip(names, minutes, strict=True):
                if name not in numbers or (name in seen and name in self._scenario._day.open):
                    problem = "is flown twice" if name in seen else "is no open flight or allowed ferry"
                    raise InputError(
                        Fault(problem, "routes", row, "flights", name, "Give one master solution's routes")
                    )
                seen.add(name)
                flown.append((tail, numbers[name], minute))
        return self._master.plan(flown)

    def _duals(self, duals: ArrayLike | None) -> np.ndarray:
        count = self._master.row_count
        values = np.zeros(count) if duals is None else np.array(duals, float)
        if values.shape != (count,) or not np.isfinite(values).all():
            fix = "Give one for each of the pricer's rows, in their order"
            raise InputError(Fault(f"The duals are not {count} finite numbers", fix=fix))
        return values
