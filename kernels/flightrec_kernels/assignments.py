"""Looks up what one aircraft adds to one segment's cost."""

from flightrec_kernels.arrays import Assignments
from flightrec_kernels.compiling import helper


@helper
def assignment_cost(assignments: Assignments, segment: int, aircraft: int) -> float:
    personal = assignments.personal
    cost = assignments.stranger[segment]
    for entry in range(personal.first[segment], personal.first[segment + 1]):
        if personal.row[entry] == aircraft:
            cost = personal.value[entry]
    return assignments.by_kind[assignments.offset[segment] + assignments.kind[aircraft]] + cost
