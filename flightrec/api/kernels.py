"""Compiling ahead of a solve. The passengers' kernels are loaded only for a scenario that has some."""

from importlib import import_module
from pkgutil import walk_packages

import flightrec_kernels
from flightrec_kernels.compiling import is_cached

from flightrec import solver


def are_kernels_cached(*, passengers: bool, only_rebooking: bool = False) -> bool:
    """Only the kernels that have been imported are looked at, so those that will be needed are imported here."""
    if passengers or only_rebooking:
        package = import_module("flightrec_kernels.travel") if only_rebooking else flightrec_kernels
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    return is_cached()


def warm_up(*, passengers: bool, only_rebooking: bool = False) -> None:
    solver.warm_up()
    if only_rebooking:
        solver.warm_up_rebooking()
    elif passengers:
        solver.warm_up_annealing()
