"""What every node and heuristic of one search shares."""

from dataclasses import dataclass

from flightrec.solver.colgen.highs import MasterLP
from flightrec.solver.colgen.incumbent import Incumbent
from flightrec.solver.master.columns import Paths
from flightrec.solver.master.problem import MasterProblem


@dataclass(frozen=True)
class SearchState:
    master: MasterProblem
    incumbent: Incumbent
    lp: MasterLP
    idle_paths: Paths
