"""What each aircraft adds to each segment's cost, and which it may not fly."""

from collections import defaultdict

import numpy as np

from flightrec.scenario.day import FOREVER, Aircraft, Restriction
from flightrec.solver.legs import NEVER, NONE
from flightrec.solver.problem import Problem


def groundings(planes: list[Aircraft], problem: Problem) -> dict[tuple[int, int], list[int]]:
    """Each interval in which some of the fleet may not be in the air, with those aircraft's places."""
    zero, grounded = problem.legs.zero, defaultdict(list)
    for member, plane in enumerate(planes):
        for start, end in (*plane.outages, (-FOREVER, plane.available_from), (plane.available_until, FOREVER)):
            if end > problem.day.start and start - zero < NEVER:
                grounded[max(start - zero, -NEVER), min(end - zero, NEVER)].append(member)
    return grounded


def leg_fit(problem: Problem, planes: list[Aircraft], leg: np.ndarray, minute: np.ndarray) -> np.ndarray:
    """By [segment, aircraft of the fleet], for segments of the given legs that begin at the given minutes."""
    day, legs, costs = problem.day, problem.legs, problem.day.settings.costs
    members = {plane.tail: member for member, plane in enumerate(planes)}
    member_of = np.full(len(legs.tails) + 1, NONE)  # the spare last place answers for NONE
    member_of[[legs.tails[tail] for tail in members]] = np.arange(len(planes))
    owner, block = legs.owner[leg], legs.block[leg]

    fit = np.empty((len(leg), len(planes)))
    fit[:] = np.where(owner == NONE, 0, legs.swap_cost[leg])[:, None]
    own = np.flatnonzero(member_of[owner] != NONE)
    fit[own, member_of[owner[own]]] = 0

    if costs.spill and legs.passengers.any():
        seats = np.array([*(np.inf if p.seats is None else p.seats for p in day.aircraft.values()), np.inf])
        booked = np.minimum(legs.passengers[leg], seats[owner])
        fit += costs.spill * np.maximum(0, booked[:, None] - seats[[legs.tails[tail] for tail in members]])
    if costs.change and day.announced:
        told, member, told_minute = np.zeros(len(legs.names), bool), np.full(len(legs.names), NONE), 0 * legs.block
        for name, (tail, departure) in day.announced.items():
            told[legs.index[name]] = True
            if tail in members and departure is not None:
                member[legs.index[name]], told_minute[legs.index[name]] = members[tail], departure - legs.zero
        as_told = np.where(minute == told_minute[leg], member[leg], NONE)
        fit += costs.change * (told[leg, None] & (as_told[:, None] != np.arange(len(planes))))

    for (start, end), grounded in groundings(planes, problem).items():
        fit[np.flatnonzero((minute < end) & (start < minute + block))[:, None], grounded] = np.inf
    if any(plane.range < FOREVER for plane in planes):
        fit[block[:, None] > np.array([plane.range for plane in planes])] = np.inf
    for rule in day.restrictions:
        barred = [m for m, p in enumerate(planes) if rule.tail in (None, p.tail) and rule.type in (None, p.type)]
        if barred:
            fit[np.flatnonzero(_restricted(problem, rule, leg))[:, None], barred] = np.inf
    for name, lock in day.locks.items():
        if lock.tail is not None:
            others = np.flatnonzero(np.arange(len(planes)) != members.get(lock.tail, NONE))
            fit[np.flatnonzero(leg == legs.index[name])[:, None], others] = np.inf
    return fit


def _restricted(problem: Problem, rule: Restriction, leg: np.ndarray) -> np.ndarray:
    legs = problem.legs

    def matches(values: np.ndarray, name: str | None, numbers: dict[str, int]) -> np.ndarray:
        return np.ones(len(leg), bool) if name is None else values == numbers.get(name, NONE)

    origin, destination = legs.origin[leg], legs.destination[leg]
    return (
        (matches(origin, rule.airport, legs.airports) | matches(destination, rule.airport, legs.airports))
        & matches(origin, rule.origin, legs.airports)
        & matches(destination, rule.destination, legs.airports)
        & matches(leg, rule.flight, legs.index)
    )
