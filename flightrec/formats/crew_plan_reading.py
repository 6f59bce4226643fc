"""Reading a crew plan that someone may have edited and saved again in a spreadsheet."""

from typing import Any

import pyarrow as pa

from flightrec.formats.plan_reading import name_restorer
from flightrec.formats.tables import open_sheet
from flightrec.scenario.arrays import make_table
from flightrec.scenario.converting.convert import convert_sheet
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.headers.aliases import ROLES
from flightrec.scenario.parsing.values import key
from flightrec.scenario.schema import CREW_PLAN

# The other columns follow from the flight plan, and go stale as soon as either plan is edited.
_DECIDED = pa.schema(CREW_PLAN.field(name) for name in ("crew", "flight", "role"))


def read_crew_plan(source: Any, day: Day, plan: pa.Table) -> pa.Table:
    """By `schema.CREW_PLAN`, with nulls after `role`. `plan` names the ferries. Validity is not asked."""
    clean = convert_sheet(open_sheet(source, "crew_plan", CREW_PLAN.names), _DECIDED, ("crew", "flight"))
    if day.crews is None:
        if len(clean):
            fix = "Give the scenario that it was made for, or leave the crew plan out"
            raise InputError(Fault("is a crew plan, but the scenario has no crews", clean.file, fix=fix))
        return make_table({}, CREW_PLAN)
    roles = [ROLES.get(key(role or "operate")) for role in clean["role"]]
    if faults := [
        clean.fault(index, "role", "is not a role", clean["role"][index], "Write operate or deadhead")
        for index, role in enumerate(roles)
        if role is None
    ]:
        raise InputError(faults)
    crews = map(name_restorer(day.crews.by_name), clean["crew"])
    flights = map(name_restorer([*day.flights, *plan["flight"].to_pylist()]), clean["flight"])
    return make_table({"crew": list(crews), "flight": list(flights), "role": roles}, CREW_PLAN)
