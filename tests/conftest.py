"""Hypothesis profiles: `quick` is seeded; `HYPOTHESIS_PROFILE=thorough` tries many new examples on each run."""

import os
import signal

import pytest
from hypothesis import HealthCheck, settings

# The first example may compile the kernels, so nothing is timed.
untimed = settings(deadline=None, suppress_health_check=[HealthCheck.too_slow], database=None)
settings.register_profile("quick", untimed, derandomize=True, max_examples=25)
settings.register_profile("thorough", untimed, derandomize=False, max_examples=500, print_blob=True)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def heeding_ctrl_c():
    """A shell starts background jobs with the signal ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)
