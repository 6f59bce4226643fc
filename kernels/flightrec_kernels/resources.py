"""Whether a route keeps within its aircraft's resources."""

import numpy as np

from flightrec_kernels.arrays import NO_LEG, Resources, Segments
from flightrec_kernels.compiling import helper

RELEASED = np.iinfo(np.int64).max  # what is left of a resource that limits nothing any more


@helper
def has_resources(resources: Resources, aircraft: int) -> bool:
    return resources.first[aircraft] < resources.first[aircraft + 1]


@helper
def spend(resources: Resources, resource: int, left: int, task: int) -> int:
    """What is left after the task; negative if that is too much."""
    for entry in range(resources.first_release[resource], resources.first_release[resource + 1]):
        if resources.release_task[entry] == task:
            return RELEASED
    return left if left == RELEASED else left - resources.use[resources.measure[resource], task]


@helper
def keeps_resources(resources: Resources, segments: Segments, aircraft: int, copies: np.ndarray, count: int) -> bool:
    """For the first `count` copies, or those before `NO_LEG`."""
    for resource in range(resources.first[aircraft], resources.first[aircraft + 1]):
        left = resources.limit[resource]
        for step in range(count):
            if copies[step] == NO_LEG:
                break
            left = spend(resources, resource, left, segments.task[segments.of_copy[copies[step]]])
            if left < 0:
                return False
    return True
