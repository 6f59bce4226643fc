"""Compiling ahead of a solve. The passengers' and the crews' kernels are loaded only for a scenario that has some."""

from importlib import import_module
from pkgutil import iter_modules, walk_packages

from flightrec_kernels.compiling import is_cached

from flightrec import solver


def are_kernels_cached(*, passengers: bool, crews: bool = False, only_rebooking: bool = False) -> bool:
    """Only the kernels that have been imported are looked at, so those that will be needed are imported here."""
    if passengers or only_rebooking:
        _import_kernels("travel", with_packages=not only_rebooking)  # those are the joint search's
    if crews:
        _import_kernels("crews", with_packages=True)
    return is_cached()


def _import_kernels(name: str, *, with_packages: bool) -> None:
    package = import_module(f"flightrec_kernels.{name}")
    listed = walk_packages if with_packages else iter_modules
    for module in listed(package.__path__, f"{package.__name__}."):
        import_module(module.name)


def warm_up(*, passengers: bool, crews: bool = False, only_rebooking: bool = False) -> None:
    solver.warm_up()
    if crews:
        solver.warm_up_crews()
    if only_rebooking:
        solver.warm_up_rebooking()
    elif passengers:
        solver.warm_up_annealing()
        solver.warm_up_bound()
