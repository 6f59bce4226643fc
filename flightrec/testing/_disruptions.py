"""Features that add disruptions. Each is aimed at a flight, so that it usually costs something."""

from flightrec.scenario.schema import LIMIT_KINDS
from flightrec.testing._draft import Draft, Row


def _movement(draft: Draft, kind: str = "movement_limit") -> tuple[str, int]:
    flight = draft.some_flight()
    leaving = kind == "departure_limit" or (kind == "movement_limit" and draft.pick(True, False))
    return (flight["origin"], flight["departure"]) if leaving else (flight["destination"], flight["arrival"])


def around(draft: Draft, minute: int, longest: int = 4) -> Row:
    start = minute - draft.number(0, 2)
    end = minute + draft.number(1, longest)
    return {"start": draft.pick(start, start, start, None), "end": draft.pick(end, end, end, None)}


def daily(draft: Draft, airport: str, minute: int, longest: int) -> Row:
    start = minute - draft.number(0, 3)
    end = minute + draft.number(1, longest)
    # Equal times mean the whole day.
    times = {"daily_start": start, "daily_end": draft.pick(end, end, end, start)}
    bounds = draft.pick({}, {}, around(draft, minute))
    return {column: f"{draft.local(airport, value):%H:%M}" for column, value in times.items()} | bounds


def closure(draft: Draft) -> None:
    for _ in draft.times(2):
        airport, minute = _movement(draft)
        draft.disrupt("closure", airport, **around(draft, minute))


def curfew(draft: Draft) -> None:
    airport, minute = _movement(draft)
    draft.disrupt(draft.pick("curfew", "closure"), airport, **daily(draft, airport, minute, 4))


def outage(draft: Draft) -> None:
    for _ in draft.times(2):
        flight = draft.some_flight()
        draft.disrupt("outage", flight["tail"], **around(draft, draft.number(flight["departure"], flight["arrival"])))


def delay(draft: Draft) -> None:
    for _ in draft.times(2):
        flight = draft.pick(*draft.coming_flights(), *draft.flights)
        draft.disrupt("delay", flight["flight"], value=draft.number(1, draft.settings["max_delay"] + 1))


def cancel(draft: Draft) -> None:
    draft.disrupt("cancel", draft.pick(*draft.coming_flights(), *draft.flights)["flight"])


def _rate(draft: Draft) -> Row:
    return {"value": draft.pick(1, 1, 0, 2), "period": draft.pick(5, 3, 8, 2, 1, None)}


def crowd(draft: Draft, kind: str) -> tuple[str, int, int]:
    """The airport with most movements of this kind, and the minutes of its first and last."""
    ends = {"departure_limit": [("origin", "departure")], "arrival_limit": [("destination", "arrival")]}
    columns = ends.get(kind, [*ends["departure_limit"], *ends["arrival_limit"]])
    moves = {a: [f[time] for f in draft.flights for place, time in columns if f[place] == a] for a in draft.zones}
    airport = max(moves, key=lambda airport: sum(minute >= 0 for minute in moves[airport]))
    return airport, min(moves[airport]), max(moves[airport])


def limit(draft: Draft, kind: str) -> None:
    airport, first, last = crowd(draft, kind)
    start = first - draft.number(0, 1)
    end = max(0, last) + draft.number(1, 4)
    rate = _rate(draft) if first < last else _rate(draft) | {"value": 0}
    draft.disrupt(kind, airport, start=draft.pick(start, start, None), end=draft.pick(end, end, None), **rate)


def overlapping_limits(draft: Draft) -> None:
    airport, first, _ = crowd(draft, "movement_limit")
    for _ in range(draft.number(2, 3)):
        kind = draft.pick(*reversed(LIMIT_KINDS))
        draft.disrupt(kind, airport, **around(draft, max(0, first), 12), **_rate(draft))


def daily_limit(draft: Draft) -> None:
    kind = draft.pick(*reversed(LIMIT_KINDS))
    airport, first, last = crowd(draft, kind)
    rate = _rate(draft) if first < last else _rate(draft) | {"value": 0}
    draft.disrupt(kind, airport, **daily(draft, airport, max(0, first), 12), **rate)


def _maintain(draft: Draft, flight: Row, *, floating: bool) -> None:
    """A stay about the time of the flight, at either end of it. It may be shorter than a turn."""
    airport, start = draft.pick(
        (flight["origin"], flight["departure"] - draft.number(0, 3)),
        (flight["destination"], flight["arrival"] + draft.number(-1, 4)),
    )
    minutes = draft.pick(3, 4, 2, 1, 5)
    end = start + minutes + (draft.number(1, 5) if floating else 0)
    draft.disrupt(
        "maintenance", flight["tail"], airport=airport, start=start, end=end, value=minutes if floating else None
    )
    draft.costs["maintenance"] = draft.pick(1000, 100, 20, 1_000_000)


def maintenance(draft: Draft) -> None:
    _maintain(draft, draft.some_flight(), floating=False)


def floating_maintenance(draft: Draft) -> None:
    _maintain(draft, draft.some_flight(), floating=True)


def overlapping_maintenance(draft: Draft) -> None:
    flight = draft.some_flight()
    for _ in range(draft.number(2, 3)):
        _maintain(draft, flight, floating=draft.pick(True, False))


def flying_limits(draft: Draft) -> None:
    """A maintenance after one of a tail's flights, or before it, with about as much flying allowed as leads there."""
    flight = draft.some_flight()
    blocks = [
        other["arrival"] - other["departure"]
        for other in draft.coming_flights()
        if other["tail"] == flight["tail"] and other["departure"] <= flight["departure"]
    ]
    for _ in draft.times(2):
        _maintain(draft, flight, floating=draft.pick(True, False))
        minutes = {"flight_minutes": max(0, sum(blocks) + draft.pick(-1, 0, 1, -2))}
        cycles = {"cycles": len(blocks) + draft.pick(-1, 0)}
        row = draft.tables["disruptions"][-1]
        row |= draft.pick(minutes, cycles, minutes | cycles)
        # With no end, a later stay may do it too, but only the first ends the count.
        row |= draft.pick({}, {"end": None}) if row["value"] else {}
