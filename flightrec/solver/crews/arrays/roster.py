"""Each crew at the start of recovery, with what was planned for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import tzinfo
from itertools import pairwise

import numpy as np
from flightrec_kernels.crews.arrays import CREW, LATER, OUTAGE, PLANNED, Roster, Rules
from flightrec_kernels.crews.duties import rested_from

from flightrec.scenario.crews import Crew, Crews, PlannedLeg
from flightrec.scenario.day import FOREVER, Day, Flight
from flightrec.solver.crews.arrays.limits import bands
from flightrec.solver.crews.arrays.services import Services
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, NONE


@dataclass
class _Duty:
    """In Unix minutes."""

    report: int = -FOREVER
    released: int = -FOREVER
    legs: int = 0
    flying: int = 0
    last: Flight | None = None


def read_roster(instance: Instance, crews: Crews, services: Services, rules: Rules, clocks: list[tzinfo]) -> Roster:
    day = instance.day
    numbers = services.flight_numbers
    airports = instance.legs.airports
    past = {flight.name for flight in day.past}

    def minute(unix: int) -> int:
        return max(-NEVER, min(unix - instance.legs.zero, NEVER))

    table = np.zeros(len(crews.by_name), CREW)
    planned: list[tuple[int, ...]] = []
    outages: list[tuple[int, ...]] = []
    later: list[tuple[int, ...]] = []
    for row, crew in zip(table, crews.by_name.values(), strict=True):
        duty = _duty_at_start(day, rules, crew, past)
        listed = [leg for leg in crew.planned if leg.flight in numbers]
        later_ground = _ground(day, listed[-1], crew.later[0], rules) if listed and crew.later else rules.connection
        fields = {
            "report": minute(duty.report),
            "released": minute(duty.released),
            "band": bands(crews, crew.clock, np.array([duty.report]))[0] if duty.report > -FOREVER else 0,
            "legs": duty.legs,
            "flying": duty.flying,
            "previous": numbers[duty.last.name] if duty.last else NONE,
            "family": services.families[day.aircraft[tail].type]
            if duty.last and (tail := duty.last.flown_by)
            else NONE,
            "airport": airports[crew.airport],
            "base": airports.get(crew.base, NONE),
            "end_airport": airports.get(crew.end_airport, NONE),
            "zone": clocks.index(crew.clock),
            "earliest_report": minute(max(day.start, crew.available_from)),
            "latest_release": minute(crew.available_until),
            "flying_left": min(crew.flight_minutes_left, NEVER),
            "duty_left": min(crew.duty_minutes_left, NEVER),
            "is_augmented": bool(crew.augmented),
            "later_follows": numbers[listed[-1].flight] if listed else NONE,
            "later_connection": later_ground,
            "call_out_cost": day.settings.costs.reserve * crew.is_reserve,
            "first_planned": len(planned),
            "first_outage": len(outages),
            "first_later": len(later),
        }
        planned += _planned_rows(day, crews, rules, crew, listed, numbers)
        outages += [(minute(start), minute(end)) for start, end in sorted(crew.outages)]
        later += [(minute(leg.departure), day.flights[leg.flight].block, leg.operates) for leg in crew.later]
        fields |= {"stop_planned": len(planned), "stop_outage": len(outages), "stop_later": len(later)}
        for name, value in fields.items():
            row[name] = value
    is_rated = [[*(kind in crew.types for kind in services.rated_types), False] for crew in crews.by_name.values()]
    return Roster(
        crews=table,
        planned=np.array(planned, PLANNED),
        outages=np.array(outages, OUTAGE),
        later=np.array(later, LATER),
        is_rated=np.array(is_rated, bool).reshape(len(table), len(services.rated_types) + 1),
        services=services.table,
        service_of=services.of_moment,
    )


def _ground(day: Day, before: PlannedLeg, after: PlannedLeg, rules: Rules) -> int:
    """What two legs that were planned back to back need."""
    ground = after.departure - before.departure - day.flights[before.flight].block
    return min(ground, rules.connection) if ground > 0 else rules.connection


def _planned_rows(
    day: Day, crews: Crews, rules: Rules, crew: Crew, listed: list[PlannedLeg], numbers: dict[str, int]
) -> Iterator[tuple[int, ...]]:
    before = {after.flight: leg for leg, after in pairwise(listed)} if day.settings.trust_schedule else {}
    for leg in listed:
        if leg.flight in day.open:
            last = before.get(leg.flight)
            trusted = (numbers[last.flight], _ground(day, last, leg, rules)) if last else (NEVER, rules.connection)
            is_own = crews.operator.get(leg.flight) == crew.name
            yield numbers[leg.flight], is_own, not leg.operates, leg.flight in crew.augmented, *trusted


def _duty_at_start(day: Day, rules: Rules, crew: Crew, past: set[str]) -> _Duty:
    duty = _Duty()
    airport = crew.first_airport
    waited = crew.waited

    def is_rested(departure: int) -> bool:
        return departure >= rested_from(rules, duty.report, duty.released, airport == crew.base)

    for leg in crew.planned:
        flight = day.flights[leg.flight]
        report = leg.departure - rules.report
        if leg.flight in past:
            if waited and flight.left >= waited[1]:
                duty = _Duty(*waited)
                waited = None
            if is_rested(flight.left):
                duty = _Duty(flight.left - rules.report)
            flying = duty.flying + leg.operates * (flight.landed - flight.left)
            duty = _Duty(duty.report, flight.landed + rules.release, duty.legs + leg.operates, flying, flight)
            airport = flight.destination
        elif leg.flight not in day.open and report < day.start and is_rested(leg.departure):
            duty = _Duty(report, min(day.start, leg.departure + flight.block + rules.release))
    if waited:
        duty = _Duty(*waited)
    due = next((leg.departure for leg in crew.planned if leg.flight in day.open), FOREVER)
    return _Duty(due - rules.report, day.start) if due - rules.report < day.start and is_rested(due) else duty
