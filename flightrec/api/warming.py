"""Compiles or loads every kernel, so that no solve's clock runs meanwhile."""

import logging
from contextlib import closing
from functools import cache

import numpy as np
from flightrec_kernels.compiling import is_cached

from flightrec.scenario.scenario import Scenario
from flightrec.solver.columns import as_columns
from flightrec.solver.pool import Pool
from flightrec.solver.problem import read_problem
from flightrec.solver.scope import Scope
from flightrec.solver.solve import prepare
from flightrec.solver.workers import Workers
from flightrec.turns.lookup import resolve_turns

_log = logging.getLogger(__name__)


@cache
def warm_up() -> None:
    if not is_cached():
        _log.info("Compiling the kernels, which is needed once after an install or upgrade")
    times = {"departure": "2000-01-01T00:00Z", "arrival": "2000-01-01T01:00Z"}
    scenario = Scenario([{"flight": "1", "origin": "A", "destination": "B", "tail": "T", **times}], turn=1, max_delay=1)
    with closing(Workers(1)) as workers:
        (part,) = filter(
            None, prepare(read_problem(scenario.flights, scenario._day, resolve_turns(scenario)), workers, [])
        )
        pricing, duals = part.pricing, part.start.duals
        Pool(pricing.part, Scope.whole(pricing, part.own_rotations), part.start).improve()
        pricing.tighten(part.own_rotations, pricing.copies_within(duals, np.zeros(1)))
        as_columns(pricing.part, pricing.over(pricing.copies_within(duals, np.zeros(1))).cheapest(duals)[0])
        list(pricing.routes_within(duals, np.inf, 1))
