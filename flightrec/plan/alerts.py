"""What is valid in a plan, but would not work on the day unless a setting that is off is turned on."""

from collections import Counter
from collections.abc import Iterable, Iterator

from flightrec.plan.decisions import Decisions
from flightrec.plan.legs import Leg, flight_leg
from flightrec.plan.notice import REINSTATED, change_needing_notice
from flightrec.scenario.clocks import clock_text
from flightrec.scenario.day import Day
from flightrec.scenario.errors import counted, printable
from flightrec.scenario.parsing.values import some

_SHORT_NOTICE = 60  # minutes: too few to call passengers and a crew back
_SMALLEST_BUNCH = 3  # two in one minute happen by chance
_MOST_AIRPORTS = 5

_Movement = tuple[str, str, int]  # an airport, "leave" or "land at", and a minute


def plan_warnings(day: Day, decisions: Decisions) -> list[str]:
    return [printable(text) for text in (*_sudden_reinstatements(day, decisions), *_bunches(day, decisions))]


def _sudden_reinstatements(day: Day, decisions: Decisions) -> Iterator[str]:
    if day.settings.notice or not day.announced:
        return
    sudden = sorted(
        (leg.departure - day.start, leg.name)
        for tail, legs in decisions.routes.items()
        for leg in legs
        if leg.departure < day.start + _SHORT_NOTICE and change_needing_notice(day, tail, leg) == REINSTATED
    )
    if sudden:
        names = some(f"{name} in {counted(minutes, 'minute')}" for minutes, name in sudden)
        yield (
            f"SHORT NOTICE: flights that were cancelled are reinstated to leave soon: {names}. "
            "To allow time to tell people, set `notice` (--notice MINUTES)"
        )


def _bunches(day: Day, decisions: Decisions) -> Iterator[str]:
    flown = _movements(leg for legs in decisions.routes.values() for leg in legs)
    crowded = [(movement, count) for movement, count in flown.most_common() if count >= _SMALLEST_BUNCH]
    if not crowded:
        return
    usual: Counter[tuple[str, str]] = Counter()
    for (airport, verb, _), count in _movements(_as_scheduled(day)).items():
        usual[airport, verb] = max(usual[airport, verb], count)
    worst: dict[str, str] = {}
    for (airport, verb, minute), count in crowded:
        if count > usual[airport, verb] and airport not in worst and not _is_spread(day, airport, minute):
            when = clock_text(day, airport, minute)
            worst[airport] = (
                f"{count} aircraft {verb} {airport} at {when} (the schedule's most is {usual[airport, verb]})"
            )
    if worst:
        yield f"BUNCHED: in one minute, {some(worst.values(), _MOST_AIRPORTS)}. To space them, {_remedy(day)}"


def _remedy(day: Day) -> str:
    settings = day.settings
    is_limited = any(not slot.is_reopening for slot in day.slots)
    remedies = {
        "`even_spread` (--even-spread)": is_limited and not settings.even_spread,
        "`reopening_rate` (--reopening-rate)": (is_limited or day.closures) and not settings.reopening_rate,
    }
    if unused := [remedy for remedy, may_help in remedies.items() if may_help]:
        return f"set {' and '.join(unused)}"
    return "give the airport a rate for that time (--limit), with `even_spread`"


def _is_spread(day: Day, airport: str, minute: int) -> bool:
    """A rate that was asked for allows what it allows."""
    return any(slot.is_step and slot.airport == airport and slot.start <= minute < slot.end for slot in day.slots)


def _as_scheduled(day: Day) -> Iterator[Leg]:
    return (flight_leg(flight, flight.departure) for flight in day.flights.values())


def _movements(legs: Iterable[Leg]) -> Counter[_Movement]:
    return Counter(
        movement
        for leg in legs
        for movement in ((leg.origin, "leave", leg.departure), (leg.destination, "land at", leg.arrival))
    )
