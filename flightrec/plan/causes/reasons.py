"""Reasons, and the search that follows them from change to change until one names a disruption."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple


class Change(NamedTuple):
    """A flight's delay; its move (a swap, a cancellation, a first tail or a ferry); or a change to who is on it."""

    kind: Literal["delay", "move", "crew", "deadhead"]
    flight: str
    crew: str = ""  # whose deadhead is new or dropped


class Wait(NamedTuple):
    """Passengers whom a flight waits for."""

    passengers: int
    flight: str
    connects: bool  # they come in on that flight; otherwise they were booked on it, and cannot start sooner


class Reason(NamedTuple):
    """A true clause about a change. It names its `root`, or `follows` from other changes, or leads nowhere."""

    text: str
    root: str | None = None
    follows: tuple[Change, ...] = ()
    indirect: bool = False  # the text does not itself name the root
    lateness: bool = False  # the planned tail could fly it, but late
    weak: bool = False  # too slight to account for the change, so used only where nothing else does
    held_for: tuple[Wait, ...] = ()
    is_relief: bool = False  # its root is the end of a disruption


def in_turn(first: Reason, last: Reason) -> Reason:
    """For a flight that the first holds up until it meets the last. The first is to blame."""
    if (first.root, first.follows) == (last.root, last.follows) or first.text == last.text:
        return first._replace(text=last.text, held_for=last.held_for)
    return first._replace(text=f"{first.text}, and then {last.text}", held_for=last.held_for)


def follow(reasons: Mapping[Change, Sequence[Reason]]) -> dict[Change, Reason]:
    """For each change that leads to a root, the first of its reasons with a short way there.

    Swaps explain one another in circles, so the search spreads outwards from the roots.
    """
    traced: dict[Change, Reason] = {}
    for weak_too in (False, True):
        links = {}
        followers: defaultdict[Change, list[Change]] = defaultdict(list)
        for change in [change for change in reasons if change not in traced]:
            usable = [reason for reason in reasons[change] if weak_too or not reason.weak]
            if rooted := [reason for reason in usable if reason.root]:
                traced[change] = rooted[0]
                continue
            links[change] = [(source, reason) for reason in usable for source in reason.follows]
            for source, _ in links[change]:
                followers[source].append(change)
        queue = deque(traced)
        while queue:
            for change in followers[queue.popleft()]:
                if change not in traced:
                    source, reason = next(link for link in links[change] if link[0] in traced)
                    traced[change] = reason._replace(root=traced[source].root, indirect=True)
                    queue.append(change)
    return traced
