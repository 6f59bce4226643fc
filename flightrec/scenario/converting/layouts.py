"""What each table of a scenario must hold, cell by cell."""

import pyarrow as pa

from flightrec.scenario.converting.columns import Layout
from flightrec.scenario.headers import aliases
from flightrec.scenario.limits import (
    LARGEST_COST,
    LARGEST_WHOLE,
    LONGEST_BLOCK,
    LONGEST_DELAY,
    LONGEST_DUTY,
    LONGEST_TURN,
    MOST_LEGS_A_DUTY,
)
from flightrec.scenario.parsing.calendar import WEEKDAYS
from flightrec.scenario.schema import SCHEMAS, TEXT, TIME, WHOLE

_COST = (0, LARGEST_COST)
_COUNT = (0, LARGEST_WHOLE)
_REQUIRED = {
    "flights": ("flight", "origin", "destination", "departure", "arrival"),
    "aircraft": ("tail",),
    "disruptions": ("kind", "target"),
    "turns": ("minutes",),
    "weather": ("airport", "start", "end"),
    "airports": ("airport",),
    "restrictions": (),
    "ferries": ("origin", "destination", "minutes"),
    "locks": ("flight",),
    "announced": ("flight", "status"),
    "constraints": ("constraint", "flight", "measure"),
    "itineraries": ("itinerary", "flight"),
    "cabins": ("cabin", "seats"),
    "compensation": ("delay", "cost"),
    "downgrades": ("cost",),
    "ground_transport": ("service", "origin", "destination", "departure", "arrival"),
    "crews": ("crew",),
    "pairings": ("flight",),
    "duty_limits": ("report_from", "legs", "minutes"),
}
_CHOICES = {
    "flights": {"status": aliases.STATUSES},
    "disruptions": {"kind": aliases.KINDS},
    "announced": {"status": aliases.ANNOUNCED_STATUSES},
    "constraints": {"measure": aliases.CONSTRAINT_MEASURES},
    "pairings": {"role": aliases.ROLES},
}
_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "flights": {
        "max_delay": (0, LONGEST_DELAY),
        "delay_cost": _COST,
        "cancel_cost": _COST,
        "swap_cost": _COST,
        "passengers": (0, 10_000),
        "flight_seats": _COUNT,
        "through_turn": (0, LONGEST_TURN),
    },
    "aircraft": {"seats": (0, 10_000), "range": (1, LARGEST_WHOLE), "hourly_cost": _COST},
    "disruptions": {"value": _COUNT, "period": (1, LARGEST_WHOLE), "flight_minutes": _COUNT, "cycles": _COUNT},
    "turns": {"hour": (0, 23), "minutes": (0, LONGEST_TURN)},
    "ferries": {"minutes": (1, LONGEST_BLOCK), "cost": _COST},
    "airports": {"connection": (0, LONGEST_TURN)},
    "itineraries": {
        "passengers": (0, 10_000),
        "delay_cost": _COST,
        "cancel_cost": _COST,
        "max_delay": _COUNT,
        "trip_minutes": _COUNT,
    },
    "cabins": {"seats": (0, 10_000)},
    "compensation": {"delay": (1, LARGEST_WHOLE), "cost": _COST, "trip_minutes": _COUNT},
    "downgrades": {"cost": _COST},
    "crews": {"flight_minutes_left": _COUNT, "duty_minutes_left": _COUNT},
    "duty_limits": {"legs": (1, MOST_LEGS_A_DUTY), "minutes": (1, LONGEST_DUTY), "flight_minutes": (1, LONGEST_DUTY)},
}

LAYOUTS = {
    name: Layout(
        schema, _REQUIRED[name], name, _CHOICES.get(name, {}), _RANGES.get(name, {}), names=aliases.column_names(name)
    )
    for name, schema in SCHEMAS.items()
}
LAYOUTS["airports"] = LAYOUTS["airports"]._replace(stand_ins={"timezone": "connection"})
LAYOUTS["itineraries"] = LAYOUTS["itineraries"]._replace(helpers=("carrier", "origin", "departure"))
LAYOUTS["pairings"] = LAYOUTS["pairings"]._replace(helpers=("carrier", "origin", "deadhead"))
_FURTHER = {
    "id": TEXT,  # tells a leg that is listed twice from two legs that only look alike
    "onward": TEXT,
    "diverted": TEXT,
    "estimated_departure": TIME,
    "estimated_arrival": TIME,
    "departure_delay": WHOLE,
}
_HELPERS = ("route", "year", "month", "day", "duration", "cancelled", "cancellation_code")
TIMETABLE_COLUMNS = ("days", "period", "period_start", "period_end", *WEEKDAYS)
LAYOUTS["flights"] = LAYOUTS["flights"]._replace(
    schema=pa.unify_schemas([SCHEMAS["flights"], pa.schema(_FURTHER)]), helpers=(*_HELPERS, *TIMETABLE_COLUMNS)
)
