"""Reading a passenger plan that someone may have edited and saved again in a spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from flightrec.formats.plan_reading import name_restorer
from flightrec.formats.tables import open_sheet
from flightrec.scenario.arrays import make_table
from flightrec.scenario.bookings import Booking, Passengers
from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.converting.convert import convert_sheet
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.parsing.values import key
from flightrec.scenario.schema import GROUP_STATUSES, PASSENGER_PLAN

# The other columns follow from the flight plan, and go stale as soon as either plan is edited.
_DECIDED = pa.schema(PASSENGER_PLAN.field(n) for n in ("itinerary", "group", "passengers", "flight", "cabin", "status"))

Columns = dict[str, list[Any]]


def read_passenger_plan(source: Any, day: Day, plan: pa.Table) -> pa.Table:
    """By `schema.PASSENGER_PLAN`, with nulls after `status`. `plan` names the ferries. Validity is not asked."""
    clean = convert_sheet(open_sheet(source, "passenger_plan", PASSENGER_PLAN.names), _DECIDED, ("itinerary",))
    passengers = day.passengers
    if passengers is None:
        if len(clean):
            fix = "Give the scenario that it was made for, or leave the passenger plan out"
            raise InputError(Fault("is a passenger plan, but the scenario rebooks nobody", clean.file, fix=fix))
        return make_table({}, PASSENGER_PLAN)
    if len(clean) and "flight" not in clean.headers:
        raise InputError(Fault("is missing", clean.file, column="flight", fix="Give a row for each leg of each group"))
    columns = {name: list(clean[name]) for name in _DECIDED.names}
    for name, known in (
        ("itinerary", passengers.bookings),
        ("flight", [*day.flights, *passengers.ground, *plan["flight"].to_pylist()]),
        ("cabin", filter(None, passengers.cabins)),
    ):
        columns[name] = list(map(name_restorer(known), columns[name]))
    if faults := [*_settle_statuses(clean, columns), *_settle_groups(clean, columns, passengers)]:
        raise InputError(sorted(faults, key=lambda fault: fault.row or 0))
    _settle_cabins(columns, passengers)
    return make_table(columns, PASSENGER_PLAN)


def _settle_statuses(clean: Clean, columns: Columns) -> Iterator[Fault]:
    """Only "stranded" decides anything: whether a group is rebooked shows in its flights."""
    for index, (flight, status) in enumerate(zip(columns["flight"], columns["status"], strict=True)):
        columns["status"][index] = meant = status if status in GROUP_STATUSES else key(status or "booked")
        if meant not in GROUP_STATUSES:
            yield clean.fault(index, "status", "is not a status", status, "Write booked, rebooked or stranded")
        elif meant == "stranded" and flight is not None:
            fix = "Leave the flight blank, or change the status to rebooked"
            yield clean.fault(index, "flight", "is given for a stranded group", flight, fix)
        elif meant != "stranded" and flight is None:
            yield clean.fault(index, "flight", "is blank", fix="Give the flight, or the status stranded")


def _settle_groups(clean: Clean, columns: Columns, passengers: Passengers) -> Iterator[Fault]:
    """A booking that stays together needs neither a group's number nor its size."""
    sizes = columns["passengers"]
    listed: defaultdict[str, dict[int | None, list[int]]] = defaultdict(dict)
    for index, (itinerary, number) in enumerate(zip(columns["itinerary"], columns["group"], strict=True)):
        listed[itinerary].setdefault(number, []).append(index)
        if (sizes[index] or 0) < 0:
            yield clean.fault(index, "passengers", "is negative", sizes[index], "Give the size of the group")
    for itinerary, groups in listed.items():
        for number, rows in groups.items():
            if number is None and len(groups) > 1:
                yield clean.fault(rows[0], "group", "is blank", fix=f"Say which group of {itinerary} this row is for")
                continue
            size = next((sizes[index] for index in rows if sizes[index] is not None), None)
            if size is None and len(groups) > 1:
                fix = f"Say how many of the passengers of {itinerary} are in group {number}"
                yield clean.fault(rows[0], "passengers", "is blank", fix=fix)
            elif size is None:
                size = passengers.bookings[itinerary].size if itinerary in passengers.bookings else 0
            for index in rows:
                columns["group"][index] = 1 if number is None else number
                sizes[index] = size if sizes[index] is None else sizes[index]


def _settle_cabins(columns: Columns, passengers: Passengers) -> None:
    """A blank is the cabin that was booked. Where there are no cabins, a name says nothing."""
    cabins = columns["cabin"]
    for index, (itinerary, flight) in enumerate(zip(columns["itinerary"], columns["flight"], strict=True)):
        if flight is None or flight in passengers.ground or passengers.cabins == [None]:
            cabins[index] = None
        elif cabins[index] is None and itinerary in passengers.bookings:
            cabins[index] = passengers.cabins[_booked_cabin(passengers.bookings[itinerary], flight)]


def _booked_cabin(booking: Booking, flight: str) -> int:
    return next((leg.cabin for leg in booking.legs if leg.flight == flight), booking.cabin)
