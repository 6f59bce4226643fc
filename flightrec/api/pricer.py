"""Pricing and route enumeration, for someone else's master."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from flightrec.api.check_routes import read_routes
from flightrec.api.crewing import warn_that_crews_are_left_out
from flightrec.api.options import check_options
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.solver import ExternalMaster


@dataclass(frozen=True, kw_only=True)
class Priced:
    """What pricing finds under some duals.

    Attributes:
        routes: Each aircraft's best route, in a table of routes as `Pricer` describes it.
        lower_bound: The bound on the cost of every valid plan that those duals prove, `Pricer.constant` included.
    """

    routes: pa.Table
    lower_bound: float


class Pricer:
    """A scenario's routes as the columns of a master problem. It may be used from several threads at once.

    The master picks routes so that each of `rows` lies between its `lower` and `upper`. Where `shortfall_cost` is
    finite, a row may fall short of `lower` at that cost a unit. Duals come in the order of `rows`, with the usual sign:
    a route's reduced cost is its cost less its coefficients times the duals. A dual outside the range that its row
    allows is clipped to it.

    A table of routes has the columns `tail`, `flights`, `departures`, `cost`, `reduced_cost`, `rows` (places in `rows`,
    from 0) and their `coefficients`. Where more aircraft are already at an airport than its `parking_limit` allows, it
    also holds master columns that belong to no aircraft, with a null `tail` and no flights. A master must use them like
    any other column.

    The master is about aircraft. Its objective plus `constant` is a plan's cost without the crews, or the passengers
    that the scenario rebooks. Those never cost less than nothing, so its bounds hold for the whole cost too. But no
    crews may be able to fly its plans, and on a scenario with crews a warning is logged that says so.

    Args:
        scenario: The scenario to price.
        threads: The most threads to use. None is one for each core.

    Raises:
        InputError: `threads` is not a whole number from 1 up, or the scenario's turn model cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """

    def __init__(self, scenario: Scenario, *, threads: int | None = None) -> None:
        check_options(scenario, threads=threads)
        warn_that_crews_are_left_out(scenario._day, "Pricer")
        self._scenario = scenario
        self._threads = threads
        self._master = ExternalMaster(scenario, threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Pricer, threads=self._threads), (self._scenario,)

    @property
    def rows(self) -> pa.Table:
        """The master's rows: what each stands for, and its `lower`, `upper` and `shortfall_cost`."""
        return self._master.rows()

    @property
    def constant(self) -> float:
        """What to add to the master's objective: the credit for the schedule's own operating cost, so 0 or less."""
        return self._master.constant

    def first_routes(self) -> pa.Table:
        """Enough routes for a master to start from.

        Returns:
            A table of routes, with each aircraft's own rotation, repaired, and its empty route.
        """
        return self._master.first_columns()

    def price(self, duals: ArrayLike) -> Priced:
        """Find the route of least reduced cost for each aircraft, over every departure minute.

        Where delays are long a route may meet a flight twice. Its coefficient of 2 keeps it out of any whole solution.

        Args:
            duals: One for each of `rows`, in their order.

        Returns:
            Those routes, whether or not their reduced cost is negative, and the bound that the duals prove.

        Raises:
            InputError: There is not one dual for each row, or one is not finite.
            ValueError: A dual is text that is no number.
        """
        routes, bound = self._master.price(self._duals(duals))
        return Priced(routes=routes, lower_bound=bound)

    def routes(
        self, duals: ArrayLike | None = None, *, within: float = math.inf, batch_size: int = 16_384
    ) -> pa.RecordBatchReader:
        """Stream every feasible route whose reduced cost is at most `within` above its aircraft's least.

        Routes that only wait longer than another, with the same coefficients, are left out.

        Args:
            duals: One for each of `rows`, in their order. None stands for zeros.
            within: In units of cost, from 0 up. The default keeps every route.
            batch_size: The most routes in one batch.

        Returns:
            A table of routes, in batches that are made as they are read.

        Raises:
            InputError: `within` or `batch_size` is out of range, there is not one dual for each row, or one is not
                finite.
            ValueError: A dual is text that is no number.
        """
        check_options(self._scenario, within=within, batch_size=batch_size)
        return self._master.columns_within(self._duals(duals), within, batch_size)

    def plan(self, routes: Any) -> pa.Table:
        """Turn a master's solution into a plan.

        Args:
            routes: The chosen routes, in any form that `check_routes` takes. Rows that belong to no aircraft, with a
                null `tail` and no flights, are skipped.

        Returns:
            The plan that flies these routes and cancels every other open flight. `check` says whether it is valid.

        Raises:
            InputError: `routes` is not of that form, a flight is flown twice, or a leg is no open flight or allowed
                ferry.
        """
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
