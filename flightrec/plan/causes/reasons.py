"""Reasons, and the search that follows them from change to change until one names a disruption."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple


class Change(NamedTuple):
    """A flight's delay, or its move: a swap, a cancellation, a first tail, or a ferry."""

    kind: Literal["delay", "move"]
    flight: str


class Reason(NamedTuple):
    """A true clause about a change. It names its `root`, or `follows` from other changes, or leads nowhere."""

    text: str
    root: str | None = None
    follows: tuple[Change, ...] = ()
    indirect: bool = False  # the text does not itself name the root
    lateness: bool = False  # the planned tail could fly it, but late
    weak: bool = False  # too slight to account for the change, so used only where nothing else does


def follow(reasons: Mapping[Change, Sequence[Reason]]) -> dict[Change, Reason]:
    """For each change that leads to a root, the reason with the shortest way there.

    Swaps explain one another in circles, so the search spreads outwards from the roots.
    """
    followers: defaultdict[Change, list[tuple[Change, Reason]]] = defaultdict(list)
    for change, candidates in reasons.items():
        for reason in candidates:
            for source in reason.follows:
                followers[source].append((change, reason))
    traced: dict[Change, Reason] = {}
    for weak_too in (False, True):
        for change, candidates in reasons.items():
            for reason in candidates:
                if reason.root and (weak_too or not reason.weak):
                    traced.setdefault(change, reason)
        queue = deque(traced)
        while queue:
            source = queue.popleft()
            for change, reason in followers[source]:
                if change not in traced and (weak_too or not reason.weak):
                    traced[change] = reason._replace(root=traced[source].root, indirect=True)
                    queue.append(change)
    return traced


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
