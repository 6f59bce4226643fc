"""The passengers' side of an explanation: what becomes of them, and a plan that differs little from the given one."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import pyarrow as pa

from flightrec.api.result import Result
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import read_decisions
from flightrec.plan.passengers.figures import count_passengers, in_words
from flightrec.plan.passengers.groups import Group
from flightrec.plan.tabulating import tabulate
from flightrec.scenario.errors import InputError, counted

_ROUNDING = 1e-9  # relative


class Seated(NamedTuple):
    plan: pa.Table
    passenger_plan: pa.Table
    crew_plan: pa.Table
    cost: float


def fates_text(name: str, groups: Sequence[Group]) -> str:
    """What becomes of those who are booked on a flight, and who else it takes."""
    own = [group for group in groups if any(leg.flight == name for leg in group.booking.legs)]
    aboard = [group for group in groups if any(seat.ride.name == name for seat in group.seats)]
    joined = sum(group.size for group in aboard if all(leg.flight != name for leg in group.booking.legs))
    counts = count_passengers(own)
    text = f"Nobody is booked on {name}."
    if own:
        fates = [f"{counts[f]:,} {f.replace('_', ' ')}" for f in ("as_booked", "rebooked", "stranded") if counts[f]]
        late = f"; {counts['late']:,} late, by {counted(counts['delay_minutes'], 'minute')} in all"
        text = f"Of {counted(counts['booked'], 'passenger')} booked on {name}: {in_words(fates)}"
        text += f"{late if counts['late'] else ''}."
    return text + (f" It takes {counted(joined, 'passenger')} from other flights." if joined else "")


def difference_text(given: Sequence[Group], other: Sequence[Group]) -> str:
    before = count_passengers(given)
    after = count_passengers(other)
    nouns = {name: name for name in ("stranded", "rebooked", "downgraded", "late")}
    parts = [
        f"{abs(more):,} {'more' if more > 0 else 'fewer'} {noun}"
        for name, noun in (nouns | {"delay_minutes": "minutes of delay"}).items()
        if (more := after[name] - before[name])
    ]
    return f"Over the whole day: {in_words(parts) or 'no change in who is stranded, rebooked or late, by count'}."


def nearest_seated(result: Result, given: pa.Table, *, time_limit: float | None, threads: int | None) -> Seated:
    """The result, or the plan of a second search that keeps near the given one, if that costs no more.

    A search that is not proven changes much by chance, and may not even be as good as the plan that it is asked about.
    """
    from flightrec.api.recover import recover  # late: it loads the solver

    day = result.scenario._day
    found = Seated(result.plan, result.passenger_plan, result.crew_plan, result.cost)
    if result.status == "interrupted":
        return found
    prices = day.settings.costs
    change = max(prices.swap, prices.delay, 1)
    if result.status == "optimal":  # only ties are left to break
        change /= 1000
    announced = tabulate(day, read_decisions(day, given).routes)
    anchored = result.scenario.replace(announced=announced, costs={"change": change})
    with suppress(InputError):  # it may find no plan in the time
        other = recover(anchored, time_limit=time_limit, gap=0 if result.status == "optimal" else 1e-4, threads=threads)
        cost = check_plan(day, other.plan, result.turns, other.passenger_plan, other.crew_plan).cost
        if cost <= found.cost + _ROUNDING * abs(found.cost):
            return Seated(other.plan, other.passenger_plan, other.crew_plan, cost)
    return found
