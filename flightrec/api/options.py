"""Checks the options of a solve."""

from numbers import Integral, Real

from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario, require_scenario

_LEAST = {
    "time_limit": 0,
    "gap": 0,
    "threads": 1,
    "max_iterations": 0,
    "max_points": 2,
    "batch_size": 1,
    "within": 0,
    "seed": 0,
    "runs": 1,
}
_OPTIONAL = ("time_limit", "threads", "max_iterations")
_FRACTIONAL = ("time_limit", "gap", "within")


def check_options(scenario: Scenario, **options: object) -> None:
    require_scenario(scenario)
    faults = []
    for name, value in options.items():
        kind, words = (Real, "a number") if name in _FRACTIONAL else (Integral, "a whole number")
        if value is None and name in _OPTIONAL:
            continue
        if not isinstance(value, kind) or not float(value) >= _LEAST[name]:
            faults.append(Fault(f"is no valid {name}", value=value, fix=f"Give {words} from {_LEAST[name]} up"))
    if faults:
        raise InputError(faults)
