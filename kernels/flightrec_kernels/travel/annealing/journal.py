"""The moves that a lane has kept, so that another can make them again.

An entry is the number of drafts, the target booking and the threshold. Each draft then has its aircraft, the signature
of its old rotation or NONE, whether it insists and may drop legs, its number of legs, and a ride and a minute for each.
"""

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.drafting import begin, wish

_SIGNATURES = 2**40


@helper
def write_entry(rotations: Rotations, seating: Seating, journal: np.ndarray, at: int, threshold: float) -> int:
    journal[at] = seating.tally[0].drafts
    journal[at + 1] = seating.tally[0].target
    journal[at + 2] = threshold
    at += 3
    for draft in range(seating.tally[0].drafts):
        terms = rotations.drafts[draft]
        steps = rotations.steps[terms.aircraft]
        journal[at] = terms.aircraft
        journal[at + 1] = _signature(
            rotations.old_steps[draft], terms.keep, terms.old_legs, _signature(steps, 0, terms.keep, 0)
        )
        journal[at + 2] = False
        journal[at + 3] = rotations.planes[terms.aircraft].legs
        at += 4
        for step in range(rotations.planes[terms.aircraft].legs):
            journal[at] = steps[step].ride
            journal[at + 1] = steps[step].minute
            at += 2
    return at


@subroutine
def read_entry(rotations: Rotations, seating: Seating, journal: np.ndarray, at: int) -> tuple[bool, int]:
    """Drafts the entry. Says whether it is of the present rotations, and where the next begins."""
    drafts = int(journal[at])
    seating.tally[0].target = int(journal[at + 1])
    at += 3
    applies = True
    for _ in range(drafts):
        aircraft = int(journal[at])
        steps = rotations.steps[aircraft]
        old_legs = rotations.planes[aircraft].legs
        applies &= journal[at + 1] == NONE or journal[at + 1] == _signature(steps, 0, old_legs, 0)
        draft = begin(rotations, seating, aircraft, 0)
        terms = rotations.drafts[draft]
        terms.insists = terms.may_drop = journal[at + 2] != 0
        legs = int(journal[at + 3])
        at += 4
        for step in range(legs):
            wish(rotations, draft, int(journal[at]), int(journal[at + 1]), False)
            if (
                terms.keep == step < old_legs
                and steps[step].ride == journal[at]
                and steps[step].minute == journal[at + 1]
            ):
                terms.keep += 1
            at += 2
    return applies, at


@helper
def _signature(steps: np.ndarray, first: int, stop: int, signature: int) -> int:
    for step in range(first, stop):
        signature = (signature * 1_000_003 + int(steps[step].ride) + 1) % _SIGNATURES
    return signature
