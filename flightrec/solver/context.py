"""What every step of one part's search shares."""

from dataclasses import dataclass

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes

from flightrec.solver.incumbent import Incumbent
from flightrec.solver.master import Master
from flightrec.solver.part import Part
from flightrec.solver.workers import Stopped, Workers


@dataclass
class Context:
    part: Part
    workers: Workers
    incumbent: Incumbent
    master: Master
    empty_routes: Routes
    promising: np.ndarray  # by copy: the few that quick pricing looks at
    most_rounds: float
    rounds: int = 0

    def count_round(self) -> None:
        self.workers.check()
        if self.rounds >= self.most_rounds:
            raise Stopped
        self.rounds += 1

    def note(self, routes: Routes) -> bool:
        """Marks the routes' copies as promising, and says whether any was not yet."""
        copies = routes.legs[routes.legs != NO_LEG]
        news = not self.promising[copies].all()
        self.promising[copies] = True
        return news
