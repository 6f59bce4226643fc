"""Private: why a plan changes what it changes, worked out from the plan alone."""

from flightrec.plan.causes.reasons import Change
from flightrec.plan.causes.trace import Cause, find_causes, sentences

__all__ = ["Cause", "Change", "find_causes", "sentences"]
