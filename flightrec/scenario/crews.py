"""A scenario's crews as plain records. Times are Unix minutes."""

from collections.abc import Container
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import NamedTuple

SEATS_A_CREW = 2
TYPE_SEPARATOR = "|"  # between the names in a crew's `type`, where it has several


def type_names(cell: str, known: Container[str]) -> list[str]:
    return [cell] if cell in known else [name.strip() for name in cell.split(TYPE_SEPARATOR)]


class PlannedLeg(NamedTuple):
    flight: str
    operates: bool  # or else the crew deadheads
    departure: int  # as the crew was told: the `departure` in `pairings`, or else the schedule's


class DutyLimit(NamedTuple):
    report_from: int  # minutes after midnight on the crew's clock
    legs: int
    minutes: int
    flight_minutes: int  # FOREVER for no limit


@dataclass(slots=True, eq=False)
class Crew:
    name: str
    types: frozenset[str]  # that it is rated on
    base: str
    clock: tzinfo
    first_airport: str  # before its past legs
    airport: str  # after them
    end_airport: str
    available_from: int  # its earliest report; a reserve's `call_out` is counted in
    available_until: int  # this and the next two are FOREVER for no limit
    flight_minutes_left: int
    duty_minutes_left: int
    is_reserve: bool
    planned: list[PlannedLeg] = field(default_factory=list)  # its past, dropped and open legs, in order
    later: list[PlannedLeg] = field(default_factory=list)  # after `end`, that it must stay legal for
    waited: tuple[int, int] | None = None  # on duty before `start` with no leg: `reported` and `released`
    outages: list[tuple[int, int]] = field(default_factory=list)
    augmented: frozenset[str] = frozenset()  # its open legs in a planned duty that needs a third pilot


@dataclass(eq=False)
class Crews:
    by_name: dict[str, Crew]  # in order of name
    operator: dict[str, str | None]  # the planned crew of each open flight that needs one
    duty_limits: list[DutyLimit]  # ascending; the first is for midnight, and each `report_from` has one for 1 leg
    rest: int  # these three are the preset's, unless the settings give them
    rest_at_base: int
    rest_as_long_as_duty: bool

    @property
    def types(self) -> frozenset[str]:
        """Those whose ferries need a crew."""
        return frozenset(kind for crew in self.by_name.values() for kind in crew.types)
