"""A turn model's spread, replaced by one that can be reckoned with by hand."""

import numpy as np


def use_spread(patch, *minutes):
    """Each of these is equally likely to be added to every turn."""
    outcomes = np.sort(np.resize(np.array(minutes, np.int32), 100))
    patch.setattr("flightrec.turns.predict.predict_spreads", lambda _, asked: np.tile(outcomes, (len(asked), 1)))
