"""Compiling ahead of a solve. The passengers' kernels are loaded only for a scenario that has some."""

from importlib import import_module
from pkgutil import walk_packages

import flightrec_kernels
from flightrec_kernels.compiling import is_cached

from flightrec import solver


def are_kernels_cached(*, passengers: bool) -> bool:
    if passengers:  # only the kernels that are imported are looked at
        for module in walk_packages(flightrec_kernels.__path__, "flightrec_kernels."):
            import_module(module.name)
    return is_cached()


def warm_up(*, passengers: bool) -> None:
    solver.warm_up()
    if passengers:
        solver.warm_up_rebooking()
