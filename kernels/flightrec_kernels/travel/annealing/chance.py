"""Random numbers from a state of one's own: Marsaglia's 32-bit xorshift, which is seeded anew for each epoch."""

import numpy as np

from flightrec_kernels.compiling import helper

_STATES = 2**32


@helper
def uniform(random: np.ndarray) -> float:
    """Above 0 and below 1."""
    state = random[0]
    state ^= (state << 13) % _STATES
    state ^= state >> 17
    state ^= (state << 5) % _STATES
    random[0] = state
    return state / _STATES


@helper
def below(random: np.ndarray, count: int) -> int:
    return int(uniform(random) * count)


@helper
def exponential(random: np.ndarray, mean: float) -> float:
    return -mean * np.log(uniform(random))
