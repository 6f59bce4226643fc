"""The two presets of duty limits. Their figures are from secondary sources, not from the official texts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flightrec.scenario.crews import DutyLimit
from flightrec.scenario.day import FOREVER

# 14 CFR 117. By the hour of report: table A's hours of flying, and table B's hours of duty with 1 to 7 legs.
_FAR_117 = {
    0: (8, (9, 9, 9, 9, 9, 9, 9)),
    4: (8, (10, 10, 10, 10, 9, 9, 9)),
    5: (9, (12, 12, 12, 12, 11.5, 11, 10.5)),
    6: (9, (13, 13, 12, 12, 11.5, 11, 10.5)),
    7: (9, (14, 14, 13, 13, 12.5, 12, 11.5)),
    12: (9, (13, 13, 13, 13, 12.5, 12, 11.5)),
    13: (9, (12, 12, 12, 12, 11.5, 11, 10.5)),
    17: (9, (12, 12, 11, 11, 10, 9, 9)),
    20: (8, (12, 12, 11, 11, 10, 9, 9)),
    22: (8, (11, 11, 10, 10, 9, 9, 9)),
    23: (8, (10, 10, 10, 9, 9, 9, 9)),
}
# EASA ORO.FTL.205, table 2. By the hour of report: the hours of duty with one or two legs.
_EASA = {
    0: 11,
    5: 12,
    5.25: 12.25,
    5.5: 12.5,
    5.75: 12.75,
    6: 13,
    13.5: 12.75,
    14: 12.5,
    14.5: 12.25,
    15: 12,
    15.5: 11.75,
    16: 11.5,
    16.5: 11.25,
    17: 11,
}


class Preset(NamedTuple):
    duty_limits: list[DutyLimit]
    rest: int
    rest_at_base: int
    rest_as_long_as_duty: bool


def preset(rules: str) -> Preset:
    if rules == "easa":
        limits = [limit for hour, hours in _EASA.items() for limit in _band(hour, _easa_hours(hours), FOREVER)]
        return Preset(limits, rest=600, rest_at_base=720, rest_as_long_as_duty=True)
    limits = [limit for hour, (flying, hours) in _FAR_117.items() for limit in _band(hour, hours, flying * 60)]
    return Preset(limits, rest=600, rest_at_base=600, rest_as_long_as_duty=False)


def _easa_hours(with_two_legs: float) -> list[float]:
    """Each leg from the third to the tenth takes half an hour off, down to nine hours."""
    return [max(9, with_two_legs - max(0, legs - 2) / 2) for legs in range(1, 11)]


def _band(report_hour: float, hours_by_legs: Sequence[float], flight_minutes: int) -> Iterator[DutyLimit]:
    """A row wherever one more leg changes the limit."""
    for legs, hours in enumerate(hours_by_legs, 1):
        if legs == 1 or hours != hours_by_legs[legs - 2]:
            yield DutyLimit(round(report_hour * 60), legs, round(hours * 60), flight_minutes)
