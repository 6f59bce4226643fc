"""The part of a turn model that predicts: its features, its trees, and the rules that keep it cautious."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from flightrec.turns.features import Encoded, Features
from flightrec.turns.forest import Forest

CONFIDENCES = (50, 80, 90)
MEAN = "mean"  # names the one forest of a model that learnt no quantiles


@dataclass(frozen=True)
class Predictor:
    features: Features
    trees: Mapping[str, str] = field(repr=False)  # LightGBM's text, by confidence or as MEAN
    offsets: Mapping[str, float]  # by confidence: minutes that bring the share of turns met to that figure
    margins: Mapping[str, int]  # minutes added for "airports" and "types" that were not learnt
    _forests: dict[str, Forest] = field(default_factory=dict, init=False, compare=False, repr=False)

    def minutes(self, departures: Encoded, confidence: int) -> NDArray[np.int32]:
        # Quantiles that are learnt apart can cross, so each is raised to those below it.
        levels = [self.estimate(departures.matrix, level) for level in CONFIDENCES if level <= confidence]
        minutes = np.rint(np.maximum(np.max(levels, axis=0), 1)).astype(np.int32)
        for kind, rows in departures.unseen.items():
            minutes[rows] += self.margins[kind]
        return minutes

    def estimate(self, matrix: NDArray[np.float64], confidence: int) -> NDArray[np.float64]:
        name = MEAN if MEAN in self.trees else str(confidence)
        if name not in self._forests:
            self._forests[name] = Forest(self.trees[name], self.features.sizes)
        return self._forests[name].predict(matrix) + self.offsets[str(confidence)]
