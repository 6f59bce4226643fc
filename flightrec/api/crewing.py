"""The crew plan that goes with a flight plan: the one given, or else the pairings as planned."""

import logging
from typing import Any

import pyarrow as pa

from flightrec.formats.crew_plan_reading import read_crew_plan
from flightrec.plan.crews.rosters import list_rosters
from flightrec.plan.crews.tabulating import planned_pairings, tabulate_rosters
from flightrec.plan.decisions import read_decisions
from flightrec.scenario.day import Day

_log = logging.getLogger(__name__)

AS_PLANNED = "No crew plan is given, so each crew is taken to keep those of its planned legs that fly"


def crew_plan_for(day: Day, plan: pa.Table, source: Any) -> pa.Table | None:
    """None if the day has no crews. Validity is not asked."""
    given = None if source is None else read_crew_plan(source, day, plan)
    if day.crews is None:
        return None
    return planned_pairings(day.crews, read_decisions(day, plan)) if given is None else given


def warn_that_crews_are_left_out(day: Day, call: str) -> None:
    if day.crews:
        _log.warning("%s is about aircraft and leaves the crews out: judge a whole plan with `check`", call)


def completed_crew_plan(day: Day, plan: pa.Table, crew_plan: pa.Table) -> pa.Table:
    """A valid crew plan as `recover` would give it."""
    return tabulate_rosters(list_rosters(day, read_decisions(day, plan), crew_plan))
