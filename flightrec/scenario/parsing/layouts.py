"""What each table of a scenario must hold, cell by cell."""

from collections.abc import Mapping

import pyarrow as pa

from flightrec.scenario.limits import LARGEST_COST, LARGEST_WHOLE, LONGEST_BLOCK, LONGEST_DELAY, LONGEST_TURN
from flightrec.scenario.parsing import aliases
from flightrec.scenario.parsing.convert import Layout
from flightrec.scenario.parsing.headers import known_keys
from flightrec.scenario.parsing.sheet import Sheet, distinct_texts
from flightrec.scenario.parsing.values import BadValue, key, parse_number, tidy
from flightrec.scenario.schema import NUMBER, SCHEMAS, TEXT

_COST = (0, LARGEST_COST)
_COUNT = (0, LARGEST_WHOLE)
_REQUIRED = {
    "flights": ("flight", "origin", "destination", "departure", "arrival"),
    "aircraft": ("tail",),
    "disruptions": ("kind", "target"),
    "turns": ("minutes",),
    "weather": ("airport", "start", "end"),
    "airports": ("airport", "timezone"),
    "restrictions": (),
    "ferries": ("origin", "destination", "minutes"),
    "locks": ("flight",),
    "announced": ("flight", "status"),
    "constraints": ("constraint", "flight", "measure"),
}
_CHOICES = {
    "flights": {"status": aliases.STATUSES},
    "disruptions": {"kind": aliases.KINDS},
    "announced": {"status": aliases.ANNOUNCED_STATUSES},
    "constraints": {"measure": aliases.CONSTRAINT_MEASURES},
}
_RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "flights": {
        "max_delay": (0, LONGEST_DELAY),
        "delay_cost": _COST,
        "cancel_cost": _COST,
        "swap_cost": _COST,
        "passengers": (0, 10_000),
        "through_turn": (0, LONGEST_TURN),
    },
    "aircraft": {"seats": (0, 10_000), "range": (1, LARGEST_WHOLE)},
    "disruptions": {"value": _COUNT, "period": (1, LARGEST_WHOLE)},
    "turns": {"hour": (0, 23), "minutes": (0, LONGEST_TURN)},
    "ferries": {"minutes": (1, LONGEST_BLOCK), "cost": _COST},
}

LAYOUTS = {
    name: Layout(schema, _REQUIRED[name], name, _CHOICES.get(name, {}), _RANGES.get(name, {}))
    for name, schema in SCHEMAS.items()
}
# A row's own `id` tells a leg that is listed twice from two legs that only look alike.
LAYOUTS["flights"] = LAYOUTS["flights"]._replace(schema=SCHEMAS["flights"].append(pa.field("id", TEXT)))


def weather_layout(sheet: Sheet, mapping: Mapping[str, str]) -> Layout:
    """Every further column that holds mostly numbers is kept, as a measurement."""
    layout = LAYOUTS["weather"]
    ours = known_keys([*layout.schema.names, "date", "arrival_date"], mapping)
    schema = layout.schema
    for header, column in zip(sheet.table.column_names, sheet.table.columns, strict=True):
        texts = [text for text in map(tidy, distinct_texts(column)[0][:100]) if text]
        if key(header) and key(header) not in ours and sum(map(_is_number, texts)) * 2 >= len(texts):
            schema = schema.append(pa.field("_".join(header.lower().split()), NUMBER))
            ours.add(key(header))
    return layout._replace(schema=schema)


def _is_number(text: str) -> bool:
    try:
        parse_number(text)
    except BadValue:
        return False
    return True
