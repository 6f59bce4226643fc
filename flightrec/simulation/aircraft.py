"""What holds a leg back besides its turn, and what its slip costs."""

import zlib
from collections.abc import Sequence

import numpy as np
from flightrec_kernels.simulation import BAR, LEG, LONGEST_WAIT, Lists

from flightrec.scenario import resolve_airports
from flightrec.scenario.day import FOREVER, Day
from flightrec.scenario.resolve_rows import rows
from flightrec.scenario.scenario import Scenario
from flightrec.simulation.legs import PlannedLeg, as_lists
from flightrec.simulation.turns import Draws
from flightrec.turns.tables import zones_of

_ANY_SLIP = np.iinfo(np.int64).max
Charge = tuple[int, float, float]  # beyond this slip: a cost for each minute, and one for the first


def leg_records(day: Day, legs: Sequence[PlannedLeg], draws: Draws, seed: int) -> np.ndarray:
    """A flight has the same luck in every plan, so that plans differ by their merits alone."""
    on_time = day.settings.on_time
    late_cost = day.settings.costs.late
    records = []
    for (leg, _, inbound, inbound_number), turn, pool in zip(legs, draws.turn, draws.pool, strict=True):
        luck = zlib.crc32(f"{seed} {leg.name}".encode(errors="replace"))
        standing = (-1, _ANY_SLIP, 0.0)  # a ferry counts neither as on time nor as slipping
        if flight := leg.flight:
            delay = max(0, leg.departure - flight.departure)
            saved = flight.delay_cost * delay + late_cost * (delay > on_time)
            standing = (on_time - delay, on_time, flight.cancel_cost + late_cost - saved)
        landed = inbound.arrival if inbound else -FOREVER
        records.append((leg.departure, inbound_number, landed, luck, turn, pool, *standing))
    return np.array(records, LEG)


def flight_charges(day: Day, planned: PlannedLeg) -> list[Charge]:
    leg = planned.leg
    if not leg.flight:
        return []
    delay = leg.departure - leg.flight.departure
    charges = [(max(0, -delay), leg.flight.delay_cost, 0.0)]
    if day.settings.costs.late and delay <= day.settings.on_time:
        charges.append((day.settings.on_time - delay, 0.0, day.settings.costs.late))
    return charges


def list_bars(scenario: Scenario, legs: Sequence[PlannedLeg]) -> Lists:
    """A slip can run into a curfew that no plan could, so those are spelt out for longer than the day has them."""
    last_landing = max((planned.leg.arrival for planned in legs), default=0)
    span = range(scenario._day.start, last_landing + LONGEST_WAIT + 1)
    closures = resolve_airports.closures(rows(scenario.disruptions), span, zones_of(scenario.airports))

    def bars(planned: PlannedLeg) -> list[tuple[int, int]]:
        leg = planned.leg
        aircraft = planned.aircraft
        block = leg.arrival - leg.departure
        grounded = (*aircraft.outages, (-FOREVER, aircraft.available_from), (aircraft.available_until, FOREVER))
        barred = [
            *closures.get(leg.origin, ()),
            *((start - block, end - block) for start, end in closures.get(leg.destination, ())),
            *((start - block + 1, end) for start, end in grounded),
        ]
        return sorted(bar for bar in barred if bar[0] <= leg.departure + LONGEST_WAIT and leg.departure < bar[1])

    return as_lists(map(bars, legs), BAR)
