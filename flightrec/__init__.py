"""Exact airline disruption recovery.

The names in `__all__`, and those of `flightrec.testing`, are the public interface. Every other module is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from flightrec.api.check import check
    from flightrec.api.check_routes import check_routes
    from flightrec.api.explain import Alternative, Explanation, explain
    from flightrec.api.inspection import Inspection, inspect
    from flightrec.api.master_file import write_master
    from flightrec.api.pricer import Priced, Pricer
    from flightrec.api.rebook import rebook
    from flightrec.api.recover import Progress, recover
    from flightrec.api.replan import replan
    from flightrec.api.result import Result
    from flightrec.api.simulate import simulate
    from flightrec.api.simulation import Simulation
    from flightrec.api.tradeoff import tradeoff
    from flightrec.api.train import train
    from flightrec.batch.recover_many import recover_many
    from flightrec.batch.sweep import what_if
    from flightrec.formats.scenario_reader import read_scenario
    from flightrec.formats.scenario_writer import write_scenario
    from flightrec.plan.verdict import Verdict, Violation
    from flightrec.scenario.errors import InputError
    from flightrec.scenario.generate import generate_scenario
    from flightrec.scenario.scenario import Scenario
    from flightrec.turns.model import TurnModel

# Each name loads on first use, so that `import flightrec` waits for neither Arrow nor Numba.
_HOMES = {
    "write_master": "api.master_file",
    "inspect": "api.inspection",
    "Inspection": "api.inspection",
    "simulate": "api.simulate",
    "Simulation": "api.simulation",
    "tradeoff": "api.tradeoff",
    "Pricer": "api.pricer",
    "Priced": "api.pricer",
    "explain": "api.explain",
    "Explanation": "api.explain",
    "Alternative": "api.explain",
    "rebook": "api.rebook",
    "recover": "api.recover",
    "Progress": "api.recover",
    "train": "api.train",
    "TurnModel": "turns.model",
    "Violation": "plan.verdict",
    "Verdict": "plan.verdict",
    "Result": "api.result",
    "replan": "api.replan",
    "check": "api.check",
    "what_if": "batch.sweep",
    "recover_many": "batch.recover_many",
    "check_routes": "api.check_routes",
    "generate_scenario": "scenario.generate",
    "InputError": "scenario.errors",
    "Scenario": "scenario.scenario",
    "read_scenario": "formats.scenario_reader",
    "write_scenario": "formats.scenario_writer",
}

__all__ = [
    "Alternative",
    "Explanation",
    "InputError",
    "Inspection",
    "Priced",
    "Pricer",
    "Progress",
    "Result",
    "Scenario",
    "Simulation",
    "TurnModel",
    "Verdict",
    "Violation",
    "check",
    "check_routes",
    "explain",
    "generate_scenario",
    "inspect",
    "read_scenario",
    "rebook",
    "recover",
    "recover_many",
    "replan",
    "simulate",
    "tradeoff",
    "train",
    "what_if",
    "write_master",
    "write_scenario",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'flightrec' has no attribute {name!r}")
        return getattr(_import_module(f"flightrec.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
