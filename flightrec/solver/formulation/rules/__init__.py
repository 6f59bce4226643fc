"""A file for each rule that ties aircraft together or limits a whole route. See CONTRIBUTING.md."""

from flightrec.solver.formulation.rules.airport_limits import AirportLimits
from flightrec.solver.formulation.rules.balance import Balance, BaseTypeBalance, FamilyBalance
from flightrec.solver.formulation.rules.cover import Cover
from flightrec.solver.formulation.rules.ferry_counts import FerryCounts
from flightrec.solver.formulation.rules.flying_limits import FlyingLimits
from flightrec.solver.formulation.rules.maintenance import MaintenanceDue
from flightrec.solver.formulation.rules.one_route import OneRoute
from flightrec.solver.formulation.rules.parking_limits import ParkingLimits
from flightrec.solver.formulation.rules.side_constraints import SideConstraints
from flightrec.solver.formulation.rules.swap_cap import SwapCap

# In the order of their rows, which users see in `Pricer.rows`: a new rule goes last.
RULES = (
    OneRoute,
    Cover,
    SwapCap,
    FerryCounts,
    AirportLimits,
    MaintenanceDue,
    SideConstraints,
    Balance,
    ParkingLimits,
    FlyingLimits,
    BaseTypeBalance,
    FamilyBalance,
)
