"""Private: why a plan changes what it changes, worked out from the plan alone."""

from flightrec.plan.causes.reasons import Change
from flightrec.plan.causes.trace import Cause, find_causes, sentences
from flightrec.plan.causes.travellers import Travellers, waits_text

__all__ = ["Cause", "Change", "Travellers", "find_causes", "sentences", "waits_text"]
