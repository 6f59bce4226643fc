"""What a solve returns."""

from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from flightrec.api.solved import Solved
from flightrec.api.summary import summarise


@dataclass(frozen=True, kw_only=True)
class Result(Solved):
    """A checked plan, its cost, and a bound that no valid plan can beat.

    Attributes:
        scenario: The scenario that was solved.
        plan: A row for each open flight and each ferry: `flight`, `status` ("flown", "cancelled" or "ferry"), `tail`,
            `origin`, `destination`, `departure` and `arrival` in UTC, `delay` in minutes, and `planned_tail`.
        cost: The plan's cost, as `check` counts it. That of a robust plan has its "risk" in it.
        costs: That cost by kind, such as "delay" or "cancel".
        lower_bound: No valid plan costs less, whatever the status. From `rebook`, none with these flights.
        gap: `(cost - lower_bound) / cost`, or 0 where the two meet. Where savings in operating cost make either
            negative, the divisor is the larger of their sizes, and the gap can reach 2.
        status: "optimal" if `gap` is at most 1e-4. Otherwise "gap_reached", "time_limit", "iteration_limit" or
            "interrupted". With passengers or crews, "iteration_limit" also ends a search that has done all it can.
        turns: The turn times that the plan rests on, in the form of a scenario's `turns`.
        baseline_cost: The cost of leaving every aircraft on its own rotation, or None where that breaks a rule.
        shadow_prices: For each limit that binds, what one more unit would save the root LP, as `root_lp_price`.
        seconds: The time taken by each phase, and the "total".
        iterations: The most rounds of pricing in any independent part of the day.
        turn_fallbacks: How many different "airports" and "types" the turn model had not seen. Empty if no turn was
            predicted.
        passenger_plan: A row for each leg of each group of passengers, and one for each stranded group: `itinerary`,
            `group`, `passengers`, `flight`, `cabin`, `status` ("booked", "rebooked" or "stranded"), `origin`,
            `destination`, `departure`, `arrival`, and the group's `delay` at its destination. Empty unless the scenario
            rebooks passengers.
        crew_plan: A row for each open leg of each crew: `crew`, `flight`, `role` ("operate" or "deadhead"), `tail`,
            `origin`, `destination`, `departure`, `arrival`, the number of the crew's `duty` and its `report`, the
            `duty_limit` in minutes from that report to the leg's arrival, and the `minutes_left` of it. Empty unless
            the scenario has crews.
        sequential_cost: The cost of deciding the aircraft first, and crews and passengers afterwards, or None if not
            tried.
    """

    def summary(self) -> dict[str, Any]:
        """The headline figures.

        Returns:
            Plain values, as `summary.json` holds them, but for its list of `files`.
        """
        return summarise(self)

    def write(
        self, folder: str | PathLike[str], *, format: Literal["csv", "parquet", "xlsx"] = "csv", report: bool = True
    ) -> None:
        """Write the plan and all that goes with it. A failure leaves earlier results whole.

        Args:
            folder: Where to write. It is made if need be, and an earlier result in it is replaced.
            format: `plan.csv` is always written; another format adds `plan.parquet` or `plan.xlsx`. Passengers and
                crews each get a Parquet file too, or a sheet.
            report: Whether to write `report.html`, and the handout as `handout.xlsx` and `handout.html`.

        Raises:
            InputError: `format` is unknown, or the folder cannot be written, holds a scenario, or holds a result of a
                newer format.
        """
        from flightrec.api.output import write_result

        write_result(self, folder, format=format, report=report)
