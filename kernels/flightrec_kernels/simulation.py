"""Flies a timetable many times with random turns. A leg's *slip* is how many minutes behind the plan it leaves."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, kernel

NONE = -1
LONGEST_WAIT = 1440  # a leg that would slip further is cancelled
_CANCELLED = 2**40  # as a slip
_WORD = 2**32 - 1

# In order of departure. Times are Unix minutes.
LEG = np.dtype(
    [
        ("departure", np.int64),
        ("inbound", np.int64),  # the aircraft's leg before, or NONE
        ("landed", np.int64),  # when the aircraft comes in, if nothing slips
        ("luck", np.int64),  # a 32-bit key, which fixes its draws
        ("turn", np.int64),  # to which one of its pool's minutes is added
        ("pool", np.int64),
        ("punctual", np.int64),  # the most slip that leaves it on time
        ("tolerated", np.int64),  # the most slip that does not count as slipping
        ("cancel_cost", np.float64),
    ]
)
WAIT = np.dtype([("leg", np.int64), ("spare", np.int64)])  # an earlier leg, and the slip of it that does no harm
BAR = np.dtype([("start", np.int64), ("end", np.int64)])  # minutes in which it may not leave, ascending
CHARGE = np.dtype([("beyond", np.int64), ("per_minute", np.float64), ("once", np.float64)])
# It fails if `leg` slips more than `spare` beyond what `onward` does, which may be NONE. In order of `item`.
CHECK = np.dtype([(name, np.int64) for name in ("item", "leg", "onward", "spare")])

BY_RUN = np.dtype(
    [(name, np.float64) for name in ("added_cost", "on_time", "slipped", "cancelled", "duties", "passengers")]
)
BY_LEG = np.dtype([(name, np.float64) for name in ("on_time", "slipped", "cancelled", "minutes", "passed_on")])


class Lists(NamedTuple):
    """Number i has the entries from `first[i]` to before `first[i + 1]`."""

    first: np.ndarray
    entries: np.ndarray


class Flying(NamedTuple):
    legs: np.ndarray
    pools: Lists  # of equally likely minutes
    waits: Lists  # by leg, as are the next two
    bars: Lists
    charges: Lists


class Breakable(NamedTuple):
    """Items, such as duties, that break if any of their checks fails. The last two count runs, and are added to."""

    checks: np.ndarray
    weight: np.ndarray  # by item
    failed: np.ndarray  # by check
    broken: np.ndarray  # by item


class _Run(NamedTuple):
    """By leg."""

    slip: np.ndarray
    cause: np.ndarray  # the leg that it waited for, or NONE
    inherited: np.ndarray  # the share of its slip that is that leg's
    knock_on: np.ndarray  # the minutes that it has handed to later legs


@kernel
def fly_runs(
    flying: Flying, duties: Breakable, trips: Breakable, first_run: int, by_run: np.ndarray, by_leg: np.ndarray
) -> None:
    """Flies a run for each place in `by_run`, and adds them all to `by_leg`."""
    count = len(flying.legs)
    run = _Run(np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count), np.empty(count))
    for place in range(len(by_run)):
        _fly(flying, _mixed(first_run + place), run)
        _count(flying, run.slip, by_run, place, by_leg)
        _trace_slips(run, by_leg)
        by_run[place]["duties"] = _count_broken(duties, run.slip)
        by_run[place]["passengers"] = _count_broken(trips, run.slip)


@helper
def _mixed(word: int) -> int:
    """A hash of 32 bits whose products fit in 63, so that it is the same with the JIT off."""
    for _ in range(3):
        word = (word ^ word >> 16) * 0x45D9F3B & _WORD
    return word ^ word >> 16


@helper
def _fly(flying: Flying, luck: int, run: _Run) -> None:
    pools = flying.pools
    for number in range(len(flying.legs)):
        leg = flying.legs[number]
        first = pools.first[leg["pool"]]
        drawn = first + (_mixed(leg["luck"] ^ luck) * (pools.first[leg["pool"] + 1] - first) >> 32)
        cause = leg["inbound"]
        before = 0 if cause == NONE else run.slip[cause]
        slip = max(0, leg["landed"] + before + max(0, leg["turn"] + pools.entries[drawn]) - leg["departure"])
        waits_for_crew = False
        for entry in range(flying.waits.first[number], flying.waits.first[number + 1]):
            wait = flying.waits.entries[entry]
            if run.slip[wait["leg"]] - wait["spare"] > slip:
                cause = wait["leg"]
                slip = run.slip[cause] - wait["spare"]
                waits_for_crew = True
        for entry in range(flying.bars.first[number], flying.bars.first[number + 1]):
            bar = flying.bars.entries[entry]
            if bar["start"] <= leg["departure"] + slip < bar["end"]:
                slip = bar["end"] - leg["departure"]
        run.slip[number] = slip if slip <= LONGEST_WAIT else _CANCELLED
        run.cause[number] = cause
        run.inherited[number] = 1.0 if waits_for_crew else min(before, slip) / max(slip, 1)


@helper
def _count(flying: Flying, slips: np.ndarray, by_run: np.ndarray, place: int, by_leg: np.ndarray) -> None:
    whole = by_run[place]
    for number in range(len(slips)):
        leg = flying.legs[number]
        own = by_leg[number]
        slip = slips[number]
        if slip <= leg["punctual"]:
            own["on_time"] += 1
            whole["on_time"] += 1
        if slip > leg["tolerated"]:
            own["slipped"] += 1
            whole["slipped"] += 1
        if slip == _CANCELLED:
            own["cancelled"] += 1
            whole["cancelled"] += 1
            whole["added_cost"] += leg["cancel_cost"]
        elif slip:
            own["minutes"] += slip
            for entry in range(flying.charges.first[number], flying.charges.first[number + 1]):
                charge = flying.charges.entries[entry]
                if slip > charge["beyond"]:
                    whole["added_cost"] += charge["once"] + charge["per_minute"] * (slip - charge["beyond"])


@helper
def _trace_slips(run: _Run, by_leg: np.ndarray) -> None:
    """Puts each minute of slip down to the connection where it began. A cancellation counts as the longest wait."""
    run.knock_on[:] = 0
    for number in range(len(run.slip) - 1, -1, -1):
        minutes = run.knock_on[number] + min(run.slip[number], LONGEST_WAIT)
        by_leg[number]["passed_on"] += minutes * (1 - run.inherited[number])
        if run.cause[number] != NONE:
            run.knock_on[run.cause[number]] += minutes * run.inherited[number]


@helper
def _count_broken(breakable: Breakable, slips: np.ndarray) -> float:
    weight = 0.0
    last_broken = NONE
    for number in range(len(breakable.checks)):
        check = breakable.checks[number]
        onward = 0 if check["onward"] == NONE else slips[check["onward"]]
        if onward == _CANCELLED or slips[check["leg"]] - onward > check["spare"]:
            breakable.failed[number] += 1
            if check["item"] != last_broken:
                last_broken = check["item"]
                breakable.broken[last_broken] += 1
                weight += breakable.weight[last_broken]
    return weight
