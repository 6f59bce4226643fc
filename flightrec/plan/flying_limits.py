"""How much an aircraft may fly before a maintenance."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from flightrec.plan.legs import Leg
from flightrec.plan.rows import count
from flightrec.plan.stays import list_stays
from flightrec.plan.verdict import Violation
from flightrec.scenario.day import Aircraft, Maintenance


class Overrun(NamedTuple):
    """The first leg that takes an aircraft over one limit of one maintenance."""

    leg: str
    due: Maintenance
    unit: str
    allowed: int
    flown: int  # up to and including the leg

    def __str__(self) -> str:
        excess = count(self.flown - self.allowed, self.unit)
        return f"{excess} over the {self.allowed} allowed before its maintenance at {self.due.airport}"


def flying_violations(aircraft: Aircraft, legs: Sequence[Leg]) -> Iterator[Violation]:
    for overrun in overruns(aircraft, legs):
        message = f"{overrun.leg} on {aircraft.tail} takes the aircraft {overrun}"
        yield Violation(rule="flying_limit", flight=overrun.leg, tail=aircraft.tail, message=message)


def overruns(aircraft: Aircraft, legs: Sequence[Leg]) -> Iterator[Overrun]:
    for due in aircraft.maintenance:
        counted = _legs_before(aircraft, legs, due)
        minutes = accumulate(leg.arrival - leg.departure for leg in counted)
        for leg, flown in zip(counted, minutes, strict=True):
            if flown > due.flight_minutes:
                yield Overrun(leg.name, due, "flight minute", due.flight_minutes, flown)
                break
        if len(counted) > due.cycles:
            yield Overrun(counted[due.cycles].name, due, "cycle", due.cycles, due.cycles + 1)


def _legs_before(aircraft: Aircraft, legs: Sequence[Leg], due: Maintenance) -> Sequence[Leg]:
    """Up to the first stay that does the maintenance. All of them if it is missed."""
    for flown, stay in enumerate(list_stays(aircraft, legs), start=-len(aircraft.past)):
        if stay.allows(due):
            return legs[: max(0, flown)]
    return legs
