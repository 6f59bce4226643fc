"""The stage of a joint run that raises the bound."""

import numpy as np

from flightrec.solver.joint.bound.search import BoundSearch
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.network.size import arcs_a_copy, size_error
from flightrec.solver.runs.limits import Limits


def can_tighten(incumbent: JointIncumbent) -> bool:
    """Whether there is a gap that `tighten` may narrow. It takes next to no time."""
    if incumbent.best is None or incumbent.is_proven:
        return False
    instance = incumbent.instance
    day = instance.day
    tuning = incumbent.parameters.bounding
    minutes = np.maximum(instance.legs.latest - instance.legs.earliest + 1, 0)
    copies = sum(int(minutes[legs].sum()) for legs in instance.turns.legs.values())
    return (
        bool(day.open)
        and len(incumbent.travel.bookings) <= tuning.most_bookings
        and copies <= min(tuning.most_copies, tuning.most_arcs / arcs_a_copy(instance))
        and not size_error(instance)
    )


def tighten(incumbent: JointIncumbent, limits: Limits) -> None:
    """Raises the bound and offers plans, until there is a proof or no more gain, or time or iterations run out."""
    if incumbent.best is None or limits.iterations < 1:
        return
    with incumbent.workers.clock.until_stopped():
        BoundSearch(incumbent, incumbent.best).run(incumbent, limits.iterations)
