"""What a solve returns."""

from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from flightrec.api.solved import Solved
from flightrec.api.summary import summarise


@dataclass(frozen=True, kw_only=True)
class Result(Solved):
    """A checked plan, its cost, and a bound that no valid plan can beat.

    `plan` has a row for each open flight and each ferry, and `turns` holds the turn times that it rests on.
    `baseline_cost` is the cost of leaving every aircraft on its own rotation, or None where that breaks a rule.
    """

    def summary(self) -> dict[str, Any]:
        """The headline figures, as `summary.json` holds them."""
        return summarise(self)

    def write(
        self, folder: str | PathLike[str], *, format: Literal["csv", "parquet", "xlsx"] = "csv", report: bool = True
    ) -> None:
        """Writes the plan and all that goes with it. A failure leaves earlier results whole.

        `plan.csv` is always written; another `format` adds `plan.parquet` or `plan.xlsx`.
        """
        from flightrec.api.output import write_result

        write_result(self, folder, format=format, report=report)
