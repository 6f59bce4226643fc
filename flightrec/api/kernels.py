"""Compiling ahead of a solve. The passengers' kernels are loaded only for a scenario that has some."""

from importlib import import_module
from pkgutil import iter_modules, walk_packages

from flightrec_kernels.compiling import is_cached

from flightrec import solver


def are_kernels_cached(*, passengers: bool, only_rebooking: bool = False) -> bool:
    """Only the kernels that have been imported are looked at, so those that will be needed are imported here."""
    if passengers or only_rebooking:
        travel = import_module("flightrec_kernels.travel")
        listed = iter_modules if only_rebooking else walk_packages  # its packages are those of the joint search
        for module in listed(travel.__path__, f"{travel.__name__}."):
            import_module(module.name)
    return is_cached()


def warm_up(*, passengers: bool, only_rebooking: bool = False) -> None:
    solver.warm_up()
    if only_rebooking:
        solver.warm_up_rebooking()
    elif passengers:
        solver.warm_up_annealing()
        solver.warm_up_bound()
