"""Each maintenance is done by a visit, or its row falls short at the penalty. The network has the visits."""

import numpy as np

from flightrec.scenario.day import Maintenance
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.master.rows import Branching, DualRole, Label, RowKind


class MaintenanceDue(Rule, RowKind):
    dual_role = DualRole.PENALTY
    branching = Branching.LAST_UNIT

    def label(self, subject: tuple[str, Maintenance]) -> Label:
        tail, event = subject
        return Label("maintenance", tail, event.airport, event.start)

    def add_to(self, draft: Draft) -> None:
        layout = draft.layout
        penalty = self.instance.day.settings.costs.maintenance
        due = [(layout.planes[aircraft].tail, event) for aircraft, event in layout.maintenance]
        # A window too short for two visits can be priced at its penalty from the start, which saves a long climb.
        first_dual = [penalty if event.end - event.start <= 2 * event.minutes else 0 for _, event in due]
        # A visit does all that its stay can, so two stays may both have to count an event that has company.
        upper = np.ones(len(due))
        shared = (visit.events for fleet in layout.fleets for visit in fleet.visits if len(visit.events) > 1)
        upper[[event for events in shared for event in events]] = np.inf
        rows = draft.book.add(self, due, lower=1, upper=upper, shortfall=penalty, first_dual=first_dual)
        for fleet in layout.fleets:
            for entry, visit in fleet.entries():
                draft.coefficients.windows.add(entry, rows[list(visit.events)])
