"""The most minutes and cycles that a tail may fly before a maintenance.

Each limit is a resource of the aircraft, which a visit that does the maintenance releases. A route may claim the
maintenance at any stay that is long enough, so it can always claim the first.
"""

from collections import defaultdict

import numpy as np

from flightrec.scenario.day import FOREVER
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.instance.legs import NONE
from flightrec.solver.network.coefficients import Resource


class FlyingLimits(Rule):
    def add_to(self, draft: Draft) -> None:
        layout = draft.layout
        if not layout.maintenance:
            return
        leg = layout.tasks.leg
        cycles = (leg != NONE).astype(np.int64)
        minutes = np.append(self.instance.legs.block, 0)[leg]  # the spare last place answers for NONE
        entries = defaultdict(list)
        for fleet in layout.fleets:
            for entry, visit in fleet.entries():
                for event in visit.events:
                    entries[event].append(entry)
        for event, (aircraft, due) in enumerate(layout.maintenance):
            for limit, use in ((due.flight_minutes, minutes), (due.cycles, cycles)):
                if limit < FOREVER:
                    draft.coefficients.resources.append(Resource(aircraft, limit, use, released_by=entries[event]))
