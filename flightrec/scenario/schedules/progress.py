"""How far the day has come: what has flown, what is expected late, and where a diverted aircraft may be."""

from typing import NamedTuple

from flightrec.scenario.converting.clean import Clean
from flightrec.scenario.parsing.values import parse_flag, some

_HAS_LEFT = ("departed", "landed")


class Progress(NamedTuple):
    flights: Clean
    holds: dict[str, int]  # minutes, by flight
    now: int | None  # the minute after the last departure that is reported, if flights remain


def take_progress(flights: Clean) -> Progress:
    flights = _with_diversions(flights)
    left = _departures(flights)
    holds = _holds(flights, left)
    now = max(filter(None, left), default=0) + 1
    waiting = [index for index, status in enumerate(flights["status"]) if left[index] is None and status != "cancelled"]
    is_under_way = any(left) and any(
        flights["departure"][index] + holds.get(index, 0) >= now or flights["status"][index] for index in waiting
    )
    if is_under_way:
        flights = _with_overdue(flights, left, [i for i in waiting if flights["departure"][i] + holds.get(i, 0) < now])
    flights = _with_estimated_arrivals(flights, left)
    names = {flights["flight"][index]: minutes for index, minutes in holds.items()}
    if names:
        examples = some((f"{name} by {minutes}" for name, minutes in names.items()), 4)
        flights = flights.with_warning(f"flights that are expected late are held for as many minutes: {examples}")
    return Progress(flights, names, now if is_under_way else None)


def _with_diversions(flights: Clean) -> Clean:
    statuses = flights["status"]
    landings = flights["actual_destination"]
    for index in (index for index, status in enumerate(statuses) if status == "diverted" and not landings[index]):
        tail = flights["actual_tail"][index] or flights["tail"][index]
        told = flights["diverted"][index]
        where = f" to {told}" if told and parse_flag(told) is None else ""
        doubt = f"{tail or 'its aircraft'} may not be at {flights['destination'][index]}, as the plan assumes"
        problem = f"{flights['flight'][index]} was diverted{where}, so {doubt}"
        fix = "Give the code of the airport where it landed as its actual_destination" + (
            f", or keep it out with --ground {tail}" if tail else ""
        )
        flights = flights.with_warning(f"{problem}. {fix}")
    if "diverted" in statuses:
        flights = flights.with_column("status", ["departed" if status == "diverted" else status for status in statuses])
    return flights


def _departures(flights: Clean) -> list[int | None]:
    """When each flight is known to have left. Under our own header, an actual arrival may be a mere estimate."""
    has_landings = flights.headers.get("actual_arrival") != "actual_arrival"
    left = []
    columns = (flights[column] for column in ("status", "departure", "arrival", "actual_departure", "actual_arrival"))
    for status, departure, arrival, actual_departure, actual_arrival in zip(*columns, strict=True):
        if actual_departure is not None:
            left.append(actual_departure)
        elif status in _HAS_LEFT or (status is None and actual_arrival is not None and has_landings):
            left.append(departure + max(0, (actual_arrival or arrival) - arrival))
        else:
            left.append(None)
    return left


def _holds(flights: Clean, left: list[int | None]) -> dict[int, int]:
    holds = {}
    for index, status in enumerate(flights["status"]):
        if flights["actual_departure"][index] is not None or status == "cancelled":
            continue
        departure = flights["estimated_departure"][index]
        arrival = flights["estimated_arrival"][index]
        minutes = flights["departure_delay"][index] or 0
        if departure is not None:
            minutes = departure - flights["departure"][index]
        elif arrival is not None and left[index] is None:
            minutes = max(minutes, arrival - flights["arrival"][index])
        if minutes > 0:
            holds[index] = minutes
    return holds


def _with_overdue(flights: Clean, left: list[int | None], overdue: list[int]) -> Clean:
    """In a report that gives most departures, a flight that was due and has none is still on the ground."""
    if flights.headers.get("actual_departure", "actual_departure") == "actual_departure":
        return flights  # under our own header, the model's rule holds: it left as scheduled
    last_flown: dict[str | None, int] = {}
    for tail, departure, moment in zip(flights["tail"], flights["departure"], left, strict=True):
        if tail and moment is not None:
            last_flown[tail] = max(departure, last_flown.get(tail, 0))
    statuses = list(flights["status"])
    still = [i for i in overdue if not statuses[i] and flights["departure"][i] > last_flown.get(flights["tail"][i], 0)]
    if not still or len(overdue) > sum(moment is not None for moment in left):
        return flights
    for index in still:
        statuses[index] = "scheduled"
    names = some(flights["flight"][index] for index in still)
    header = flights.headers["actual_departure"]
    warning = f'taken as not having left, since they have no "{header}" though later flights do: {names}'
    return flights.with_column("status", statuses).with_warning(warning)


def _with_estimated_arrivals(flights: Clean, left: list[int | None]) -> Clean:
    if not any(flights["estimated_arrival"]):
        return flights
    rows = zip(flights["actual_arrival"], flights["estimated_arrival"], left, strict=True)
    arrivals = [
        actual or (estimate if estimate and moment and estimate > moment else None) for actual, estimate, moment in rows
    ]
    return flights.with_column("actual_arrival", arrivals)
