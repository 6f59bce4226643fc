"""One step that a controller must take."""

from collections.abc import Sequence
from typing import NamedTuple

BACK_TO_SCHEDULE = "The new plan has no need of the announced change."
_MOST_NAMED = 4


class Action(NamedTuple):
    time: int  # the last minute at which it can be done
    airport: str
    kind: str
    flights: list[str]
    tails: list[str]
    action: str
    cause: str
    crews: tuple[str, ...] = ()


def flights_text(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        return f"the {len(names)} flights {names[0]} to {names[-1]}"
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
