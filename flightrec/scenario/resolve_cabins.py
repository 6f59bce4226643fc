"""The order of the cabins, and each aircraft's seats in them."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import TopologicalSorter
from itertools import pairwise

from flightrec.scenario.day import Aircraft
from flightrec.scenario.resolve_rows import Row

Seating = dict[tuple[str | None, str | None], dict[str, int]]  # by tail or by type: the seats of each cabin


def seatings(listed: list[Row]) -> Seating:
    found: Seating = defaultdict(dict)
    for row in listed:
        found[row["tail"], None if row["tail"] else row["type"]][row["cabin"]] = row["seats"]
    return found


def cabin_order(seating: Seating) -> list[str]:
    """The best first, as each aircraft lists them, and otherwise as the table does. Raises CycleError on a conflict."""
    first_seen = list(dict.fromkeys(cabin for cabins in seating.values() for cabin in cabins))
    sorter = TopologicalSorter(dict.fromkeys(first_seen, ()))
    for cabins in seating.values():
        for better, worse in pairwise(cabins):
            sorter.add(worse, better)
    sorter.prepare()
    order: list[str] = []
    ready: list[str] = []
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=first_seen.index)
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return order


def seat_aircraft(aircraft: Iterable[Aircraft], seating: Seating, cabins: list[str | None]) -> None:
    """An aircraft with no rows has its `seats` in the lowest cabin."""
    for plane in aircraft:
        if own := seating.get((plane.tail, None)) or seating.get((None, plane.type)) or seating.get((None, None)):
            plane.cabin_seats = tuple(own.get(cabin or "", 0) for cabin in cabins)
        elif plane.seats is not None:
            plane.cabin_seats = (*[0] * (len(cabins) - 1), plane.seats)
