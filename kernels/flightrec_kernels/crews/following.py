"""Follows given paths, minute for minute: how much of each is legal, and what it costs."""

import numpy as np

from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.compiling import brief_kernel, helper, subroutine
from flightrec_kernels.crews.arrays import DEADHEAD, NONE, SHORT, STEP, Roster, Rules
from flightrec_kernels.crews.duties import (
    connection_time,
    duty_at_start,
    end_cost,
    first_free,
    first_rested,
    has_notice,
    is_augmented,
    is_within_limits,
    leg_cost,
    may_end,
    new_duty,
    planned_place,
    with_leg,
)


@brief_kernel
def follow_paths(rules: Rules, roster: Roster, crews: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Cuts each path, in place, to its longest legal beginning, and flags its short connections. Returns the costs.

    Whether a short connection is on one aircraft is left to the caller.
    """
    cost = np.empty(len(crews))
    no_leeway = np.zeros(steps.shape[1], np.int32)
    for path in range(len(crews)):
        for step in range(legal_steps(rules, roster, crews[path], steps[path], no_leeway), steps.shape[1]):
            steps[path, step] = NO_LEG
        cost[path] = path_cost(rules, roster, crews[path], steps[path])
    return cost


@subroutine
def legal_steps(rules: Rules, roster: Roster, number: int, steps: np.ndarray, leeway: np.ndarray) -> int:
    """How many the crew can take and then end. A duty counts from `leeway` minutes after its first step's report."""
    crew = roster.crews[number]
    duty = duty_at_start(crew)
    airport = crew["airport"]
    previous = crew["previous"]
    legal = 0
    for step in range(len(steps)):
        if steps[step] == NO_LEG:
            break
        moment = steps[step] // STEP
        operates = steps[step] & DEADHEAD == 0
        service = roster.services[roster.service_of[moment]]
        departure = service["earliest"] + moment - service["first_moment"]
        place = planned_place(roster, crew, service["leg"])
        steps[step] &= ~SHORT
        if departure >= first_rested(rules, duty.report, duty.released, airport == crew["base"]):
            earliest = crew["earliest_report"] + rules.report
            duty = new_duty(rules, crew, duty, departure + leeway[step])
        elif previous == NONE:
            earliest = duty.report + rules.report
        else:
            earliest = duty.released - rules.release
            if departure < earliest + connection_time(rules, roster, place, previous):
                steps[step] |= SHORT
        duty = with_leg(rules, duty, departure, service["block"], operates)
        may_board = roster.is_rated[number, service["rating"]] if operates else service["takes_deadheads"] != 0
        if not (
            may_board
            and has_notice(roster, service, place, departure, operates)
            and service["origin"] == airport
            and earliest <= departure == first_free(roster, crew, departure, service["block"])
            and duty.released <= crew["latest_release"]
            and is_within_limits(rules, crew, duty, operates, is_augmented(roster, place))
        ):
            break
        airport = service["destination"]
        previous = service["leg"]
        rested = first_rested(rules, duty.report, duty.released, airport == crew["base"])
        if may_end(rules, roster, crew, duty, previous, (rested, rested)):
            legal = step + 1
    return legal


@helper
def path_cost(rules: Rules, roster: Roster, number: int, steps: np.ndarray) -> float:
    crew = roster.crews[number]
    airport = crew["airport"]
    cost = 0.0 if steps[0] == NO_LEG else crew["call_out_cost"]
    for step in steps:
        if step != NO_LEG:
            service = roster.services[roster.service_of[step // STEP]]
            cost += leg_cost(rules, roster, service, planned_place(roster, crew, service["leg"]), step & DEADHEAD == 0)
            airport = service["destination"]
    return cost + end_cost(rules, crew, airport)
