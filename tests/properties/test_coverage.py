"""The comparison with brute force means little unless the features change the optimum."""

from contextlib import suppress

import pytest
from hypothesis import Phase, given, settings

from flightrec.testing import FEATURES, scenarios
from tests.properties.relaxing import alone, binds

ENOUGH, TRIED = 3, 40


class Enough(BaseException):
    """Ends the search. Hypothesis would take an Exception for a failure and replay it."""


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature_often_matters(feature):
    mattered = []

    @settings(max_examples=TRIED, phases=[Phase.generate], derandomize=True)
    @given(scenarios(features=alone(feature), min_flights=3))
    def count(scenario):
        mattered.append(binds(feature, scenario))
        if sum(mattered) == ENOUGH:
            raise Enough

    with suppress(Enough):
        count()
    assert sum(mattered) == ENOUGH
