"""Runs one stage of a joint solve by itself."""

import flightrec
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.supervision import Supervisor
from flightrec.solver.travel.demand import read_travel
from flightrec.turns.lookup import resolve_turns


def after_aircraft_first(scenario, stage=lambda _: None, parameters=DEFAULTS, *, gap=0, threads=1, clock=None):
    """The incumbent once `stage` has worked on it, from the best plan for the aircraft alone.

    It runs on a thread of its own, as a solve does: HiGHS fails on one where another test has fixed its pool size.
    """
    plan = flightrec.recover(scenario.replace(passengers={"rebook": False}), threads=1).plan
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))

    def work(workers):
        incumbent = JointIncumbent(instance, read_travel(scenario._day), workers, parameters, gap)
        incumbent.offer(plan)
        stage(incumbent)
        return incumbent

    return Supervisor(clock or Clock(), DEFAULTS.schedule.heartbeat).with_workers(threads, work, lambda: None)
