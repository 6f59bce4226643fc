"""Faults that show within one table. A null may be a bad cell that is already reported."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.errors import Fault
from flightrec.scenario.parsing.reading import spell
from flightrec.scenario.schema import FLYING_LIMITS, LIMIT_KINDS

_KEYS = {
    "aircraft": ("tail",),
    "turns": ("flight", "airport", "type", "hour"),
    "airports": ("airport",),
    "ferries": ("origin", "destination"),
    "locks": ("flight",),
    "announced": ("flight",),
    "constraints": ("constraint", "flight", "measure"),
}
_ORDERED = {
    "flights": [("departure", "arrival"), ("actual_departure", "actual_arrival")],
    "aircraft": [("available_from", "available_until")],
    "disruptions": [("start", "end")],
    "weather": [("start", "end")],
}
_NEEDED = {
    "delay": ("value",),
    "curfew": ("daily_start", "daily_end"),
    "maintenance": ("airport",),
    "parking_limit": ("value",),
    **dict.fromkeys(LIMIT_KINDS, ("value",)),
}


def row_faults(name: str, table: Clean) -> Iterator[Fault]:
    if name in _KEYS:
        yield from duplicates(table, _KEYS[name])
    for first, second in _ORDERED.get(name, ()):
        fix = "Check the dates, and use --timezone local if times are local" if name == "flights" else None
        yield from out_of_order(table, first, second, fix)
    if name in _OWN_CHECKS:
        yield from _OWN_CHECKS[name](table)


def out_of_order(table: Clean, first: str, second: str, fix: str | None = None) -> Iterator[Fault]:
    for index, (earlier, later) in enumerate(zip(table[first], table[second], strict=True)):
        if earlier is not None and later is not None and later <= earlier:
            problem = f"is not after the {first.replace('_', ' ')}, {spell(earlier)}"
            yield table.fault(index, second, problem, spell(later), fix)


def duplicates(table: Clean, columns: tuple[str, ...]) -> Iterator[Fault]:
    seen: dict[tuple, int] = {}
    for index, values in enumerate(zip(*(table[column] for column in columns), strict=True)):
        if seen.setdefault(values, index) != index:
            named = ", ".join(str(value) for value in values if value is not None) or None
            yield table.fault(
                index, columns[0], f"is a duplicate of row {table.rows[seen[values]]}", named, "Remove one"
            )


def _disruptions(table: Clean) -> Iterator[Fault]:
    for index, kind in enumerate(table["kind"]):
        row = {column: table[column][index] for column in table.table.column_names}
        daily = [column for column in ("daily_start", "daily_end") if row[column] is not None]
        for column in _NEEDED.get(kind, ()):
            if row[column] is None:
                yield table.fault(index, column, f"is blank, but a {kind} needs it")
        if daily and kind in ("outage", "crew_outage", "maintenance", "delay", "cancel"):
            yield table.fault(index, daily[0], f"is given, but only closures and limits repeat daily, not {kind}")
        elif len(daily) == 1 and kind != "curfew":
            blank = "daily_end" if daily == ["daily_start"] else "daily_start"
            yield table.fault(index, blank, f"is blank, but {daily[0]} is given")
        for column in FLYING_LIMITS:
            if row[column] is not None and kind not in (None, "maintenance"):
                problem = f"is given, but only a maintenance limits flying, not {kind}"
                yield table.fault(index, column, problem, row[column], "Move it to the tail's maintenance row")
        if kind == "maintenance":
            if row["value"] is None and row["end"] is None:
                yield table.fault(index, "end", "is blank, but a maintenance needs an end or a value")
            elif row["value"] == 0:
                yield table.fault(index, "value", "is no time at all", 0, "Leave it blank for the whole interval")
            elif None not in (row["value"], row["start"], row["end"]) and row["value"] > row["end"] - row["start"] > 0:
                problem = f"is longer than the {row['end'] - row['start']} minutes from start to end"
                yield table.fault(index, "value", problem, row["value"])


def split_types(aircraft: Clean, column: str = "family") -> Iterator[Fault]:
    """`column` groups types."""
    first: dict[str | None, int] = {}
    for index, (kind, group) in enumerate(zip(aircraft["type"], aircraft[column], strict=True)):
        if group and aircraft[column][other := first.setdefault(kind, index)] != group:
            problem = f"differs from row {aircraft.rows[other]}, which puts type {kind} in {aircraft[column][other]}"
            yield aircraft.fault(index, column, problem, group, f"A type belongs to one {column.replace('_', ' ')}")


def _restrictions(table: Clean) -> Iterator[Fault]:
    for index in range(len(table)):
        for columns in (("tail", "type"), ("airport", "origin", "destination", "flight")):
            if not any(table[column][index] for column in columns):
                yield table.fault(index, columns[0], f"is blank, but a restriction needs one of {', '.join(columns)}")


def _ferries(table: Clean) -> Iterator[Fault]:
    for index, (origin, destination) in enumerate(zip(table["origin"], table["destination"], strict=True)):
        if origin and origin == destination:
            yield table.fault(index, "destination", "is also the origin", destination)


def _constraints(table: Clean) -> Iterator[Fault]:
    by_name = defaultdict(list)
    for index, name in enumerate(table["constraint"]):
        by_name[name].append(index)
    for name, indices in by_name.items():
        bounds: dict[str, float] = {}
        for column in ("at_least", "at_most"):
            for index in indices:
                bound = table[column][index]
                if bound is not None and bounds.setdefault(column, bound) != bound:
                    yield table.fault(
                        index, column, f"differs from {bounds[column]:g} in an earlier row of {name}", bound
                    )
        if not bounds:
            yield table.fault(indices[0], "at_most", f"is blank, but {name} needs at_least or at_most")
        elif len(bounds) == 2 and bounds["at_least"] > bounds["at_most"]:
            yield table.fault(indices[0], "at_least", f"is more than at_most of {name}", bounds["at_least"])


_OWN_CHECKS: dict[str, Callable[[Clean], Iterator[Fault]]] = {
    "disruptions": _disruptions,
    "aircraft": split_types,
    "restrictions": _restrictions,
    "ferries": _ferries,
    "constraints": _constraints,
}
