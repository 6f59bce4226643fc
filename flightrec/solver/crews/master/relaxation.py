"""Column generation for aircraft and crews together. Rows are added wherever its solution leans on their absence."""

import copy
import math
from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import Rows
from flightrec_kernels.crews.pricing import Effort
from flightrec_kernels.duals import least_by_row, multiply

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.favours import Favours
from flightrec.solver.crews.master.pace import Pace
from flightrec.solver.crews.master.pricing import Pricing, Request
from flightrec.solver.crews.master.restricted import Program, Restricted, Whole
from flightrec.solver.crews.master.stepping import stepped
from flightrec.solver.crews.master.ties import LATENESS_UNIT, ByKind, Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.rows import dual_value, valid_duals
from flightrec.solver.support.clock import Stopped
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers


@dataclass
class Tally:
    """What all the relaxations of one search have done."""

    most_iterations: float
    iterations: int = 0
    work: float = 0.0


class CrewRelaxation:
    """`bound` holds for every plan that meets the choices. No array changes in place, so a copy can go its own way."""

    def __init__(self, day: CrewedDay, workers: Workers, tally: Tally, duals: np.ndarray) -> None:
        """It has only the idle columns, and is good only for `under` and `around`. `duals` are the aircraft's own."""
        master = day.component.master
        self.day = day
        self.workers = workers
        self._tally = tally
        self._tuning = tuning = master.parameters.crew_master
        self.unit = master.minute_cost or tuning.cost_units_a_minute * master.cost_unit
        table = day.services.table
        delay_cost = day.instance.legs.delay_cost[table["leg"]] * (table["rating"] != NONE)
        self._lateness_cost = tuning.lateness_share * LATENESS_UNIT * delay_cost
        self.restricted = Restricted.idle(day, Ties.first(day, duals, tuning.first_lateness * self._lateness_cost))
        self.choices = Choices.none(day)
        self.bound = -math.inf
        self.value = math.inf  # the restricted master's, estimated
        self.lagrangian = -math.inf  # of the best columns that were last found
        self.residual = math.inf
        self.iterations = 0  # under these choices
        self.last_work = 0.0  # of an iteration
        self.favours: Favours | None = None  # only a rough one may have any
        self.bonus = 0.0  # what they take off the value
        self._is_rough = False
        self._penalty = 0.0
        self._pace = Pace.first(tuning, self.unit)
        self._is_cold = True  # the convexity rows' duals do not suit the columns
        self._is_cut = False  # at every minute in use
        self._pricing: Pricing | None = None

    def __str__(self) -> str:
        ties = self.restricted.ties
        return (
            f"iteration {self.iterations}, value {self.value + self.bonus:.0f}, "
            f"Lagrangian {self.lagrangian + self.bonus:.0f}, bound {self.bound:.0f}, residual {self.residual:.1f}, "
            f"speed {self._pace.speed:.2f}, {len(ties.periods.cuts)} periods"
        )

    def under(self, choices: Choices, penalty: float | None = None) -> "CrewRelaxation":
        """Goes on from here, with further choices. Cancelling a flight that must fly costs the penalty."""
        narrowed = copy.copy(self)
        narrowed.choices = choices
        narrowed.restricted = self.restricted.under(choices)
        narrowed.iterations = 0
        narrowed._penalty = self._penalty if penalty is None else penalty
        if self.residual < self._tuning.solved_residual:
            narrowed._pace = self._pace.restarted()
        narrowed._pricing = Pricing(self.day, choices, self.workers, self._pricing)
        return narrowed

    def around(self, whole: Whole, choices: Choices) -> "CrewRelaxation":
        """With its duals, but with these choices in place of its own, and from the plan."""
        other = self.parked()
        other.restricted = self.restricted.starting_from(whole)
        other.bound = -math.inf
        other._is_cold = True
        return other.under(choices)

    def slowed(self) -> "CrewRelaxation":
        """A copy whose duals start slowly, since they were learnt under very different choices."""
        other = copy.copy(self)
        other._pace = self._pace.slowed()
        return other

    def roughly(self) -> "CrewRelaxation":
        """A copy that is quicker, and gives no bound."""
        other = copy.copy(self)
        other._is_rough = True
        return other

    def diving(self) -> "CrewRelaxation":
        """A rough copy whose weights keep closer to the rows."""
        other = self.roughly()
        other._pace = self._pace.diving()
        return other

    def exactly(self) -> "CrewRelaxation":
        """A copy of a rough one that gives a bound again."""
        assert not self.favours, "bonuses would make the bound false"
        other = copy.copy(self)
        other._is_rough = False
        other.lagrangian = -math.inf
        return other

    def moved(self, choices: Choices, wider: "CrewRelaxation") -> "CrewRelaxation":
        """With these choices in place of its own, and at the same pace. They are narrower than those of `wider`."""
        other = copy.copy(self)
        other._pricing = wider._pricing
        other = other.under(choices)
        other._pace = self._pace
        other.iterations = self.iterations
        return other

    def parked(self) -> "CrewRelaxation":
        """Without all that grows with the minutes, and so good only for `under` and `around`."""
        parked = copy.copy(self)
        parked._pricing = None
        ties = self.restricted.ties
        parked.restricted = replace(self.restricted, ties=replace(ties, periods=replace(ties.periods)))
        return parked

    def is_converged(self, tolerance: float, residual: float) -> bool:
        gap = abs(self.value - max(self.lagrangian, self.bound))
        is_cut_enough = self._is_cut or self._is_rough
        return self.iterations > 0 and is_cut_enough and self.residual < residual and gap <= tolerance

    def converge(self, most_iterations: int, cutoff: float, residual: float, tolerance: float | None = None) -> None:
        """By default the value need be no closer than that residual makes it."""
        for _ in range(most_iterations):
            self.iterate()
            is_near = self.is_converged(self._pace.gap_for(residual) if tolerance is None else tolerance, residual)
            if self.bound >= cutoff or is_near:
                return

    def cut_closely(self) -> None:
        """Makes a period of each minute in use, so that no path there is more hopeful than the rules."""
        routes = self.restricted.routes
        _, flown = self.day.flown(routes.paths.take(routes.weights > self._tuning.worth_a_cut))
        next_minutes = np.minimum(flown + 1, len(self.day.services.of_moment) - 1)
        self.restricted = self.restricted.cut_at(np.append(flown, next_minutes))

    def iterate(self) -> None:
        """The rows that are called for, then better duals, then the bound that they give and better columns."""
        clock = self.workers.clock
        clock.check()
        if self._tally.iterations >= self._tally.most_iterations:
            raise Stopped
        self._tally.iterations += 1
        work = self._tally.work
        with clock.timing("duals"):
            self._add_rows()
            rows = self._rows()
            in_hand = self._step(rows)
        self.iterations += 1
        self._price(rows, in_hand)
        self.last_work = self._tally.work - work
        self._pace = self._pace.balancing(self.residual, self.value - self.lagrangian)

    @property
    def _relative_gap(self) -> float:
        gap = abs(self.value - self.lagrangian)
        return gap / max(abs(self.value), self.unit) if gap < math.inf else 1.0

    def _add_rows(self) -> None:
        """While the duals are far off, few minutes are worth a cut: each is one more dual to learn."""
        tuning = self._tuning
        count = self._tally.iterations
        if self.iterations % tuning.cut_every == 0:
            least_weight = min(tuning.worth_a_cut + tuning.cut_a_gap * self._relative_gap, tuning.surest_cut)
            is_tidying = self.iterations and self.iterations % tuning.uncut_every == 0
            slight_step = tuning.slight_step * self.unit if is_tidying else None
            self.restricted, self._is_cut = self.restricted.cut(least_weight, slight_step)
        self.restricted = self.restricted.with_broken_rows(tuning, drops_slack=count % tuning.drop_every == 0)

    def _rows(self) -> Rows:
        component = self.day.component
        cover = component.aircraft.space.cover_row
        shortfall = component.master.rows.shortfall.copy()
        shortfall[cover] += self._penalty * self.choices.must_fly[: len(cover)]
        if self.favours:
            shortfall[cover] += self.favours.flying
        return self.restricted.ties.rows(component.master.rows._replace(shortfall=shortfall), self._lateness_cost)

    def _step(self, rows: Rows) -> ByKind:
        """Returns the least reduced cost among each convexity row's columns, before the row's own dual."""
        tuning = self._tuning
        cost, matrix, convexity, weights = self.restricted.program()
        true_cost = cost
        if self.favours:
            cost = cost - self.favours.earned(self.day, self.restricted.routes.paths, self.restricted.paths.paths)
        last = self.restricted.ties.duals
        duals = valid_duals(rows, last.joined())
        if self._is_cold:
            least = least_by_row(cost, matrix, convexity, duals)
            duals += np.where(least < np.inf, least, 0)
            self._is_cold = False
        primal_weights = self._pace.primal_weights(last, self.day.component.master.scale)
        program = Program(cost, matrix, convexity, weights)
        is_free = self.restricted.is_free(self.choices)
        weights, duals, entries = stepped(program, is_free, rows, duals, primal_weights, self._pace.steps)
        reduced, activity = multiply(cost, matrix, weights, duals)
        self.value = dual_value(rows, duals) + dot(reduced, weights)
        if self.favours:
            cover = self.day.component.aircraft.space.cover_row
            self.bonus = dot(true_cost - cost, weights) - dot(self.favours.flying, np.maximum(1 - activity[cover], 0))
        short = np.where(duals >= rows.shortfall, 0, rows.lower - activity)
        self.residual = float(np.maximum(np.maximum(activity - rows.upper, short), 0).sum())
        self.restricted = self.restricted.stepped(weights, duals, tuning.in_use)
        self._tally.work += tuning.overhead + tuning.work_an_entry * self._pace.steps * entries
        return last.like(least_by_row(cost, matrix, convexity, duals) + duals)

    def _price(self, rows: Rows, in_hand: ByKind) -> None:
        assert self._pricing, "a parked relaxation is not iterated"
        tuning = self._tuning
        is_due = not self._is_rough and self.iterations % tuning.thorough_every == 0
        is_thorough = is_due and self._relative_gap < tuning.thorough_gap
        search_work = int(tuning.most_search_work if is_thorough else self._pace.search_work)
        effort = Effort(tuning.tolerance * self.unit, search_work)
        crowding_gap = max(self.value - self.lagrangian, 0) if tuning.wide_gap < self._relative_gap < 1 else 0.0
        priced = self._pricing.price(
            self.restricted, Request(self._to_price(), in_hand, self.favours, effort, crowding_gap)
        )
        of_rows = dual_value(rows, self.restricted.ties.duals.joined())
        if not self._is_rough:
            self.bound = max(self.bound, of_rows + priced.least)
        self.lagrangian = of_rows + priced.value
        self.restricted = priced.restricted
        self._tally.work += priced.work
        if not is_thorough:
            self._pace = self._pace.searching(priced.crews.swept, priced.crews.searched)

    def _to_price(self) -> np.ndarray:
        """Marks aircraft and then crews. A rough relaxation takes those that are split, and the others in turns."""
        tuning = self._tuning
        is_free = np.append(self.choices.free_aircraft, self.choices.free_crews)
        if not self._is_rough or is_free.sum() <= tuning.few_members:
            return is_free
        has_turn = (np.arange(len(is_free)) + self._tally.iterations) % tuning.settled_every == 0
        return is_free & (has_turn | (self.restricted.heaviest_weights() < tuning.settled_weight))
