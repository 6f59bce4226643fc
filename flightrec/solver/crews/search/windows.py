"""Choices that leave out what the relaxation's weights are far from. They make pricing quick, and the bound void."""

import logging
from dataclasses import replace

import numpy as np

from flightrec.solver.crews.master.choices import Choices, tail_bits
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.parameters import CrewDive

_log = logging.getLogger(__name__)


def near_weights(relaxation: CrewRelaxation, choices: Choices, tuning: CrewDive) -> Choices:
    """A flight that flies leaves little later than it does now, and crews count only on the aircraft that it has."""
    day = relaxation.day
    legs = day.instance.legs
    routes = relaxation.restricted.routes
    route, moment = day.flown(routes.paths)
    leg = day.services.legs(moment)
    weight = routes.weights[route]
    is_flown = np.bincount(leg, weight, len(legs.names)) > tuning.surely_flown
    is_flown[legs.flights :] = False
    is_used = weight > tuning.least_weight
    latest = legs.earliest.copy()
    np.maximum.at(latest, leg[is_used], day.services.minutes(moment[is_used]))
    tails = np.zeros(len(latest), np.int64)
    np.bitwise_or.at(tails, leg[is_used], tail_bits(day.aircraft_of(routes.paths)[route[is_used]]))
    return replace(
        choices,
        latest=np.where(is_flown, np.minimum(choices.latest, latest + tuning.margin), choices.latest),
        likely_tails=np.where(is_flown, tails, choices.likely_tails),
    )


def solved_roughly(start: CrewRelaxation, share: float, tuning: CrewDive) -> CrewRelaxation:
    """Well enough for a dive, within windows that follow the weights, and in that share of the time that is left."""
    residual = tuning.rough_residual * start.day.instance.legs.flights
    relaxation = start.roughly()
    with start.workers.clock.for_share(share):
        for count in range(tuning.rough_iterations):
            if count % tuning.rough_window_every == 0:
                choices = replace(
                    near_weights(relaxation, start.choices, tuning), likely_tails=start.choices.likely_tails
                )
                relaxation = relaxation.moved(choices, start)
            relaxation.iterate()
            if relaxation.is_converged(tuning.rough_gap * abs(relaxation.value), residual):
                break
    _log.debug("roughly: %s", relaxation)
    return relaxation.moved(start.choices, start)
