"""What a plan changes in the plan that was announced."""

import pyarrow as pa

from flightrec.plan.rows import plan_rows
from flightrec.scenario.arrays import list_values, table_of_rows
from flightrec.scenario.day import Day
from flightrec.scenario.schema import TEXT, TIME

CHANGES = pa.schema(
    {
        "flight": TEXT,
        "change": TEXT,
        "origin": TEXT,
        "destination": TEXT,
        "announced_tail": TEXT,
        "tail": TEXT,
        "announced_departure": TIME,
        "departure": TIME,
    }
)

_FERRY = ("tail", "origin", "destination", "departure")


def list_changes(day: Day, plan: pa.Table, announced: pa.Table) -> pa.Table:
    """Ferries are told apart by tail, route and time, since their names are only a count."""
    rows: list[tuple[object, ...]] = []
    columns = zip(*(list_values(announced[name]) for name in ("flight", "status", *_FERRY)), strict=True)
    ferries = {tuple(ferry): name for name, status, *ferry in columns if status == "ferry" and ferry[3] >= day.start}
    for name, status, tail, origin, destination, departure, _ in plan_rows(plan) if announced.num_rows else ():
        if status == "ferry":
            if ferries.pop((tail, origin, destination, departure), None) is None:
                rows.append((name, "ferry added", origin, destination, None, tail, None, departure))
        elif before := day.announced.get(name):
            after = (tail, departure) if status == "flown" else (None, None)
            if before != after:
                change = _describe(before, after)
                rows.append((name, change, origin, destination, before.tail, after[0], before.departure, after[1]))
        elif status == "flown" and day.flights[name].recovers:
            rows.append((name, "recovery leg added", origin, destination, None, tail, None, departure))
    for (tail, origin, destination, departure), name in ferries.items():
        rows.append((name, "ferry dropped", origin, destination, tail, None, departure, None))
    return table_of_rows(rows, CHANGES)


def _describe(before: tuple[str | None, int | None], after: tuple[str | None, int | None]) -> str:
    if after == (None, None):
        return "cancelled"
    if before == (None, None):
        return "reinstated"
    return " and ".join(
        word for word, old, new in zip(("swapped", "retimed"), before, after, strict=True) if old != new
    )
