"""Hypothesis strategies and assertions, for testing code that builds on flightrec."""

from importlib.util import find_spec as _find_spec

if _find_spec("hypothesis") is None:
    raise ModuleNotFoundError(
        "flightrec.testing needs Hypothesis. Run `pip install hypothesis`, or install flightrec's `testing` extra.",
        name="hypothesis",
    )

from flightrec.testing._assertions import assert_route_breaks, assert_valid_plan, assert_valid_route
from flightrec.testing._broken_routes import ROUTE_RULES, broken_routes
from flightrec.testing._routes import routes
from flightrec.testing._scenarios import CREW_FEATURES, EXTRA_FEATURES, FEATURES, scenarios

__all__ = [
    "CREW_FEATURES",
    "EXTRA_FEATURES",
    "FEATURES",
    "ROUTE_RULES",
    "assert_route_breaks",
    "assert_valid_plan",
    "assert_valid_route",
    "broken_routes",
    "routes",
    "scenarios",
]
