"""A plan's rows as routes and cancellations, with whatever is wrong with the rows themselves."""

from collections import Counter
from dataclasses import dataclass, field
from operator import attrgetter

import pyarrow as pa

from flightrec.plan.legs import Leg, ferry_leg, flight_leg
from flightrec.plan.rows import PlanRow, plan_rows
from flightrec.plan.verdict import Violation
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Day, Flight


@dataclass
class Decisions:
    routes: dict[str, list[Leg]]  # for every tail, in the order flown
    cancelled: list[Flight] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)

    def reject(self, rule: str, row: PlanRow, text: str) -> None:
        self.violations.append(Violation(rule=rule, flight=row.flight, tail=row.tail, message=f"{row.flight} {text}"))


def read_decisions(day: Day, plan: pa.Table) -> Decisions:
    decisions = Decisions({tail: [] for tail in day.aircraft})
    listed = set()
    repeats: Counter[str] = Counter()
    for row in plan_rows(plan):
        if row.status == "ferry":
            _add_ferry(decisions, day, row)
        elif (flight := day.open.get(row.flight)) is None:
            _leave_alone(decisions, day, row)
        elif row.flight in listed:
            repeats[row.flight] += 1
        else:
            listed.add(row.flight)
            _add_flight(decisions, day, row, flight)
    uncovered = {name: "is missing: it must be flown or cancelled" for name in day.open if name not in listed}
    uncovered |= {name: f"is listed {count + 1} times" for name, count in repeats.items()}
    decisions.violations += [Violation(rule="cover", flight=n, message=f"{n} {text}") for n, text in uncovered.items()]
    for legs in decisions.routes.values():
        legs.sort(key=attrgetter("departure", "arrival"))
    return decisions


def _add_flight(decisions: Decisions, day: Day, row: PlanRow, flight: Flight) -> None:
    if row.origin not in (None, flight.origin) or row.destination not in (None, flight.destination):
        decisions.reject("airports", row, f"must fly from {flight.origin} to {flight.destination}")
    if row.status == "cancelled":
        decisions.cancelled.append(flight)
    elif row.status != "flown" or row.departure is None:
        decisions.reject("cover", row, "is neither cancelled nor flown at a given time")
    else:
        _add_leg(decisions, day, row, flight_leg(flight, row.departure))


def _add_ferry(decisions: Decisions, day: Day, row: PlanRow) -> None:
    if row.origin is None or row.destination is None or row.departure is None:
        decisions.reject("ferry", row, "needs an origin, a destination and a departure")
        return
    past = day.aircraft[row.tail].past if row.tail in day.aircraft else []
    if any((f.origin, f.destination, f.left) == (row.origin, row.destination, row.departure) for f in past):
        return  # an earlier wave's plan, whose ferry has since left
    leg = ferry_leg(day, row.flight, row.origin, row.destination, row.departure)
    if (row.origin, row.destination) not in day.ferry_routes and row.arrival is not None:
        leg = leg._replace(arrival=row.arrival)
    _add_leg(decisions, day, row, leg)


def _add_leg(decisions: Decisions, day: Day, row: PlanRow, leg: Leg) -> None:
    if row.arrival is not None and row.arrival != leg.arrival:
        block = leg.arrival - leg.departure
        lands = clock_text(day, leg.destination, leg.arrival)
        stated = clock_text(day, leg.destination, row.arrival)
        text = f"takes {block} minutes, so it lands at {lands}, not at {stated}. Correct its arrival, or leave it blank"
        decisions.reject("block_time", row, text)
    if row.tail is None:
        decisions.reject("tail", row, "is flown, but has no tail")
    elif row.tail not in decisions.routes:
        decisions.reject("tail", row, f"is flown by {row.tail}, which is no aircraft of the scenario")
    else:
        decisions.routes[row.tail].append(leg)


def _leave_alone(decisions: Decisions, day: Day, row: PlanRow) -> None:
    """A plan may list a flight that is not open, as long as it does not change it."""
    flight = day.flights.get(row.flight)
    flown = (row.tail, row.departure) if row.status == "flown" else None
    if flight is None:
        decisions.reject("cover", row, "is no flight of the scenario")
    elif flight.flown_by is not None:
        if flown != (flight.flown_by, flight.left):
            left = clock_text(day, flight.origin, flight.left)
            decisions.reject("not_open", row, f"left at {left} on {flight.flown_by}, which cannot be changed")
    elif flight.must_cancel:
        if flown:
            decisions.reject("must_cancel", row, "is flown, but a disruption cancels it")
    elif flown != (flight.tail, flight.departure):
        decisions.reject("not_open", row, "is outside the time of recovery, so it cannot be changed")
