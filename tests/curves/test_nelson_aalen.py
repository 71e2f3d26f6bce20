import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import survlib as sl
from tests.support import follow_up, reference

SCALES = ["linear", "log", "arcsine"]


def test_against_r():
    r = reference("hazard_and_entry")["marrow"]
    na = sl.nelson_aalen("days", "failed", data=sl.datasets.load("bone_marrow"))
    assert_allclose([na.cumulative_hazard(r["times"]), na.se(r["times"])], [r["hazard"], r["se"]], rtol=1e-10)
    assert_allclose(na.survival(r["times"]), r["survival"], rtol=1e-10)
    assert_allclose(na.survival_curve().interval(r["times"]), [r["lower"], r["upper"]], rtol=1e-10)
    assert_allclose(na.interval(r["times"]), -np.log([r["upper"], r["lower"]]), rtol=1e-10)


@pytest.mark.parametrize(
    ("variance", "expected"), [("aalen", 2 / 25 + 1 / 4), ("klein", 6 / 125 + 1 / 8), ("greenwood", 2 / 15 + 1 / 2)]
)
def test_variances_by_hand(variance, expected):
    na = sl.nelson_aalen([1, 1, 2, 3, 4], [1, 1, 0, 1, 0], variance=variance)
    assert (na.cumulative_hazard(3), na.se(3) ** 2) == pytest.approx((2 / 5 + 1 / 2, expected))


def test_aalen_and_johansens_variance_of_the_product_limit():
    km = sl.kaplan_meier([1, 1, 2, 3, 4], [1, 1, 0, 1, 1], variance="aalen")
    assert_allclose(km.se([3, 4]), [0.3 * np.sqrt(2 / 25 + 1 / 4), np.nan])


@pytest.mark.parametrize(
    ("sample", "t", "expected"),
    [
        ({"time": [1, 2, 3], "event": [1, 1, 1]}, [0.5, 3, 4], [0, 11 / 6, np.nan]),
        ({"time": [1, 2, 3], "event": [0, 0, 0]}, [3], [0]),
        ({"time": [0, 0, 2, 3], "event": [1, 0, 1, 1]}, [0, 2], [1 / 4, 3 / 4]),
        ({"time": [0.1 + 0.2, 0.3, 1], "event": [1, 0, 1]}, [0.3], [1 / 3]),
        ({"time": [2, 4, 5], "event": [1, 1, 0], "entry": [0, 0, 2]}, [2, 4], [1 / 2, 1]),
    ],
)
def test_awkward_samples(sample, t, expected):
    assert_allclose(sl.nelson_aalen(**sample).cumulative_hazard(t), expected)


@pytest.mark.parametrize("estimator", [sl.nelson_aalen, sl.lai_ying])
@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ({"time": [1, 2, 3, 4], "event": [2, 1, 2, 1]}, "== 2"),
        ({"time": [4, -2, 6], "event": [1, 1, 1]}, "negative: row 1"),
        ({"time": [5, 3], "event": [1, 1], "entry": [0, 3]}, "row 1"),
    ],
)
def test_bad_samples(estimator, sample, message):
    with pytest.raises(sl.InputError, match=message):
        estimator(**sample)


def test_unknown_options():
    with pytest.raises(sl.InputError, match="'klein'"):
        sl.nelson_aalen([1], [1], variance="tsiatis")
    with pytest.raises(sl.InputError, match="method cannot be"):
        sl.nelson_aalen([1], [1]).interval(1, "plain")


def test_printing_and_plotting():
    from matplotlib.figure import Figure

    na = sl.nelson_aalen([1, 2, 3, 4], [1, 1, 0, 1])
    assert repr(na).startswith("Nelson-Aalen cumulative hazard: 4 subjects, 3 events")
    ax = na.plot(Figure().subplots())
    assert_allclose(ax.lines[0].get_ydata(), [0, 1 / 4, 7 / 12, 19 / 12, 19 / 12])
    assert ax.get_ylim()[1] > na.interval(4)[1]


@given(follow_up(delayed=True), st.sampled_from(SCALES), st.sampled_from(["aalen", "klein"]))
def test_estimate_rises_within_ordered_limits(sample, method, variance):
    na = sl.nelson_aalen(**sample, variance=variance)
    lower, upper = na.interval(na.risk.time, method)
    assert (np.diff(na.heights, prepend=0) >= 0).all()
    assert ((lower >= 0) & (lower <= na.heights) & (na.heights <= upper)).all()


@given(follow_up(delayed=True), st.integers(0, 99), st.sampled_from([1e-12, 0.1, 1e9]))
def test_weights_order_and_units_do_not_matter(sample, seed, unit):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 4, len(sample["time"]))
    rows = rng.permutation(np.repeat(np.arange(len(weights)), weights))
    changed = {name: values[rows] * (1 if name == "event" else unit) for name, values in sample.items()}
    one, other = sl.nelson_aalen(**sample, weights=weights), sl.nelson_aalen(**changed)
    assert_frame_equal(one.table().drop(columns="time"), other.table().drop(columns="time"))
