"""The shape of a turn's distribution, around the three quantiles that the trees predict.

A distribution is 100 equally likely turns, the shortest first. The quantiles cut it into four bands, and the shape says
where in its band each of the hundred lies: 0 is the band's lower end, and 1 its upper. The last band has no upper end,
and its unit is the root of the distance from the median to the 90% quantile: long turns vary less than in proportion.
"""

import numpy as np
from numpy.typing import NDArray

OUTCOMES = 100
_OUTCOMES_BY_BAND = (50, 30, 10, 10)
_BAND = np.repeat(np.arange(len(_OUTCOMES_BY_BAND)), _OUTCOMES_BY_BAND)
_FEWEST_IN_A_BAND = 10  # turns, for its shape to be learnt
_FURTHEST = 100  # in the last band

Shape = tuple[float, ...]


def _middles(count: int) -> NDArray[np.float64]:
    return (np.arange(count) + 0.5) / count


def plain_shape() -> Shape:
    """For a model that learnt none. Short turns thin out towards half the median, and long ones exponentially."""
    short, usual, slow, long = map(_middles, _OUTCOMES_BY_BAND)
    return tuple(np.concatenate([(1 + np.sqrt(short)) / 2, usual, slow, -4 * np.log(1 - long)]).round(4).tolist())


def is_shape(shape: Shape) -> bool:
    places = np.array(shape)
    if len(places) != OUTCOMES:
        return False
    within = (places >= 0) & (places <= np.where(_BAND[-1] > _BAND, 1, _FURTHEST))
    return bool(within.all() and (np.diff(_BAND + places) >= 0).all())


def _bands(quantiles: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each band's lower end and width, by [departure, band]. `quantiles` is by [departure, confidence], ascending."""
    lower = np.column_stack([np.zeros(len(quantiles)), quantiles])
    return lower, np.column_stack([np.diff(lower), np.sqrt(quantiles[:, -1] - quantiles[:, 0])])


def learn_shape(quantiles: NDArray[np.float64], minutes: NDArray[np.float64], weights: NDArray[np.float64]) -> Shape:
    """From turns that the trees were not trained on."""
    lower, width = _bands(quantiles)
    band_of_turn = (minutes[:, None] > quantiles).sum(axis=1)
    shape = np.array(plain_shape())
    for band, count in enumerate(_OUTCOMES_BY_BAND):
        own = np.flatnonzero((band_of_turn == band) & (width[:, band] > 0))
        if len(own) >= _FEWEST_IN_A_BAND:
            places = (minutes[own] - lower[own, band]) / width[own, band]
            shape[band == _BAND] = np.quantile(places, _middles(count), weights=weights[own], method="inverted_cdf")
    return tuple(np.minimum(shape, _FURTHEST).round(4).tolist())


def outcomes(quantiles: NDArray[np.float64], shape: Shape) -> NDArray[np.int32]:
    """Whole minutes, by [departure, outcome]."""
    lower, width = _bands(quantiles)
    return np.rint(lower[:, _BAND] + width[:, _BAND] * np.array(shape)).astype(np.int32)
