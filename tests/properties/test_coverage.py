"""The comparison with brute force means little unless the features change the optimum."""

from contextlib import suppress
from functools import partial

import pytest
from hypothesis import Phase, given, settings

from flightrec.testing import FEATURES, scenarios
from tests.properties.relaxing import alone, binds


class Enough(BaseException):
    """Ends the search. Hypothesis would take an Exception for a failure and replay it."""


def holds_often(days, holds, enough=2, tried=60):
    held = []

    @settings(max_examples=tried, phases=[Phase.generate], derandomize=True)
    @given(days)
    def count(scenario):
        held.append(holds(scenario))
        if sum(held) == enough:
            raise Enough

    with suppress(Enough):
        count()
    return sum(held) == enough


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_often_matters(feature):
    assert holds_often(scenarios(features=alone(feature), min_flights=3), partial(binds, feature), enough=3, tried=40)
