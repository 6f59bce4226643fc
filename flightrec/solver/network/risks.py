"""What the kernels need to price each connection's risk of slipping. docs/robust.md states the rule."""

import numpy as np
from flightrec_kernels.arrays import Segments
from flightrec_kernels.risks import NO_RISK, PER_MINUTE, Risks

from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER, NONE
from flightrec.solver.network.tasks import Layout
from flightrec.solver.support.ranges import GROUP
from flightrec.turns.lookup import QUARTER

_NOTHING = np.empty(0, np.int32)
_NO_TABLE = np.empty((0, 0), np.int32)
NO_RISKS = Risks(_NOTHING, _NOTHING, _NOTHING, _NO_TABLE, _NO_TABLE, _NOTHING, _NOTHING, _NOTHING, may_hold=False)


def list_risks(layout: Layout, segments: Segments) -> Risks:
    """The tables have a row for each task that is a flight."""
    instance = layout.instance
    legs = instance.legs
    tasks = layout.tasks
    task = np.flatnonzero((tasks.leg != NONE) & (tasks.leg < legs.flights))
    if not (spreads := instance.turns.spreads) or not len(task):
        return NO_RISKS
    leg = tasks.leg[task]
    fleet = tasks.fleet[task]
    types = (layout.fleets[place].type for place in fleet.tolist())
    spread = spreads.minutes[[spreads.row_of[legs.names[own], kind] for own, kind in zip(leg, types, strict=True)]]
    turn = _turns(layout, task)
    least = spread[:, :1] - 1
    longer = _count_longer(spread - least)
    row = np.full(len(tasks.leg), NO_RISK)
    row[task] = np.where(tasks.slope[task] > 0, np.arange(len(task)), NO_RISK)
    last_chance, wait = _next_closures(instance, tasks.leg[segments.task], segments.first_minute)
    arrays = {
        "row": row,
        "block": np.append(legs.block, 0)[tasks.leg],
        "shortest": turn + least[:, 0],
        "passed_on": _passed_on(longer, *_followers(instance, leg, fleet, turn)),
        "longer": longer,
        "last_chance": last_chance,
        "wait": wait,
        "landed": instance.last_landings(layout.planes),
    }
    whole = {name: np.ascontiguousarray(values, np.int32) for name, values in arrays.items()}
    return Risks(**whole, may_hold=instance.may_hold)


def largest_risk(risks: Risks) -> int:
    """No connection has more minutes of it."""
    on_no_ground = risks.passed_on.max(initial=0) // PER_MINUTE + 1 + risks.shortest.max(initial=0)
    return int(on_no_ground + risks.wait.max(initial=0)) if len(risks.row) else 0


def _turns(layout: Layout, task: np.ndarray) -> np.ndarray:
    """Of these flights' tasks, at the first minute that the schedule and the start of recovery allow."""
    instance = layout.instance
    day = instance.day
    legs = instance.legs
    clock = instance.turns.clock
    leg = layout.tasks.leg[task]
    zone = instance.origin_zones(leg)
    quarter = np.maximum(legs.scheduled[leg], day.start - legs.zero) // QUARTER
    hour = clock.hours[zone, np.minimum(quarter, clock.hours.shape[1] - 1)]  # beyond it, nothing can fly
    turn = np.empty(len(task), np.int64)
    for place, fleet in enumerate(layout.fleets):
        own = layout.tasks.fleet[task] == place
        turn[own] = instance.turns.minutes[fleet.type][fleet.turn_row[task[own] - fleet.first_task], hour[own]]
    through = [NONE if f.through_from is None or f.through_turn is None else f.through_turn for f in day.open.values()]
    through_turn = np.array(through, np.int64)[leg]
    return np.where(through_turn == NONE, turn, through_turn)


def _count_longer(outcomes: np.ndarray) -> np.ndarray:
    """By [row, minute from 0 on]: how many of the row's outcomes are longer."""
    rows = len(outcomes)
    width = int(outcomes.max()) + 1
    counts = np.bincount((outcomes + width * np.arange(rows)[:, None]).ravel(), minlength=rows * width)
    return outcomes.shape[1] - np.cumsum(counts.reshape(rows, width), axis=1)


def _followers(instance: Instance, leg: np.ndarray, fleet: np.ndarray, turn: np.ndarray) -> tuple[np.ndarray, ...]:
    """By row: that of the flight that is planned next, and its planned ground time beyond its turn, or NEVER."""
    legs = instance.legs
    planned_next = np.full(legs.flights, NONE)
    for index, flight in enumerate(instance.day.open.values()):
        before = flight.planned_previous
        if before and before.name in legs.index and before.destination == flight.origin and not flight.must_cancel:
            planned_next[legs.index[before.name]] = index
    key = fleet * GROUP + leg
    wanted = fleet * GROUP + planned_next[leg]
    follower = np.minimum(np.searchsorted(key, wanted), len(key) - 1)
    ground = legs.scheduled[leg[follower]] - legs.scheduled[leg] - legs.block[leg]
    return follower, np.where(key[follower] == wanted, np.maximum(ground - turn[follower], 0), NEVER)


def _passed_on(longer: np.ndarray, follower: np.ndarray, spare: np.ndarray) -> np.ndarray:
    """Summed from the longest ground time down. Each minute less delays the flight, and maybe those that follow."""
    column = np.arange(longer.shape[1])
    delayed = longer.copy()
    rows = reached = np.arange(len(longer))
    absorbed = spare
    while (is_near := absorbed < len(column)).any():
        rows = rows[is_near]
        absorbed = absorbed[is_near]
        delayed[rows] += longer[rows[:, None], np.minimum(column + absorbed[:, None], column[-1])]
        reached = follower[reached[is_near]]
        absorbed = absorbed + spare[reached]
    return np.cumsum(np.minimum(delayed, PER_MINUTE)[:, ::-1], axis=1)[:, ::-1]


def _next_closures(instance: Instance, leg: np.ndarray, minute: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For these departures: the last minute to leave before a closure bars the leg, and how long it then waits."""
    day = instance.day
    legs = instance.legs
    closures = [
        (legs.airports[airport] * GROUP + start - legs.zero, start - end)
        for airport, intervals in day.closures.items()
        if airport in legs.airports
        for start, end in intervals
        if day.start < start < min(end, legs.zero + NEVER)
    ]
    key, less = np.array([*sorted(closures), (len(legs.airports) * GROUP, 0)], np.int64).T  # the longest first
    closes = np.full(len(leg), NEVER)
    length = np.zeros(len(leg), np.int64)
    for airport, after_leaving in ((legs.origin[leg], 0), (legs.destination[leg], legs.block[leg])):
        base = airport * GROUP + after_leaving
        place = np.searchsorted(key, base + minute, "right")
        own = key[place] - base
        is_sooner = (own < closes) | ((own == closes) & (-less[place] > length))
        closes = np.where(is_sooner, own, closes)
        length = np.where(is_sooner, -less[place], length)
    max_delay = np.zeros(len(legs.names) + 1, np.int64)  # the spare last place answers for maintenance
    max_delay[: legs.flights] = [flight.max_delay for flight in day.open.values()]
    return closes - 1, np.minimum(length, max_delay[leg])
