"""One copy of the annealer's state, which one thread changes."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows
from flightrec_kernels.travel.annealing import arrays
from flightrec_kernels.travel.annealing.arrays import MOST_DRAFTS, NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.epoch import Epoch, run_epoch, seat_trips
from flightrec_kernels.travel.annealing.placing import SPARE_TRIPS
from flightrec_kernels.travel.annealing.proposals import MOVES
from flightrec_kernels.travel.arrays import MOST_LEGS, RIDE, Demand, Trips

from flightrec.solver.joint.annealing.airline import Airline
from flightrec.solver.joint.annealing.boards import Boards
from flightrec.solver.master.rows import shortfall_cost
from flightrec.solver.parameters import Annealing
from flightrec.solver.support.sums import dot
from flightrec.solver.travel.rides import records
from flightrec.solver.travel.trips import make_trips

_ROW_TOLERANCE = 1e-9


class Rotation(NamedTuple):
    aircraft: int
    legs: Sequence[tuple[int, int]]  # a ride and a minute
    is_rough: bool  # legs may be dropped, and wait for a maintenance


class Lane:
    def __init__(
        self, airline: Airline, boards: Boards, demand: Demand, width: int, scale: float, tuning: Annealing
    ) -> None:
        """`width` is the most legs of a rotation, and `scale` what is at stake on a typical flight."""
        planes = airline.planes.copy()
        self.rules = airline.rules._replace(rows=airline.rules.rows.copy())
        stays = np.zeros((len(boards.route), len(planes)), np.int16)
        stays[planes["airport"], np.arange(len(planes))] = 1
        self.rotations = Rotations(
            planes=planes,
            steps=records(len(planes) * width, arrays.STEP).reshape(len(planes), width),
            visits=airline.visits.copy(),
            stays=stays,
            job=airline.job,
            route=boards.route,
            drafts=records(MOST_DRAFTS, arrays.DRAFT),
            wishes=records(MOST_DRAFTS * width, arrays.WISH).reshape(MOST_DRAFTS, width),
            old_steps=records(MOST_DRAFTS * width, arrays.STEP).reshape(MOST_DRAFTS, width),
        )
        cabins = 1 + int(
            np.flatnonzero(np.vstack([planes["seats"], boards.rides["seats"]]).max(axis=0, initial=0)).max(initial=0)
        )
        cabins = max(cabins, 1 + int(demand.bookings["cabin"].max(initial=0)))
        groups = 4 * len(demand.bookings) + len(boards.rides) * cabins + tuning.spare_groups
        self.seating = Seating(
            demand=demand,
            rides=boards.rides.copy(),
            routes=boards.routes,
            entries=boards.entries.copy(),
            patterns=boards.patterns,
            interests=boards.interests,
            claims=boards.claims,
            parties=boards.parties.copy(),
            groups=records(groups, arrays.GROUP),
            undos=records(8 * tuning.spare_groups, arrays.UNDO),
            retimed=records(2 * MOST_DRAFTS * width, arrays.RETIMED),
            waiting=records(tuning.spare_groups, arrays.WAITING),
            hopes=records(tuning.spare_groups, arrays.HOPE),
            opened=np.zeros(tuning.most_opened, np.int32),
            trips=np.zeros((SPARE_TRIPS, MOST_LEGS), np.int32),
            tally=records(1, arrays.TALLY),
            tuning=records(1, arrays.TUNING),
            random=np.ones(1, np.int64),
        )
        self.seating.tally["free_group"] = NONE
        flights = airline.layout.instance.legs.flights
        settings = self.seating.tuning
        settings["cabins"] = cabins
        settings["flights"] = flights
        settings["usual_legs"] = 1 + 1.5 * flights // max(1, len(planes))
        settings["usual_turn"] = (
            np.quantile(self.rules.turns[:: 1 + len(self.rules.turns) // 1000], 0.2) if len(self.rules.turns) else 0
        )
        for name, value in asdict(tuning.moves).items():
            settings[name] = value
        settings["least_bump_gain"] *= scale
        settings["least_polish_gain"] *= scale
        self.counts = np.zeros((len(MOVES), 3), np.int64)
        self._journal = np.empty(tuning.journal)

    def anneal(self, work: int, temperature: float, shares: np.ndarray, seed: int) -> np.ndarray:
        """Gives the journal of what it kept."""
        self.seating.random[0] = seed
        epoch = Epoch(work, temperature, shares, self._journal, self.counts)
        return self._journal[: run_epoch(self.rules, self.rotations, self.seating, epoch)]

    def replay(self, journal: np.ndarray) -> None:
        run_epoch(
            self.rules, self.rotations, self.seating, Epoch(0, 0.0, np.ones(1), journal, np.zeros_like(self.counts))
        )

    def fly(self, rotations: Iterable[Rotation]) -> None:
        """One after another, at any cost. One that cannot be flown leaves its aircraft as it was."""
        journal: list[float] = []
        for aircraft, legs, is_rough in rotations:
            journal += [
                1,
                NONE,
                np.inf,
                aircraft,
                NONE,
                is_rough,
                len(legs),
                *(number for leg in legs for number in leg),
            ]
        self.replay(np.array(journal, float))

    def seat(self, trips: Trips) -> None:
        """In place of all the groups."""
        seating = self.seating
        seating.tally["groups"] = 0
        seating.tally["free_group"] = seating.parties["first_group"] = seating.rides["first_rider"] = NONE
        seating.parties["spent"] = 0
        seating.rides["free"] = seating.rides["seats"]
        seating.entries["open"] = seating.entries["offered"]
        seat_trips(seating, trips)

    def copy_from(self, other: "Lane") -> None:
        for target, source in zip(self._state(other), other._state(other), strict=True):
            target.view(np.uint8, np.ndarray)[...] = source.view(np.uint8, np.ndarray)  # as records it is far slower

    def _state(self, sized_by: "Lane") -> list[np.ndarray]:
        seating = self.seating
        groups = seating.groups[: sized_by.seating.tally["groups"][0]]
        return [
            self.rules.rows,
            *self.rotations[:4],
            seating.rides,
            seating.entries,
            seating.parties,
            groups,
            seating.tally,
        ]

    def flight_cost(self) -> float:
        """Before the operating credit. Infinite if a hard row is broken."""
        planes = self.rotations.planes
        steps = self.rotations.steps
        rows = self.rules.rows
        cost = steps["cost"].sum(where=np.arange(steps.shape[1]) < planes["legs"][:, None])
        cost += self.rules.ends.cost[np.arange(len(planes)), planes["end"]].sum()
        limits = Rows(rows["lower"], rows["upper"], rows["shortfall"])
        return float(cost) + shortfall_cost(limits, rows["activity"], _ROW_TOLERANCE)

    def passenger_cost(self) -> float:
        groups = self._groups()
        return dot(groups["cost"], groups["passengers"] * 1.0)

    def trips(self) -> Trips:
        groups = self._groups()
        groups = groups[groups["passengers"] > 0]
        return make_trips(groups["booking"], groups["passengers"], groups["seats"])

    def plain_rides(self) -> np.ndarray:
        rides = records(len(self.seating.rides), RIDE)
        for field in RIDE.names or ():
            rides[field] = self.seating.rides[field]
        return rides

    def _groups(self) -> np.ndarray:
        return self.seating.groups[: self.seating.tally["groups"][0]]
