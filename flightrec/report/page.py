"""`report.html`: one file that needs no network."""

import base64
import hashlib
import math
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files

import jinja2
import pyarrow as pa
from markupsafe import Markup

from flightrec.plan.actions import TracedPlan
from flightrec.plan.actions_record import Action
from flightrec.plan.crews.rosters import Rosters
from flightrec.plan.decisions import read_decisions
from flightrec.plan.passengers.groups import Group
from flightrec.report.chart import chart_data
from flightrec.report.clocks import date_and_time, window_text
from flightrec.report.figures import (
    cost_headline,
    cost_shares,
    crew_headlines,
    expected_headline,
    figure,
    headlines,
    list_fragile,
    list_risks,
    passenger_headlines,
    percent,
    tally_roots,
)
from flightrec.report.passengers import list_holds, list_trips
from flightrec.scenario.day import Day

_STYLES = ("page.css", "gantt.css", "crews.css")
# Each uses those before it.
_SCRIPTS = ("clock.js", "rows.js", "crews.js", "details.js", "gantt.js", "controls.js", "passengers.js")
_STATUS_WORDS = {
    "optimal": "Optimal",
    "gap_reached": "Within the gap asked for",
    "time_limit": "Stopped at the time limit",
    "iteration_limit": "Stopped at the iteration limit",
    "interrupted": "Interrupted",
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
) -> str:
    """The page for a valid plan. The baseline is what doing nothing comes to. `unproven` is a warning."""
    decisions, causes, actions = plan
    risks = None if at_risk is None else list_risks(day, at_risk)
    weak_spots = None if fragile is None else list_fragile(day, fragile)
    # Where doing nothing has no cost, crews could not be shown to fly it.
    is_flyable = baseline_cost is not None or not day.crews
    baseline = read_decisions(day, baseline_plan) if baseline_plan is not None and is_flyable else None
    chart = chart_data(day, plan, risks or (), rosters or {}, weak_spots or ())
    script = _read(*_SCRIPTS, with_crews=bool(rosters))
    trips, groups_hit = list_trips(day, groups)
    expected = [] if expected_cost is None else [expected_headline(expected_cost, costs)]
    cards = headlines(day, decisions, [cost_headline(day, cost, baseline_cost, sequential_cost), *expected], baseline)
    # A search with passengers or crews also ends this way when it has done all that it had planned.
    has_ended = (day.passengers or day.crews) and status == "iteration_limit"
    return _template().render(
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
        missed=[action.cause for action in actions if action.kind == "maintenance"],
        headlines=cards,
        passenger_headlines=passenger_headlines(groups) if day.passengers else [],
        crew_headlines=crew_headlines(rosters, costs) if rosters else [],
        trips=trips,
        groups_hit=groups_hit,
        holds=list_holds(day, decisions, causes),
        costs=cost_shares(costs),
        actions=[_shown(day, action) for action in actions],
        replanned=bool(day.announced),
        roots=tally_roots(decisions, causes),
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


def _read(*assets: str, with_crews: bool = False) -> str:
    folder = files("flightrec.report") / "assets"
    names = [name for name in assets if with_crews or not name.startswith("crews.")]
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(figure=figure, percent=percent)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(_read("page.html"))
