"""By how much a plan may miss a side constraint. It is part of the model, for the checker and the solver alike."""

from flightrec.scenario.day import SideConstraint

# Enough for a third or a seventh that was written with seven digits. It is no round decimal, so that no total in
# decimals lies on the very edge, where the order of a sum would decide.
_OF_THE_SMALLEST = 2**-17
_OF_THE_SUM = 2**-40  # what floating point can lose, where the coefficients are many orders apart


def tolerance_of(constraint: SideConstraint) -> float:
    """In proportion to the coefficients, so that the same plans are valid in any unit."""
    sizes = [abs(term.coefficient) for term in constraint.terms if term.coefficient]
    return max(_OF_THE_SMALLEST * min(sizes, default=0.0), _OF_THE_SUM * sum(sizes))


def limits_with_tolerance(constraint: SideConstraint) -> tuple[float, float]:
    """The least and the most that a valid plan's total may be."""
    tolerance = tolerance_of(constraint)
    return constraint.at_least - tolerance, constraint.at_most + tolerance
