"""What a rule is to the solver."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from flightrec.solver.instance.instance import Instance
from flightrec.solver.master.rows import RowBook
from flightrec.solver.master.subproblem import Subproblem
from flightrec.solver.network.coefficients import Coefficients
from flightrec.solver.network.tasks import Layout


@dataclass(frozen=True)
class Draft:
    """One component's master problem, while the rules add to it."""

    layout: Layout
    coefficients: Coefficients
    book: RowBook = field(default_factory=RowBook)
    subproblems: list[Subproblem] = field(default_factory=list)  # besides the aircraft


class Rule(ABC):
    """Made once for a day. A rule with rows is their `RowKind` too, so that one class says everything about them."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def ties(self) -> Iterable[Sequence[int]]:
        """Groups of types, as places in `instance.types`, that share a row and so must be in one component."""
        return ()

    def stands(self) -> Iterable[str]:
        """The airports where it must know whether a leg is its aircraft's first: `layout.tasks.from_stand` says so."""
        return ()

    @abstractmethod
    def add_to(self, draft: Draft) -> None:
        """Adds what concerns this component. Several components may be drafted at once, on threads."""
