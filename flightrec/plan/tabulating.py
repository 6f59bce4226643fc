"""From routes back to the rows of a plan."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import pyarrow as pa

from flightrec.plan.legs import Leg
from flightrec.scenario.arrays import table_of_rows
from flightrec.scenario.day import Day
from flightrec.scenario.schema import PLAN

Routes = Mapping[str, list[Leg]]


def tabulate(day: Day, routes: Routes, *, keep_names: bool = False) -> pa.Table:
    """Every column, for each open flight and each ferry. Ferries are numbered afresh, unless they `keep_names`."""
    legs = sorted(((leg, tail) for tail, route in routes.items() for leg in route), key=lambda on: on[0].departure)
    flown = {leg.flight: (leg, tail) for leg, tail in legs}
    rows: list[tuple[object, ...]] = []
    for flight in day.open.values():
        if flight in flown:
            leg, tail = flown[flight]
            rows.append((leg.name, "flown", tail, *leg[1:5], leg.departure - flight.departure, flight.tail))
        else:
            rows.append(
                (flight.name, "cancelled", None, flight.origin, flight.destination, None, None, None, flight.tail)
            )
    ferries = [(leg, tail) for leg, tail in legs if leg.flight is None]
    names = _ferry_names(day, [leg.name if keep_names else None for leg, _ in ferries])
    rows += [(name, "ferry", tail, *leg[1:5], None, None) for name, (leg, tail) in zip(names, ferries, strict=True)]
    return table_of_rows(rows, PLAN)


def _ferry_names(day: Day, wanted: Sequence[str | None]) -> Iterator[str]:
    """Passengers find a ferry by its name, so no two things share one."""
    taken = {*day.flights, *(day.passengers.ground if day.passengers else ())}
    spare = (name for number in count(1) if (name := f"ferry-{number}") not in taken and name not in wanted)
    for own in wanted:
        taken.add(chosen := next(spare) if own is None or own in taken else own)
        yield chosen
