"""Private: from a scenario to a proven plan. The rest of the package uses only the names here."""

from flightrec.solver.export import write_program
from flightrec.solver.formulation.labels import shadow_prices
from flightrec.solver.runs.capped import CappedSolves, with_capped_solves
from flightrec.solver.runs.external_master import ExternalMaster
from flightrec.solver.runs.limits import Limits, Report
from flightrec.solver.runs.outcome import Outcome
from flightrec.solver.runs.rebooking import RebookingOutcome, rebook_plan
from flightrec.solver.runs.solve import solve
from flightrec.solver.runs.warming import warm_up, warm_up_annealing, warm_up_bound, warm_up_crews, warm_up_rebooking

__all__ = [
    "CappedSolves",
    "ExternalMaster",
    "Limits",
    "Outcome",
    "RebookingOutcome",
    "Report",
    "rebook_plan",
    "shadow_prices",
    "solve",
    "warm_up",
    "warm_up_annealing",
    "warm_up_bound",
    "warm_up_crews",
    "warm_up_rebooking",
    "with_capped_solves",
    "write_program",
]
