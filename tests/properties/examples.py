"""Strategies and example counts that the property tests share."""

from hypothesis import settings
from hypothesis import strategies as st

from flightrec.plan.route_judge import RouteJudge
from flightrec.testing import FEATURES, scenarios
from flightrec.testing._levers import draw_plan, plan_table

SOLVABLE = [name for name in FEATURES if name != "conflicts"]


def effort(share):
    """A share of the examples of the Hypothesis profile in force."""
    return settings(max_examples=max(1, round(settings().max_examples * share)))


def mixtures(features=SOLVABLE, *, always=(), most=6, **sizes):
    chosen = st.lists(st.sampled_from(features), min_size=2, max_size=most, unique=True)
    return chosen.flatmap(lambda names: scenarios(features=[*always, *names], **sizes))


@st.composite
def valid_plans(draw, scenario):
    """For a scenario with no locks or side constraints."""
    judge = RouteJudge(scenario)
    return plan_table(judge.day, draw_plan(draw, judge))
