"""The part of a turn model that predicts: its features, its trees, and the rules that keep it cautious."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from flightrec.turns.features import Encoded, Features
from flightrec.turns.forest import Forest
from flightrec.turns.shape import Shape, outcomes, plain_shape

CONFIDENCES = (50, 80, 90)
MEAN = "mean"  # names the one forest of a model that learnt no quantiles


def whole_quantiles(estimates: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
    """By [departure, confidence]. Quantiles that are learnt apart can cross, so each is raised to those below it."""
    return np.rint(np.maximum.accumulate(np.maximum(np.column_stack(estimates), 1), axis=1))


@dataclass(frozen=True)
class Predictor:
    features: Features
    trees: Mapping[str, str] = field(repr=False)  # LightGBM's text, by confidence or as MEAN
    offsets: Mapping[str, float]  # by confidence: minutes that bring the share of turns met to that figure
    margins: Mapping[str, int]  # minutes added for "airports" and "types" that were not learnt
    shape: Shape | None = field(default=None, repr=False)  # a model of format 1 has none
    _forests: dict[str, Forest] = field(default_factory=dict, init=False, compare=False, repr=False)

    def minutes(self, departures: Encoded, confidence: int) -> NDArray[np.int32]:
        levels = [self.estimate(departures.matrix, level) for level in CONFIDENCES if level <= confidence]
        return self._with_margins(whole_quantiles(levels)[:, -1].astype(np.int32), departures)

    def distributions(self, departures: Encoded) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The turns by [departure, confidence], and the equally likely ones by [departure, outcome]."""
        quantiles = whole_quantiles([self.estimate(departures.matrix, level) for level in CONFIDENCES])
        every = outcomes(quantiles, self.shape or plain_shape())
        return self._with_margins(quantiles.astype(np.int32), departures), self._with_margins(every, departures)

    def _with_margins(self, minutes: NDArray[np.int32], departures: Encoded) -> NDArray[np.int32]:
        for kind, rows in departures.unseen.items():
            minutes[rows] += self.margins[kind]
        return minutes

    def estimate(self, matrix: NDArray[np.float64], confidence: int) -> NDArray[np.float64]:
        name = MEAN if MEAN in self.trees else str(confidence)
        if name not in self._forests:
            self._forests[name] = Forest(self.trees[name], self.features.sizes)
        return self._forests[name].predict(matrix) + self.offsets[str(confidence)]
