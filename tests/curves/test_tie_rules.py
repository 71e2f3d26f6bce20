"""The tie-adjusted curve against its paper, and the usual rules against the orders that they stand for."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import survlib as sl
from survlib.curves.tie_adjusted import tie_adjusted_steps
from survlib.curves.tie_weighted import tie_weighted_steps
from tests.support import follow_up

WEEKS = [6, 7, 10, 13, 16, 22, 23]
TRIAL = sl.datasets.load("leukemia_6mp").query("arm == '6-MP'")
ESTIMATORS = [sl.tie_adjusted, sl.tie_weighted, partial(sl.tie_weighted, share=0)]
every_estimator = pytest.mark.parametrize("estimator", ESTIMATORS, ids=["adjusted", "half", "censored-first"])


def test_table_3():
    curve = sl.tie_adjusted("weeks", "relapsed", data=TRIAL)
    assert_allclose(curve.survival(WEEKS), [0.925, 0.871, 0.840, 0.770, 0.700, 0.600, 0.500], atol=6e-4)
    # The printed errors lack the factor S*.
    printed = [0.062, 0.087, 0.100, 0.132, 0.163, 0.225, 0.290]
    assert_allclose(curve.se(WEEKS) / curve.survival(WEEKS), printed, atol=6e-4)


@given(follow_up())
def test_equations_4_12_and_17_in_exact_arithmetic(sample):
    curve, jumps = sl.tie_adjusted(**sample), sl.tie_adjusted_jumps(**sample)
    time, event = sample["time"], sample["event"]
    height, total = Fraction(1), Fraction(0)
    assert jumps.index.tolist() == sorted(set(time[event == 1]))
    for t in jumps.index:
        r, e, c = int((time >= t).sum()), int(event[time == t].sum()), int((1 - event[time == t]).sum())
        assert jumps[t] == pytest.approx(float(height * e / ((r - c) * (c + 1))))
        height *= (Fraction(r - c - e, r - c) + c) / (c + 1)
        assert curve.survival(t) == pytest.approx(float(height))
        if height == 0:
            assert np.isnan(curve.se(t))
        else:
            total += Fraction(e, r * ((r - c) * c + r - c - e))
            assert curve.se(t) ** 2 == pytest.approx(float(height**2 * total))


@every_estimator
@given(follow_up())
def test_without_ties_it_is_kaplan_meier(estimator, sample):
    time = sample["time"] + 0.5 * (1 - sample["event"])
    ours, km = estimator(time, sample["event"]), sl.kaplan_meier(time, sample["event"])
    assert_allclose([ours.heights, ours.errors], [km.heights, km.errors], atol=1e-12)


@given(follow_up(), st.integers(0, 1000))
def test_every_order_within_the_ties_lies_in_the_bracket(sample, seed):
    time, event = sample["time"] + 1, sample["event"]
    exact = sl.kaplan_meier(time - np.random.default_rng(seed).uniform(0, 0.9, len(time)), event, tail="gill")
    low, half, high = (sl.tie_weighted(time, event, share=share).survival(time) for share in (0, 0.5, 1))
    assert_allclose(low, sl.kaplan_meier(time - 0.5 * (1 - event), event, tail="gill").survival(time))
    assert_allclose(high, sl.kaplan_meier(time, event).survival(time))
    for between in (half, exact.survival(time)):
        assert (low - 1e-12 <= between).all() and (between <= high + 1e-12).all()
    assert (sl.tie_adjusted(time, event).survival(time) >= high - 1e-12).all()


def test_half_weight_by_hand():
    curve = sl.tie_weighted([1, 1, 1, 2, 2], [1, 0, 0, 1, 0])
    assert (curve.survival(1), curve.survival(2)) == pytest.approx((3 / 4, 1 / 4))
    assert curve.se(1) == pytest.approx(np.sqrt(3 / 4 * 1 / 4 / 4))


@every_estimator
@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True))
def test_valid_whatever_the_order_units_or_weights(estimator, sample):
    curve = estimator(**sample)
    assert (np.diff(curve.heights, prepend=1) <= 0).all() and curve.heights[-1] >= 0
    assert (np.isnan(curve.errors) == (curve.heights == 0)).all()
    turned = {name: values[::-1] * (1 if name == "event" else 0.37) for name, values in sample.items()}
    assert_allclose(estimator(**turned).heights, curve.heights)
    weights = np.arange(len(sample["time"])) % 3 + 1
    repeated = estimator(**{name: values.repeat(weights) for name, values in sample.items()})
    assert_allclose(estimator(**sample, weights=weights).errors, repeated.errors)


@pytest.mark.parametrize("steps", [tie_adjusted_steps, tie_weighted_steps])
def test_stacks_go_row_by_row_and_empty_columns_change_nothing(steps):
    counts = np.array([[[5, 3, 0], [4, 4, 1]], [[1, 1, 0], [0, 2, 0]], [[1, 2, 0], [0, 1, 1]]])
    heights, errors = steps(*counts)
    assert_allclose([heights[0, :2], errors[0, :2]], steps(*counts[:, 0, :2]))
    assert_allclose([heights[1, 1:], errors[1, 1:]], steps(*counts[:, 1, 1:]))
    assert heights[0, 2] == heights[0, 1]


@every_estimator
def test_awkward_samples(estimator):
    assert estimator([1, 2, 3], [0, 0, 0]).survival(3) == 1
    assert estimator([0.1 + 0.2, 0.3, 1], [1, 0, 1]).survival(0.3) == estimator([0, 0, 1], [1, 0, 1]).survival(0)
    assert estimator([1, 2, 3, 4], [1, 1, 1, 0], given=1.5, tail="gill").survival(9) == pytest.approx(1 / 3)
    with pytest.raises(sl.InputError, match="== 2"):
        estimator([1, 2, 3, 4], [2, 1, 2, 1])


@pytest.mark.parametrize("share", [-0.1, 50, "half", np.nan])
def test_share_is_checked(share):
    with pytest.raises(sl.InputError, match="share"):
        sl.tie_weighted([1], [1], share=share)
