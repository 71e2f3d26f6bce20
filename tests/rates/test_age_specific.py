import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import survlib as sl


def test_worked_by_hand():
    result = sl.cumulative_risk([4, 9], [1000, 500], [5, 10])
    assert result.cumulative_rate.value == pytest.approx(0.02 + 0.18)
    assert result.cumulative_rate.se == pytest.approx(np.hypot(0.01, 0.06))
    assert result.risk.value == pytest.approx(1 - np.exp(-0.2))


def test_one_group_is_the_exponential_model():
    fit, result = sl.exponential([2, 3, 5], [1, 0, 1]), sl.cumulative_risk([2], [10], 4)
    assert (1 - result.risk.upper, 1 - result.risk.lower) == pytest.approx(fit.interval(4))


def test_no_events_leave_no_limits():
    assert "0 (se 0; 95% limits not defined" in repr(sl.cumulative_risk([0, 0], [5, 5], 1).risk)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(([1, 2], [5, 0], 1), "is 0: row 1"), (([0.5], [5], 1), "not a count"), (([1], [5], [0]), "above 0")],
)
def test_bad_input(arguments, message):
    with pytest.raises(sl.InputError, match=message):
        sl.cumulative_risk(*arguments)


@given(st.lists(st.tuples(st.integers(1, 10**6), st.floats(1e-6, 1e9), st.floats(1e-3, 100)), min_size=1, max_size=8))
def test_risk_is_a_probability_whatever_the_order_and_units(groups):
    events, person_time, width = np.array(groups).T
    risk = sl.cumulative_risk(events, person_time, width).risk
    assert 0 <= risk.lower <= risk.value <= risk.upper <= 1
    assert sl.cumulative_risk(events[::-1], 12 * person_time[::-1], 12 * width[::-1]).risk.upper == pytest.approx(
        risk.upper
    )
