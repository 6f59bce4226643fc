"""Hypothesis profiles: `quick` is seeded; `HYPOTHESIS_PROFILE=thorough` tries many new examples on each run."""

import os

from hypothesis import HealthCheck, settings

# The first example may compile the kernels, so nothing is timed.
untimed = settings(deadline=None, suppress_health_check=[HealthCheck.too_slow], database=None)
settings.register_profile("quick", untimed, derandomize=True, max_examples=25)
settings.register_profile("thorough", untimed, derandomize=False, max_examples=500, print_blob=True)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
