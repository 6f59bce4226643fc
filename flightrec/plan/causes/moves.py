"""The reasons for swaps, cancellations and ferries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from flightrec.plan.causes.baseline import Baseline
from flightrec.plan.causes.reasons import Change, Reason
from flightrec.plan.causes.rotations import Detour, Outlook
from flightrec.plan.causes.stands import Stands
from flightrec.plan.flying_limits import overruns
from flightrec.plan.legs import Leg
from flightrec.plan.route import final_airport, missed_maintenance
from flightrec.plan.rows import count
from flightrec.scenario.day import FOREVER, Aircraft, Day, Flight, Maintenance


def first_foreign_legs(tail: str, legs: Sequence[Leg], baseline: Baseline) -> list[Leg]:
    """The first of each run of legs that were not planned for `tail`."""
    runs = groupby(legs, lambda leg: baseline.tail(leg.flight) if leg.flight else None)
    return [next(run) for owner, run in runs if owner != tail]


def maintenance_saved(aircraft: Aircraft, route: Sequence[Leg], otherwise: Sequence[Leg]) -> list[Maintenance]:
    """The maintenance that `route` meets and `otherwise` would miss."""
    if not aircraft.maintenance:
        return []
    missed = missed_maintenance(aircraft, route)
    return [due for due in missed_maintenance(aircraft, otherwise) if due not in missed]


def maintenance_root(aircraft: Aircraft, due: Maintenance) -> str:
    return f"the maintenance of {aircraft.tail} at {due.airport}"


def flying_limit_root(aircraft: Aircraft) -> str:
    return f"the flying limit of {aircraft.tail}"


def detour_reasons(
    detour: Detour, outlook: Outlook, route: Sequence[Leg], departures: Mapping[str, int], stands: Stands
) -> Iterator[tuple[Flight, list[Reason]]]:
    """For each lost flight, what is wrong with leaving it to its planned tail, the most telling reason first."""
    tail = detour.aircraft.tail
    baseline = detour.baseline
    saved = sum(
        flight.delay_cost * (minute - departures.get(flight.name, baseline.departure(flight)))
        for flight, (minute, _) in outlook.late.items()
    )
    slight = saved < sum(f.swap_cost if f.name in departures else f.cancel_cost for f in detour.lost)
    shared = [] if outlook.stuck else [*_on_own_rotation(detour, outlook, route, stands)]
    shared += [
        Reason(f"{tail} flies {leg.name} instead", follows=(Change("move", leg.name),))
        for leg in first_foreign_legs(tail, detour.instead, baseline)
    ]
    shared += _time_won(detour, route)
    if (
        not (detour.later or baseline.is_announced)
        and route
        and detour.lost[-1].destination != detour.aircraft.end_airport == route[-1].destination
    ):
        text = f"{tail} is to end at {detour.aircraft.end_airport}, and its rotation does not"
        shared.append(Reason(text, f"the end airport of {tail}", weak=True))

    for flight in detour.lost:
        reasons = []
        if outlook.late:
            late = flight if flight in outlook.late else next(iter(outlook.late))
            minute, why = outlook.late[late]
            due = baseline.departure(late)
            how = "late" if due == late.departure else "later than announced"
            text = f"{tail} would be {count(minute - due, 'minute')} {how} with {late.name} ({why.text})"
            reasons.append(why._replace(text=text, lateness=True, weak=slight))
        if outlook.stuck:
            stuck, why = outlook.stuck
            spares_a_delay = flight in outlook.late and flight.name in departures
            reasons.insert(spares_a_delay, why._replace(text=f"{tail} could not fly {stuck.name} ({why.text})"))
        yield flight, reasons + shared


def _time_won(detour: Detour, route: Sequence[Leg]) -> Iterator[Reason]:
    """For an aircraft that is back on its rotation sooner than was announced, and goes on to others' flights."""
    tail = detour.aircraft.tail
    onward = route[len(detour.before) + len(detour.instead) :]
    if onward and onward[0].flight and onward[0].departure < detour.baseline.departure(onward[0].flight):
        for leg in first_foreign_legs(tail, onward, detour.baseline):
            yield Reason(f"that frees {tail} sooner for {leg.name}", follows=(Change("move", leg.name),))


def _on_own_rotation(detour: Detour, outlook: Outlook, route: Sequence[Leg], stands: Stands) -> Iterator[Reason]:
    """What would be wrong with the rotation as a whole, where each of its flights could be flown."""
    aircraft = detour.aircraft
    rest = detour.baseline.legs([*detour.lost, *detour.later][len(outlook.legs) :])
    rotation = [*detour.before, *outlook.legs, *rest]
    for overrun in overruns(aircraft, rotation):
        text = f"on its own rotation {overrun.leg} would take {aircraft.tail} {overrun}"
        yield Reason(text, flying_limit_root(aircraft))
    back = detour.later[0].departure if detour.later else FOREVER
    for due in maintenance_saved(aircraft, route, rotation):
        if due.start < back:  # a later one is the business of a later detour
            text = f"on its own rotation {aircraft.tail} would miss its maintenance at {due.airport}"
            yield Reason(text, maintenance_root(aircraft, due))
    yield from stands.on_own_rotation(aircraft, rotation, len(detour.before), len(detour.before) + len(detour.lost))


def flier_reasons(
    aircraft: Aircraft, route: Sequence[Leg], index: int, detours: Sequence[Detour], baseline: Baseline
) -> Iterator[Reason]:
    """What the aircraft gains by flying `route[index]`, a ferry or another's flight."""
    tail = aircraft.tail
    leg = route[index]
    is_ferry = leg.flight is None
    end = next((i for i in range(index, len(route)) if (f := route[i].flight) and baseline.tail(f) == tail), len(route))
    for due in maintenance_saved(aircraft, route, route[:index]):
        if any(on.destination == due.airport for on in route[index : index + 1 if is_ferry else end]):
            text = f"{leg.name} brings {tail} towards its maintenance at {due.airport}"
            yield Reason(text, maintenance_root(aircraft, due), weak=not is_ferry)
    for ahead in first_foreign_legs(tail, route[index:end], baseline)[1:]:
        yield Reason(
            f"{leg.name} brings {tail} towards {ahead.name}", follows=(Change("move", ahead.name),), weak=not is_ferry
        )
    for detour in detours:
        if leg in detour.instead:
            lost = detour.lost[0].name
            yield Reason(f"{tail} flies {leg.name} in place of {lost}", follows=(Change("move", lost),))
    for earlier in first_foreign_legs(tail, route[:index], baseline)[-1:]:
        yield Reason(
            f"{tail} flies {leg.name} after {earlier.name}", follows=(Change("move", earlier.name),), weak=True
        )
    if baseline.is_announced:
        return  # end airports and breaks in rotations are nothing new
    if end == len(route):
        if route[-1].destination == aircraft.end_airport != leg.origin:
            text = f"{leg.name} brings {tail} towards {aircraft.end_airport}, where it is to end"
            yield Reason(text, f"the end airport of {tail}", weak=True)
    elif (own := route[end].flight) and (inbound := own.planned_previous) and inbound.destination != own.origin:
        yield Reason(
            f"{leg.name} brings {tail} towards {own.name}", f"a break in the rotation of {tail}", indirect=True
        )
    elif route[end].origin != leg.origin and index == 0 and not any(leg in detour.instead for detour in detours):
        text = f"{leg.name} brings {tail} towards {route[end].name}"
        yield Reason(text, f"a break in the rotation of {tail}", indirect=True)


def find_stand_ins(
    day: Day, routes: Mapping[str, Sequence[Leg]], detours: Mapping[str, list[Detour]], baseline: Baseline
) -> dict[str, list[Reason]]:
    """For each aircraft that ends away from its end airport, those of its type whose place it takes there."""
    ends = {tail: final_airport(day.aircraft[tail], route) for tail, route in routes.items()}
    strays = [aircraft for aircraft in day.aircraft.values() if ends[aircraft.tail] != baseline.end_airport(aircraft)]
    absent: defaultdict[tuple[str, str], list[tuple[str, tuple[Change, ...]]]] = defaultdict(list)
    for stray in strays:
        lost = [detour.lost[-1].name for detour in detours.get(stray.tail, ())[-1:]]
        last = [*lost, *(leg.name for leg in routes[stray.tail][-1:])]
        absent[stray.type, baseline.end_airport(stray)].append(
            (stray.tail, tuple(Change("move", name) for name in last))
        )
    return {
        stray.tail: [
            Reason(f"{stray.tail} ends at {ends[stray.tail]} in place of {tail}", follows=changes, weak=True)
            for tail, changes in absent[stray.type, ends[stray.tail]]
        ]
        for stray in strays
    }
