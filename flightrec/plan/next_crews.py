"""The crews as they stand at a later moment: the crew plan in force becomes their pairings. Unix minutes."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import pyarrow as pa

from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.departed_crews import Boarded
from flightrec.plan.next_wave import Row, as_rows, as_table
from flightrec.scenario.crews import TYPE_SEPARATOR, Crew
from flightrec.scenario.day import Day
from flightrec.scenario.duties import Duty, Roster, Step
from flightrec.scenario.limits import LARGEST_WHOLE


class NextCrews:
    """`rosters` are those of the plan in force, and `boarded` says what has come of them by the moment."""

    def __init__(self, day: Day, rosters: Rosters, boarded: Boarded, moment: int) -> None:
        self._day = day
        self._rosters = rosters
        self._boarded = boarded
        self._moment = moment

    def pairings(self, listed: pa.Table, ferries: Mapping[str, str], flights: Collection[str]) -> pa.Table:
        """`ferries` has the names among the later `flights` of those that have left. The others are crewed afresh."""
        rows = [row for roster in self._rosters.values() for row in self._legs(roster, ferries)]
        operated = {row["flight"] for row in rows if row["role"] == "operate"}
        planned = {(name, leg.flight) for name, roster in self._rosters.items() for leg in roster.crew.planned}
        for row in as_rows(listed):
            if row["flight"] not in self._day.open:
                rows += [] if (row["crew"], row["flight"]) in planned else [row]
            elif row["role"] != "deadhead" and row["flight"] not in operated:
                rows.append({"flight": row["flight"], "role": "operate"})
        return as_table("pairings", (row for row in rows if row["flight"] in flights))

    def _legs(self, roster: Roster, ferries: Mapping[str, str]) -> Iterator[Row]:
        name = roster.crew.name
        planned = {leg.flight: leg.departure for leg in roster.crew.planned}
        steps = [step for duty in roster.duties for step in duty.steps if step.stage != "later"]
        last_past = next((step for step in reversed(steps) if step.stage == "past"), None)
        for step in steps:
            leg = step.leg
            flight = self._day.flights.get(leg.name)
            told = planned[leg.name] if step.stage == "past" else leg.departure
            if flight and step is last_past:  # so that the ground time that is trusted is the one in force
                told = max(told, leg.arrival - flight.block)
            if (name, leg.name) not in self._boarded.missed:
                yield {
                    "crew": name,
                    "flight": ferries.get(leg.name, leg.name),
                    "role": "operate" if leg.operates else "deadhead",
                    "departure": None if flight and told == flight.departure else told,
                }

    def crews(self, listed: pa.Table) -> pa.Table:
        """What was derived from the pairings is written down, since they change. The zone follows from `airport`."""
        given = {row["crew"]: row for row in as_rows(listed)}
        rows = []
        for name, roster in self._rosters.items():
            crew = roster.crew
            row: dict[str, Any] = given.get(name, {}) | {"crew": name, "base": crew.base, "airport": crew.first_airport}
            row |= {"type": row.get("type") or _rating(crew), "end_airport": crew.end_airport}
            if crew.is_reserve and roster.open_legs:
                row["available_from"] = crew.available_from
            if roster.open_legs and (crew.is_reserve or self._has_only_ferries(roster)):
                row["called"] = row.get("called") or self._day.start
            used = {"flight_minutes_left": self._flown_since(roster), "duty_minutes_left": self._on_duty_since(roster)}
            for column, minutes in used.items():
                if row.get(column) is not None:
                    row[column] = min(max(0, row[column] - minutes), LARGEST_WHOLE)
            row["reported"], row["released"] = self._wait(roster) or crew.waited or (None, None)
            rows.append(row)
        return as_table("crews", rows)

    def _has_only_ferries(self, roster: Roster) -> bool:
        return not any(step.leg.name in self._day.flights for duty in roster.duties for step in duty.steps)

    def _went(self, roster: Roster, step: Step) -> tuple[int, int] | None:
        return self._boarded.times(roster.crew.name, step.leg.name)

    def _flown_since(self, roster: Roster) -> int:
        """A past leg that turns out not to have left is given back, or it would count twice."""
        minutes = 0
        for step in (step for duty in roster.duties for step in duty.steps if step.leg.operates):
            went = self._went(roster, step)
            if step.stage == "open" and went:
                minutes += went[1] - went[0]
            elif step.stage == "past" and not went:
                minutes -= step.leg.arrival - step.leg.departure
        return minutes

    def _begun(self, roster: Roster) -> Iterator[Duty]:
        """The duties for which the crew has reported. None follows one that it has yet to finish."""
        for duty in roster.duties:
            if self._reported(roster, duty) < self._moment:
                yield duty
            if not all(self._went(roster, step) for step in duty.steps):
                return

    def _reported(self, roster: Roster, duty: Duty) -> int:
        """As it was told to, unless its first leg left sooner than that allows."""
        went = self._went(roster, duty.steps[0]) if duty.steps else None
        if went and went[0] < duty.steps[0].leg.departure:
            return min(duty.reported, went[0] - self._day.settings.crew.report)
        return duty.reported

    def _on_duty_since(self, roster: Roster) -> int:
        minutes = 0
        for duty in self._begun(roster):
            released = duty.released
            if duty.steps:
                went = self._went(roster, duty.steps[-1])
                released = went[1] + self._day.settings.crew.release if went else self._moment
            minutes += max(0, min(released, self._moment) - max(self._reported(roster, duty), self._day.start))
        return minutes

    def _wait(self, roster: Roster) -> tuple[int, int | None] | None:
        """The time on duty before the first leg of its latest duty, where the legs alone would not show it."""
        begun = [duty for duty in self._begun(roster) if not duty.steps or duty.steps[0].stage != "later"]
        if not begun or self._has_lost_its_rest(roster, begun):
            return None
        duty = begun[-1]
        if not duty.steps:
            return duty.reported, duty.released
        reported = self._reported(roster, duty)
        went = self._went(roster, duty.steps[0])
        if went is None:
            return reported, None
        return (reported, went[0]) if reported < went[0] - self._day.settings.crew.report else None

    def _has_lost_its_rest(self, roster: Roster, begun: list[Duty]) -> bool:
        """Whether it landed so late that its latest report began no duty."""
        *earlier, latest = begun
        if not earlier or not (steps := earlier[-1].steps):
            return False
        went = self._went(roster, steps[-1])
        if went is None or went[1] <= steps[-1].leg.arrival:
            return False
        rules = self._day.settings.crew
        before = Roster(self._day, roster.crew)
        before.airport = steps[-1].leg.destination
        before.wait(earlier[-1].reported, went[1] + rules.release)
        return before.rest_lacking(latest.reported + rules.report) > 0


def _rating(crew: Crew) -> str:
    return TYPE_SEPARATOR.join(sorted(crew.types))
