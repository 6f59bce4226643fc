"""At the end, each airport has as many aircraft of each type as are meant to end there, or is charged for the lack."""

from collections import Counter, defaultdict

import numpy as np

from flightrec.scenario.day import Aircraft
from flightrec.solver.formulation.rule import Draft, Rule
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.rows import Branching, Label, RowKind
from flightrec.solver.network.fleets import Fleet


class Balance(Rule, RowKind):
    is_elastic = True  # a branch gives it an upper limit, which the aircraft that stay put may exceed
    branching = Branching.LAST_UNIT
    shadow_price_order = 3
    name = "balance"

    @property
    def cost(self) -> float:
        return self.instance.day.settings.costs.imbalance

    def kind_of(self, plane: Aircraft) -> str:
        return plane.type

    def label(self, subject: tuple[str, str]) -> Label:
        return Label(self.name, *subject)

    def ties(self) -> list[list[int]]:
        types = defaultdict(set)
        for plane in self.instance.day.aircraft.values() if self.cost else ():
            types[self.kind_of(plane)].add(plane.type)
        return [list(map(self.instance.types.index, sorted(alike))) for alike in types.values()]

    def add_to(self, draft: Draft) -> None:
        if not self.cost:
            return
        layout = draft.layout
        by_kind: dict[str, list[Fleet]] = defaultdict(list)
        for fleet in layout.fleets:
            by_kind[self.kind_of(fleet.planes[0])].append(fleet)
        end_row = np.full((len(layout.planes), len(layout.places) + 1), NONE, np.int32)
        for kind, fleets in by_kind.items():
            needed = Counter(plane.end_airport for fleet in fleets for plane in fleet.planes)
            subjects = [(kind, airport) for airport in needed]
            rows = draft.book.add(self, subjects, lower=list(needed.values()), shortfall=self.cost)
            airport, node = np.nonzero(layout.ends_at(list(needed)))
            for fleet in fleets:
                end_row[fleet.aircraft.start : fleet.aircraft.stop, node] = rows[airport]
        draft.coefficients.end_rows.append(end_row)


class BaseTypeBalance(Balance):
    name = "base_type_balance"

    @property
    def cost(self) -> float:
        return self.instance.day.settings.costs.base_type_imbalance

    def kind_of(self, plane: Aircraft) -> str:
        return plane.base_type or plane.type


class FamilyBalance(Balance):
    name = "family_balance"

    @property
    def cost(self) -> float:
        return self.instance.day.settings.costs.family_imbalance

    def kind_of(self, plane: Aircraft) -> str:
        return plane.family or plane.type
