"""What-if sweeps: one scenario, with one more disruption at a time."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from numbers import Integral
from typing import NamedTuple

from flightrec.formats.plan_reading import name_restorer
from flightrec.scenario.day import Day
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario, require_scenario

_CLOSURE_MINUTES = 120
_VERBS = {"closure": "close", "outage": "ground", "crew_outage": "sick"}
_MOST_MINUTES = 366 * 24 * 60
_HUB_FACTOR = 3  # a hub has this many times the open departures of the average airport


class Variation(NamedTuple):
    kind: str
    target: str
    start: datetime
    minutes: int | None

    def apply(self, scenario: Scenario) -> Scenario:
        end = None if self.minutes is None else self.start + timedelta(minutes=self.minutes)
        return scenario.disrupt(self.kind, self.target, start=self.start, end=end)


class Sweep(Mapping[str, Scenario]):
    """Scenarios by name, each built when it is asked for."""

    def __init__(self, scenario: Scenario, variations: Mapping[str, Variation | None]) -> None:
        self._scenario = scenario
        self._variations = variations

    def __getitem__(self, name: str) -> Scenario:
        variation = self._variations[name]
        return variation.apply(self._scenario) if variation else self._scenario

    def __iter__(self) -> Iterator[str]:
        return iter(self._variations)

    def __len__(self) -> int:
        return len(self._variations)

    def __repr__(self) -> str:
        return f"<{len(self) - 1} variations of {self._scenario!r}>"


def what_if(
    scenario: Scenario,
    *,
    close: str | Iterable[str] = (),
    ground: str | Iterable[str] = (),
    sick: str | Iterable[str] = (),
    minutes: int | Iterable[int] = (),
    start: datetime | str | None = None,
) -> Mapping[str, Scenario]:
    """Variations of a scenario to give to `recover_many`, each with one more disruption.

    Args:
        scenario: The scenario to vary.
        close: Airports to close, one at a time. "hubs" stands for the busiest airport and any with three times the
            average airport's open departures.
        ground: Tails to ground, one at a time. "all" stands for every tail.
        sick: Crews to take off, one at a time. "all" stands for every crew that has an open leg.
        minutes: The lengths to try for each, from 1 up to a year. By default a closure lasts two hours, and the
            others do not end.
        start: When they begin. With no offset it is on the scenario's clock. None is when recovery does.

    Returns:
        Scenarios by name: "base", then "close-ORD-120", "ground-N101ZZ", "sick-C101" and so on. Each is built when it
        is asked for.

    Raises:
        InputError: Nothing is varied, an airport, a tail or a crew is unknown, a length is out of range, or `start`
            cannot be read.
        TypeError: `scenario` is not a `Scenario`.
    """
    require_scenario(scenario)
    day = scenario._day
    faults = list[Fault]()
    airports = {airport for flight in day.flights.values() for airport in (flight.origin, flight.destination)}
    closed = _targets(close, airports, {"hubs": _hubs(day)}, "airport", faults)
    grounded = _targets(ground, day.aircraft, {"all": list(day.aircraft)}, "tail", faults)
    absent = _sick_crews(sick, day, faults)
    lengths = list(minutes) if isinstance(minutes, Iterable) and not isinstance(minutes, str) else [minutes]
    faults += [
        Fault("is not a length of time", value=str(length), fix="Give whole minutes, from 1 up to a year")
        for length in lengths
        if not isinstance(length, Integral) or not 1 <= int(length) <= _MOST_MINUTES
    ]
    if not (closed or grounded or absent or faults):
        faults.append(
            Fault("The sweep varies nothing", fix="Name airports to close, tails to ground or crews that fall sick")
        )
    if faults:
        raise InputError(faults)

    disruptions = [("closure", airport) for airport in closed] + [("outage", tail) for tail in grounded]
    disruptions += [("crew_outage", crew) for crew in absent]
    variations: dict[str, Variation | None] = {"base": None}
    for (kind, target), begins in zip(disruptions, _starts(scenario, disruptions, start), strict=True):
        verb = _VERBS[kind]
        default = _CLOSURE_MINUTES if kind == "closure" else None
        for length in list[int | None](map(int, lengths)) or [default]:
            name = f"{verb}-{target}" if length is None else f"{verb}-{target}-{length}"
            variations[name] = Variation(kind, target, begins, length)
    return Sweep(scenario, variations)


def _hubs(day: Day) -> list[str]:
    """The busiest airport always counts."""
    departures = Counter(flight.origin for flight in day.open.values()).most_common()
    least = _HUB_FACTOR * len(day.open) / max(1, len(departures))
    return [airport for rank, (airport, count) in enumerate(departures) if count >= least or not rank]


def _sick_crews(asked: str | Iterable[str], day: Day, faults: list[Fault]) -> list[str]:
    if day.crews is None:
        if list(asked):
            faults.append(Fault("No crew can fall sick, since the scenario has none", fix="Give it `pairings`"))
        return []
    crews = day.crews.by_name
    flying = [name for name, crew in crews.items() if any(leg.flight in day.open for leg in crew.planned)]
    return _targets(asked, crews, {"all": flying}, "crew", faults)


def _targets(
    asked: str | Iterable[str], known: Collection[str], groups: Mapping[str, list[str]], noun: str, faults: list[Fault]
) -> list[str]:
    targets = []
    spelt = name_restorer(known)
    for typed in [asked] if isinstance(asked, str) else map(str, asked):
        name = typed if typed in groups else spelt(typed) or typed
        if name in known or name in groups:
            targets += [name] if name in known else groups[name]
        else:
            likely = get_close_matches(name.upper(), known, 1)
            fix = f"Did you mean {likely[0]}?" if likely else f'Name one of its {noun}s, or "{next(iter(groups))}"'
            faults.append(Fault(f"is no {noun} of this scenario", value=name, fix=fix))
    return list(dict.fromkeys(targets))


def _starts(scenario: Scenario, disruptions: list[tuple[str, str]], start: datetime | str | None) -> list[datetime]:
    if start is None:
        return [datetime.fromtimestamp(60 * scenario._day.start, UTC)] * len(disruptions)
    # Read as the rows of a table would be: on a local clock, the moment depends on the target.
    rows = [{"kind": kind, "target": target, "start": start} for kind, target in disruptions]
    try:
        return scenario.replace(disruptions=rows).disruptions["start"].to_pylist()
    except InputError as error:
        fault = error.faults[0]
        raise InputError(Fault(fault.problem, "the sweep's start", value=fault.value, fix=fault.fix)) from None
