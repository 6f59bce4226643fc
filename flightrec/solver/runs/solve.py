"""The way into a solve."""

from flightrec.scenario.scenario import Scenario
from flightrec.solver.parameters import DEFAULTS, Parameters
from flightrec.solver.runs.aircraft_run import AircraftRun
from flightrec.solver.runs.limits import Limits, Listener
from flightrec.solver.runs.outcome import Outcome
from flightrec.solver.runs.warming import warm_up, warm_up_crews


def solve(
    scenario: Scenario, limits: Limits, listener: Listener | None = None, parameters: Parameters = DEFAULTS
) -> Outcome:
    """The listener is called on the caller's thread, and a true answer stops the run.

    Raises InputError if locks and side constraints leave no plan.
    """
    warm_up()
    if crews := scenario._day.crews:
        warm_up_crews()
        if scenario._day.passengers is None:
            from flightrec.solver.runs.crew_run import CrewRun

            return CrewRun(scenario, crews, limits, listener, parameters).run()
        from flightrec.solver.runs.crews_and_passengers import CrewsAndPassengers

        return CrewsAndPassengers(scenario, crews, limits, listener, parameters).run()
    if scenario._day.passengers is None:
        return AircraftRun(scenario, limits, listener, parameters).run()
    from flightrec.solver.runs.joint_run import JointRun

    return JointRun(scenario, limits, listener, parameters).run()
