"""`report.html`: one file that needs no network."""

import base64
import hashlib
import math
from collections.abc import Mapping, Sequence

import pyarrow as pa
from markupsafe import Markup

from flightrec.plan.actions import TracedPlan
from flightrec.plan.actions_record import Action
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import read_decisions
from flightrec.plan.passengers.groups import Group
from flightrec.plan.verdict import Violation
from flightrec.report.chart import chart_data
from flightrec.report.clocks import date_and_time, window_text
from flightrec.report.figures import (
    cost_headline,
    cost_shares,
    crew_headlines,
    expected_headline,
    headlines,
    list_fragile,
    list_risks,
    passenger_headlines,
    tally_roots,
)
from flightrec.report.passengers import list_holds, list_trips
from flightrec.report.templates import read_assets, template
from flightrec.scenario.airborne import IN_THE_AIR
from flightrec.scenario.day import Day

_STYLES = ("page.css", "gantt.css", "crews.css")
# Each uses those before it.
_SCRIPTS = ("clock.js", "rows.js", "crews.js", "details.js", "labels.js", "gantt.js", "controls.js", "passengers.js")
_STATUS_WORDS = {
    "optimal": "Optimal",
    "gap_reached": "Within the gap asked for",
    "time_limit": "Stopped at the time limit",
    "iteration_limit": "Stopped at the iteration limit",
    "interrupted": "Interrupted",
    "checked": "Valid as given, and not compared with other plans",
    "invalid": "Not valid",
}


def render_page(
    day: Day,
    plan: TracedPlan,
    *,
    cost: float,
    costs: Mapping[str, float],
    lower_bound: float,
    gap: float,
    status: str,
    baseline_cost: float | None,
    at_risk: pa.Table | None = None,
    baseline_plan: pa.Table | None = None,
    warnings: Sequence[str] = (),
    title: str | None = None,
    groups: Sequence[Group] = (),
    sequential_cost: float | None = None,
    flights_fixed: bool = False,
    unproven: str | None = None,
    rosters: Rosters | None = None,
    expected_cost: float | None = None,
    fragile: pa.Table | None = None,
    violations: Sequence[Violation] = (),
    assumptions: Sequence[tuple[str, str]] = (),
    forced: Sequence[str] = (),
) -> str:
    """The baseline is what doing nothing comes to. `unproven` is a warning, and `forced` are those of cancellations.

    A plan with `violations` has no causes. They take the place of its actions, and its figures are not shown.
    """
    decisions, causes, actions = plan
    risks = None if at_risk is None else list_risks(day, at_risk)
    weak_spots = None if fragile is None else list_fragile(day, fragile)
    # Where doing nothing has no cost, crews could not be shown to fly it.
    is_flyable = baseline_cost is not None or not day.crews
    baseline = read_decisions(day, baseline_plan) if baseline_plan is not None and is_flyable else None
    chart = chart_data(day, plan, risks or (), rosters or {}, weak_spots or (), violations)
    script = _read(*_SCRIPTS, with_crews=bool(rosters))
    trips, groups_hit = list_trips(day, groups)
    expected = [] if expected_cost is None else [expected_headline(expected_cost, costs)]
    cost_card = cost_headline(day, cost, baseline_cost, sequential_cost)
    if status == "checked":  # doing nothing was not tried
        cost_card = cost_card._replace(notes=[])
    cards = headlines(day, decisions, [cost_card, *expected], baseline)
    # A search with passengers or crews also ends this way when it has done all that it had planned.
    has_ended = (day.passengers or day.crews) and status == "iteration_limit"
    return template("page.html").render(
        title=title,
        window=window_text(day),
        open_flights=len(day.open),
        aircraft=len(day.aircraft),
        status=status,
        status_words="The search has ended" if has_ended else _STATUS_WORDS.get(status, status),
        flights_fixed=flights_fixed,
        unproven=unproven,
        bounded=math.isfinite(gap) and math.isfinite(lower_bound),
        gap=gap,
        lower_bound=lower_bound,
        airborne=[text.removeprefix(IN_THE_AIR) for text in warnings if text.startswith(IN_THE_AIR)],
        forced=forced,
        assumptions=assumptions,
        missed=[action.cause for action in actions if action.kind == "maintenance"],
        headlines=cards,
        passenger_headlines=passenger_headlines(groups) if day.passengers and not violations else [],
        crew_headlines=crew_headlines(rosters, costs) if rosters and not violations else [],
        has_crews=bool(rosters),
        violations=violations,
        trips=trips,
        groups_hit=groups_hit,
        holds=list_holds(day, decisions, causes),
        costs=cost_shares(costs),
        actions=[_shown(day, action) for action in actions],
        replanned=bool(day.announced),
        roots=[] if violations else tally_roots(decisions, causes),
        risks=risks,
        fragile=weak_spots,
        on_time=day.settings.on_time,
        warnings=warnings,
        chart=chart,
        style=Markup(_read(*_STYLES, with_crews=bool(rosters))),
        script=Markup(script),
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _shown(day: Day, action: Action) -> dict[str, str]:
    date, time = date_and_time(day, action.airport, action.time)
    return {"kind": action.kind, "date": date, "time": time, "text": action.action, "cause": action.cause}


def _read(*assets: str, with_crews: bool) -> str:
    return read_assets(*(name for name in assets if with_crews or not name.startswith("crews.")))
