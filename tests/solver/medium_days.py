"""Invented hub-and-spoke days, too large for brute force. Times are minutes from the start, in whole steps."""

import random
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import flightrec

STEP = 10
TURN = 30
MAX_DELAY = 120
COSTS = {"delay": 10, "cancel": 5000, "swap": 130, "imbalance": 4000, "maintenance": 20_000}
_START = datetime(2026, 3, 2, 6, tzinfo=UTC)


@dataclass
class MediumDay:
    aircraft: list[dict]
    flights: list[dict]
    disruptions: list[dict] = field(default_factory=list)
    max_swaps: int | None = None

    def disrupt(self, kind, target, start, end, **more):
        self.disruptions.append({"kind": kind, "target": target, "start": start, "end": end, **more})
        return self

    def scenario(self):
        def timed(rows):
            times = ("departure", "arrival", "start", "end")
            return [{k: _START + timedelta(minutes=v) if k in times else v for k, v in row.items()} for row in rows]

        return flightrec.Scenario(
            timed(self.flights),
            aircraft=self.aircraft,
            disruptions=timed(self.disruptions),
            start=_START,
            turn=TURN,
            max_delay=MAX_DELAY,
            max_swaps=self.max_swaps,
            trust_schedule=False,
            costs=COSTS,
        )


def schedule(seed, aircraft, types=1):
    """Each aircraft flies six legs to and from the hub. Two in three begin there."""
    draw = random.Random(seed).random  # the one method whose sequence Python promises to keep
    blocks = {f"SP{spoke}": STEP * (4 + int(8 * draw())) for spoke in range(6)}
    day = MediumDay([], [])
    for number in range(aircraft):
        tail = f"T{number}"
        airport = "HUB" if number % 3 else f"SP{int(6 * draw())}"
        day.aircraft.append({"tail": tail, "type": f"type{number % types}", "airport": airport})
        leaves = STEP * int(15 * draw())
        for leg in range(6):
            onward = f"SP{int(6 * draw())}" if airport == "HUB" else "HUB"
            lands = leaves + blocks[airport if onward == "HUB" else onward]
            ends = {"origin": airport, "destination": onward, "departure": leaves, "arrival": lands}
            day.flights.append({"flight": f"{tail}-{leg}", "tail": tail, **ends})
            airport = onward
            leaves = lands + TURN + STEP * int(5 * draw())
    return day


def closure():
    return schedule(1, 24, types=2).disrupt("closure", "HUB", 200, 290).disrupt("outage", "T4", 100, 500)


def swap_cap():
    day = schedule(2, 16).disrupt("outage", "T1", 0, 400).disrupt("outage", "T5", 150, 600)
    day.max_swaps = 7
    return day.disrupt("closure", "SP2", 300, 420)


def departure_limit():
    return schedule(3, 20, types=2).disrupt("departure_limit", "HUB", 120, 480, value=3)


def parking_limit():
    """The limit is above what is there at the start."""
    return schedule(4, 18, types=2).disrupt("closure", "HUB", 380, 440).disrupt("parking_limit", "SP1", 0, 900, value=2)


def crowded_hub():
    """Twelve aircraft begin at the hub, and three of them cannot leave for hours."""
    day = schedule(5, 18, types=2).disrupt("parking_limit", "HUB", 60, 420, value=5)
    for tail in ("T1", "T2", "T4"):
        day.disrupt("outage", tail, 0, 200)
    return day


def flying_limits():
    day = schedule(6, 16, types=2)
    limits = [{"flight_minutes": 200}, {"cycles": 2}, {"flight_minutes": 300, "cycles": 3}, {"flight_minutes": 90}]
    for number, limit in enumerate(limits):
        day.disrupt("maintenance", f"T{number}", 540 + 30 * number, 660 + 30 * number, airport="HUB", **limit)
    return day


def both_limits():
    return flying_limits().disrupt("parking_limit", "HUB", 480, 780, value=7).disrupt("closure", "SP3", 200, 300)


DAYS = {
    make.__name__: make
    for make in (closure, swap_cap, departure_limit, parking_limit, crowded_hub, flying_limits, both_limits)
}
