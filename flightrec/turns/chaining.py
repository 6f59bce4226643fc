"""From flown legs to the turns between them, counting every leg that yields none."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from flightrec.formats.local_clocks import distinct, minutes_of, times_of

PRESSED_WITHIN = 15  # minutes before its scheduled departure, or later, that the aircraft arrived
# The real departure depends on the turn that is to be predicted, so the hour is that of a turn of this length.
_NOMINAL_TURN = 30


@dataclass(frozen=True)
class Protocol:
    """Which turns are learnt from, and whether as quantiles or as a mean."""

    shortest: int
    longest: int
    pressed_only: bool
    quantiles: bool


PROTOCOLS = {
    "pressed": Protocol(10, 120, pressed_only=True, quantiles=True),
    "paper": Protocol(30, 75, pressed_only=False, quantiles=False),
}


def chain_turns(legs: pa.Table, dropped: dict[str, int]) -> pa.Table:
    """One row for each leg that follows another on its tail. The rest are added to `dropped`, by reason.

    Of the columns, `minutes` is the turn and `slack` runs from landing to the scheduled departure. The others were
    known before the aircraft came in.
    """
    rows = _flown_in_order(legs, dropped)
    tail = distinct(legs["tail"])[1][rows]
    airports = distinct(pa.chunked_array([*legs["origin"].chunks, *legs["destination"].chunks], pa.string()))[1]
    origin, destination = (half[rows] for half in np.split(airports, 2))
    landed = np.roll(minutes_of(legs["actual_arrival"])[rows], 1)
    minutes = minutes_of(legs["actual_departure"])[rows] - landed
    keep = _sift(
        dropped,
        {
            "first leg of its tail": np.diff(tail, prepend=-1) != 0,
            "follows a diverted leg": np.roll(legs["diverted"].to_numpy()[rows], 1),
            "follows a leg with no actual arrival": np.isnan(landed),
            "broken chain: the tail last landed elsewhere": origin != np.roll(destination, 1),
            "leaves before the tail has landed": minutes < 0,
        },
    )
    rows = rows[keep]
    landed = landed[keep]
    departure = minutes_of(legs["departure"])[rows]
    return pa.table(
        {
            "date": legs["date"].take(rows),
            "airport": legs["origin"].take(rows),
            "destination": legs["destination"].take(rows),
            "carrier": legs["carrier"].take(rows),
            "type": legs["type"].take(rows),
            "time": times_of(np.maximum(departure, landed + _NOMINAL_TURN)),
            "block": minutes_of(legs["arrival"])[rows] - departure,
            "slack": (departure - landed).astype(np.int32),
            "minutes": minutes[keep].astype(np.int32),
        }
    )


def select_turns(turns: pa.Table, protocol: Protocol, dropped: dict[str, int]) -> pa.Table:
    minutes = turns["minutes"].to_numpy()
    waited = protocol.pressed_only & (turns["slack"].to_numpy() > PRESSED_WITHIN)
    reasons = {
        f"not pressed: in more than {PRESSED_WITHIN} minutes before departure time": waited,
        f"turn under {protocol.shortest} minutes": minutes < protocol.shortest,
        f"turn over {protocol.longest} minutes": minutes > protocol.longest,
    }
    return turns.filter(_sift(dropped, reasons))


def _flown_in_order(legs: pa.Table, dropped: dict[str, int]) -> NDArray[np.intp]:
    """Row numbers, by tail and then by actual departure."""
    left = minutes_of(legs["actual_departure"])
    scheduled = minutes_of(legs["departure"])
    reasons = {
        "cancelled": legs["cancelled"].to_numpy(),
        "no tail": pc.is_null(legs["tail"]).to_numpy(),
        "no actual departure": np.isnan(left),
    }
    rows = np.flatnonzero(_sift(dropped, reasons))
    names, name_of_row = distinct(legs["tail"])
    # Alphabetical, so that the order of the files changes nothing.
    tail = np.unique([name or "" for name in names], return_inverse=True)[1][name_of_row]
    origin = distinct(legs["origin"])[1]
    # Of two records of one departure, the one that knows its arrival sorts first and is kept.
    unfinished = pc.is_null(legs["actual_arrival"]).to_numpy()
    rows = rows[np.lexsort([key[rows] for key in (unfinished, origin, scheduled, tail)])]
    repeats = np.logical_and.reduce([np.diff(key[rows], prepend=-1) == 0 for key in (tail, scheduled, origin)])
    rows = rows[_sift(dropped, {"duplicate": repeats})]
    return rows[np.lexsort((left[rows], tail[rows]))]


def _sift(dropped: dict[str, int], reasons: dict[str, NDArray[np.bool_]]) -> NDArray[np.bool_]:
    """The rows to which no reason applies. Each of the others counts under its first."""
    keep = np.ones_like(next(iter(reasons.values())))
    for reason, applies in reasons.items():
        if count := int((keep & applies).sum()):
            dropped[reason] = dropped.get(reason, 0) + count
        keep &= ~applies
    return keep
