"""A dive's next steps. Cancellations come first and times last, so that a poor step costs a delay and no more."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.shares import Shares, members_on_legs
from flightrec.solver.parameters import CrewDive

FLIES, CANCELLED, OPERATOR, AIRCRAFT, EARLIEST, LATEST = "must_fly", "cancelled", "operator", "aircraft", "earliest", "latest"


class Step(NamedTuple):
    doubt: float
    flight: int
    kind: str
    value: Any


def taking(choices: Choices, steps: list[Step]) -> Choices:
    for kind in sorted({step.kind for step in steps}):
        flights, values = zip(*((step.flight, step.value) for step in steps if step.kind == kind), strict=True)
        is_cancelled = kind == CANCELLED
        choices = choices.cancelling(list(flights)) if is_cancelled else choices.setting(list(flights), **{kind: values})
    return choices


def refusing(choices: Choices, step: Step) -> Choices:
    """The other way."""
    if step.kind in (OPERATOR, AIRCRAFT):
        return choices.barring(step.kind, step.flight, step.value)
    if step.kind in (FLIES, CANCELLED):
        return taking(choices, [step._replace(kind=CANCELLED if step.kind == FLIES else FLIES, value=True)])
    if step.kind == EARLIEST:
        return choices.setting(step.flight, latest=step.value - 1)
    return choices.setting(step.flight, earliest=step.value + 1)


def open_steps(relaxation: CrewRelaxation, tuning: CrewDive) -> tuple[list[Step], int]:
    """Those of the first kind that has any, the surest first; and how many flights are split in any way."""
    shares = Shares(relaxation)
    doubts = np.stack([shares.cancel_doubt, shares.operator.doubt, shares.aircraft.doubt, shares.minute.doubt])
    is_split = doubts > tuning.whole

    def steps(row: int, kinds: Any, values: Any) -> list[Step]:
        flights = np.flatnonzero(is_split[row])
        columns = (np.broadcast_to(each, len(shares.flown))[flights].tolist() for each in (doubts[row], kinds, values))
        return [Step(doubt, *rest) for doubt, *rest in zip(next(columns), flights.tolist(), *columns, strict=True)]

    flies = (shares.flown > tuning.worth_flying) & ~relaxation.choices.must_fly[: len(shares.flown)]
    found = (
        steps(0, np.where(flies, FLIES, CANCELLED), True)
        or steps(1, OPERATOR, shares.operator.option) + steps(2, AIRCRAFT, shares.aircraft.option)
        or steps(3, np.where(shares.mean_minute < shares.minute.option, EARLIEST, LATEST), shares.minute.option)
    )
    return sorted(found), int(np.count_nonzero(is_split.any(axis=0)))


def compatible(relaxation: CrewRelaxation, steps: list[Step], tuning: CrewDive, reach: int) -> Iterator[Step]:
    """Two near ties may be settled in ways that exclude each other, so those that it takes are far apart.

    They are more than `reach` aircraft or crews from each other, along what is split.
    """
    restricted = relaxation.restricted
    member, leg, weight = members_on_legs(relaxation.day, restricted.routes.solution, restricted.paths.solution)
    is_split = (weight > tuning.whole / 2) & (weight < 1 - tuning.whole)
    legs_of = defaultdict(set)
    members_of = defaultdict(set)
    for each, flown in zip(member[is_split].tolist(), leg[is_split].tolist(), strict=True):
        legs_of[each].add(flown)
        members_of[flown].add(each)
    is_near = set[int]()
    for step in steps:
        if step.doubt < tuning.sure:
            yield step
        elif step.flight not in is_near:
            yield step
            near = {step.flight}
            for _ in range(reach):
                near = {flown for each in set().union(*(members_of[one] for one in near)) for flown in legs_of[each]}
                is_near |= near
