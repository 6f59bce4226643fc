"""What the first release lacked. It is stored and digested only where it is used, so that nothing stored goes stale."""

from dataclasses import asdict
from typing import Any

from flightrec.scenario.schema import FLYING_LIMITS
from flightrec.scenario.settings import Settings

ADDED_COLUMNS = {
    "flights": ("haul", "flight_seats", "actual_destination", "recovers"),
    "aircraft": ("base_type", "hourly_cost"),
    "disruptions": FLYING_LIMITS,
    "airports": ("connection",),
    "ferries": ("haul",),
}
_ADDED_SETTINGS = ("billing_minutes", "robust", "notice", "reopening_rate", "reopening_minutes", "even_spread")
_ADDED_COSTS = (
    *("base_type_imbalance", "family_imbalance", "trip_delay", "stranded", "rebooking", "downgrade"),
    *("crew_change", "deadhead", "reserve", "crew_position"),
)


def stated_settings(settings: Settings) -> dict[str, Any]:
    """As nested dicts, without the added ones that are at their defaults."""
    stated = asdict(settings)
    defaults = asdict(Settings())
    for name in _ADDED_COSTS:
        if stated["costs"][name] == defaults["costs"][name]:
            del stated["costs"][name]
    for section in ("passengers", "crew"):
        stated[section] = {name: rule for name, rule in stated[section].items() if rule != defaults[section][name]}
        if not stated[section]:
            del stated[section]
    for name in _ADDED_SETTINGS:
        if stated[name] == defaults[name]:
            del stated[name]
    return stated
