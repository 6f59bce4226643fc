"""All of the solver's tuning, each value with its reason.

No value can make a bound untrue or a plan invalid, the tolerances apart.
"""

from dataclasses import dataclass, field

from flightrec.solver.parameters.aircraft import (
    ColumnGeneration,
    Dive,
    FirstOrder,
    FirstPlans,
    Neighbourhoods,
    Pricing,
    Schedule,
    Tolerances,
    Tree,
)
from flightrec.solver.parameters.crews import CrewDive, CrewMaster, CrewPassengers, CrewPricing, CrewSearch
from flightrec.solver.parameters.passengers import Annealing, Bounding, Exact, Joint, Rebooking

__all__ = [
    "DEFAULTS",
    "Annealing",
    "Bounding",
    "ColumnGeneration",
    "CrewDive",
    "CrewMaster",
    "Neighbourhoods",
    "Parameters",
    "Pricing",
    "Rebooking",
]


@dataclass(frozen=True, kw_only=True)
class Parameters:
    tolerances: Tolerances = field(default_factory=Tolerances)
    first_order: FirstOrder = field(default_factory=FirstOrder)
    colgen: ColumnGeneration = field(default_factory=ColumnGeneration)
    pricing: Pricing = field(default_factory=Pricing)
    tree: Tree = field(default_factory=Tree)
    dive: Dive = field(default_factory=Dive)
    neighbourhoods: Neighbourhoods = field(default_factory=Neighbourhoods)
    first_plans: FirstPlans = field(default_factory=FirstPlans)
    schedule: Schedule = field(default_factory=Schedule)
    rebooking: Rebooking = field(default_factory=Rebooking)
    exact: Exact = field(default_factory=Exact)
    bounding: Bounding = field(default_factory=Bounding)
    annealing: Annealing = field(default_factory=Annealing)
    joint: Joint = field(default_factory=Joint)
    crew_pricing: CrewPricing = field(default_factory=CrewPricing)
    crew_search: CrewSearch = field(default_factory=CrewSearch)
    crew_passengers: CrewPassengers = field(default_factory=CrewPassengers)
    crew_dive: CrewDive = field(default_factory=CrewDive)
    crew_master: CrewMaster = field(default_factory=CrewMaster)


DEFAULTS = Parameters()
