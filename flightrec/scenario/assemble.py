"""The steps from what was handed over to a checked scenario."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa

from flightrec.scenario.convert import Clean, convert_sheet
from flightrec.scenario.day import Day
from flightrec.scenario.resolve import resolve
from flightrec.scenario.schema import NUMBER, SCHEMAS
from flightrec.scenario.settings import Costs, Settings
from flightrec.scenario.sheet import as_sheet


def assemble(
    given: Mapping[str, Any], kept: Mapping[str, Clean], settings: Settings
) -> tuple[dict[str, Clean], Settings, Day, tuple[str, ...]]:
    changes = {name: value for name, value in given.items() if name not in SCHEMAS}
    costs = changes.pop("costs", None) or {}
    costs = replace(settings.costs, **(asdict(costs) if isinstance(costs, Costs) else costs))
    zone = changes.get("timezone", settings.timezone)
    for name in ("start", "end"):
        if moment := changes.get(name):
            moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
            changes[name] = (moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(zone))).astimezone(UTC)
    settings = replace(settings, costs=costs, **changes)
    tables = dict(kept)
    for name, schema in SCHEMAS.items():
        if name in given or name not in kept:
            sheet = as_sheet([] if given.get(name) is None else given[name], name)
            if name == "weather":
                schema = pa.schema([*schema, *((h, NUMBER) for h in sheet.table.column_names if h not in schema.names)])
            tables[name] = convert_sheet(sheet, schema, timezone=settings.timezone)
    return tables, settings, resolve({name: clean.table for name, clean in tables.items()}, settings), ()
