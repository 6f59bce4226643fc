"""Compiles or loads every kernel, so that no solve's clock runs meanwhile."""

import logging
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
from flightrec_kernels.compiling import is_cached
from flightrec_kernels.risks import cost_risks

from flightrec.scenario.scenario import Scenario
from flightrec.solver.colgen.restricted_master import RestrictedMaster
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.runs.day_search import prepare
from flightrec.solver.runs.limits import Limits
from flightrec.solver.support.workers import Workers
from flightrec.turns.lookup import resolve_turns

_log = logging.getLogger(__name__)


@cache
def warm_up() -> None:
    _say_if_compiling()
    scenario = _one_flight()
    with closing(Workers(1)) as workers:
        instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
        (prepared,) = prepare(instance, DEFAULTS, workers).components
        master = prepared.component.master
        restricted = RestrictedMaster(master, Restrictions(master.subproblems, master.rows), prepared.start)
        restricted.add(restricted.paths)
        restricted.improve(1)
        restricted.least_in_hand(restricted.duals)
        duals = prepared.start.duals
        aircraft = prepared.component.aircraft.within_reduced_cost(duals, np.zeros(1))
        aircraft.restricted(master.rows).polished(aircraft.price(duals).paths)
        list(aircraft.paths_within(duals, np.inf, 1))
        cost_risks(aircraft.space.idle_routes().take(slice(0)), aircraft.space.segments, aircraft.space.risks)
        # A resource that no aircraft has is enough to call the labelling kernel.
        resources = aircraft.space.resources._replace(limit=np.zeros(1, np.int64))
        replace(aircraft.sweeper, space=replace(aircraft.space, resources=resources)).cheapest(duals)


@cache
def warm_up_rebooking() -> None:
    from flightrec_kernels.travel.costs import cost_downgrades

    from flightrec.solver.rebooking.rebook import rebook
    from flightrec.solver.travel.demand import read_travel

    _say_if_compiling()
    travel = read_travel(_one_flight(passengers={"rebook": True})._day)
    cost_downgrades(travel.demand, travel.book.unflown, 0, np.zeros(1, np.int64))
    with closing(Workers(1)) as workers:
        rebook(travel, travel.book.unflown, workers, DEFAULTS.rebooking, tolerance=lambda _: 0)


@cache
def warm_up_annealing() -> None:
    """And rebooking."""
    from flightrec.solver.joint.annealing.annealer import Annealer
    from flightrec.solver.joint.incumbent import JointIncumbent
    from flightrec.solver.travel.demand import read_travel

    _say_if_compiling()
    warm_up_rebooking()
    scenario = _one_flight(passengers={"rebook": True})
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
    with closing(Workers(1)) as workers:
        Annealer(JointIncumbent(instance, read_travel(scenario._day), workers, DEFAULTS, 0), lanes=1, seed=0)


@cache
def warm_up_bound() -> None:
    from flightrec.solver.formulation.plans import plan_table
    from flightrec.solver.joint.bound.search import BoundSearch
    from flightrec.solver.joint.incumbent import JointIncumbent
    from flightrec.solver.travel.demand import read_travel

    _say_if_compiling()
    scenario = _one_flight(passengers={"rebook": True})
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
    with closing(Workers(1)) as workers:
        incumbent = JointIncumbent(instance, read_travel(scenario._day), workers, DEFAULTS, 0)
        BoundSearch(incumbent, incumbent.offer(plan_table(instance, []))).run(incumbent, 1)


@cache
def warm_up_crews() -> None:
    from flightrec.solver.runs.crew_run import CrewRun

    _say_if_compiling()
    # With its crew out, the aircraft's plan is not the answer, so the joint search runs too.
    scenario = _one_flight(pairings=[{"crew": "C", "flight": "1"}]).disrupt("crew_outage", "C")
    assert scenario._day.crews is not None
    CrewRun(scenario, scenario._day.crews, Limits(threads=1), None, DEFAULTS).run()


def _say_if_compiling() -> None:
    if not is_cached():
        _log.info("Compiling the kernels, which is needed once after an install or upgrade")


def _one_flight(**settings: object) -> Scenario:
    times = {"departure": "2000-01-01T00:00Z", "arrival": "2000-01-01T01:00Z"}
    flight = {"flight": "1", "origin": "A", "destination": "B", "tail": "T", "passengers": 1, **times}
    return Scenario([flight], turn=1, max_delay=1, **settings)
