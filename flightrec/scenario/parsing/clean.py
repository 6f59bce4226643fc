"""Scenarios and results that the first release pickled look for their tables' class here."""

from importlib import import_module


def __getattr__(name: str) -> object:
    if name != "Clean":
        raise AttributeError(name)
    return import_module("flightrec.scenario.converting.clean").Clean  # late, since that layer is above this one
