"""Small samples that trip up survival software, and properties of every sample."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import survlib as sl
from tests.support import follow_up

METHODS = ["linear", "log", "log-log", "arcsine"]


def test_no_censoring():
    km = sl.kaplan_meier([1, 2, 3], [1, 1, 1])
    assert_allclose(km.survival([1, 2, 3, 99]), [2 / 3, 1 / 3, 0, 0])
    assert_allclose(km.se([0.5, 1, 2, 3]), [0, np.sqrt(2 / 27), np.sqrt(2 / 27), np.nan])
    assert_allclose(km.cumulative_hazard([0, 1, 3]), [0, np.log(1.5), np.inf])


def test_no_events():
    km = sl.kaplan_meier([1, 2, 3], [0, 0, 0])
    assert km.survival([0, 1, 3]).tolist() == [1, 1, 1]
    assert km.interval(2) == (1, 1)
    assert km.restricted_mean(3).value == 3
    assert "not reached" in repr(km)


def test_time_zero():
    assert_allclose(sl.kaplan_meier([0, 0, 2, 3], [1, 0, 1, 1]).survival([0, 2]), [3 / 4, 3 / 8])


@pytest.mark.parametrize("event", [[1, 0, 1], [0, 1, 1]])
def test_near_ties(event):
    assert_allclose(sl.kaplan_meier([0.1 + 0.2, 0.3, 1], event).survival([0.3, 0.1 + 0.2]), 2 / 3)


def test_reading_at_a_nearly_equal_time():
    km = sl.kaplan_meier([0.1 + 0.2, 0.7 - 0.1], [1, 0])
    assert km.survival([0.3, 0.1 * 6]).tolist() == [0.5, 0.5]


def test_numbers_at_risk():
    assert sl.kaplan_meier([0, 2, 2, 5], [1, 1, 0, 1]).at_risk([0, 2, 4, 6]).tolist() == [4, 3, 1, 0]


def test_entry_at_an_event_time():
    assert_allclose(sl.kaplan_meier([2, 4, 5], [1, 1, 0], entry=[0, 0, 2]).survival([2, 4]), [1 / 2, 1 / 4])


def test_unknown_past_a_censored_last_time():
    km = sl.kaplan_meier([1, 2, 2], [1, 1, 0])
    assert km.survival(2) == pytest.approx(1 / 3)
    assert np.isnan([km.survival(2.1), km.se(2.1), *km.interval(2.1)]).all()


def test_a_number_gives_a_number_and_an_array_its_shape():
    km = sl.kaplan_meier([1, 2, 3], [1, 1, 0])
    assert [type(x) for x in (km.survival(1), km.se(1), km.at_risk(1), *km.interval(1))] == [
        float, float, int, float, float,
    ]  # fmt: skip
    assert km.survival(np.ones((2, 3))).shape == km.interval(np.ones((2, 3)))[0].shape == (2, 3)


def test_median_of_a_curve_flat_at_one_half():
    assert sl.kaplan_meier([1, 2, 3, 4], [1, 1, 1, 1]).median().value == 2


@pytest.mark.parametrize("n", range(2, 120, 2))
def test_rounding_never_moves_the_median(n):
    assert sl.kaplan_meier(np.arange(1, n + 1), np.ones(n)).median().value == n / 2


def test_median_not_reached():
    median = sl.kaplan_meier([1, 2, 3, 4], [1, 0, 0, 0]).median()
    assert np.isnan(median.value)
    assert repr(median).startswith("Median: not reached")


def test_limits_of_the_median():
    median = sl.kaplan_meier([2, 4, 6, 8, 10], [1] * 5).median()
    assert (median.value, median.lower) == (6, 2)
    assert np.isnan(median.upper)
    assert repr(median).endswith("2 to not reached)")


def test_selvins_summaries():
    km = sl.kaplan_meier("days", "died", data=sl.datasets.load("aids10"))
    assert km.median().se ** 2 == km.median(window=0).se ** 2 == pytest.approx(290.743, abs=5e-4)
    assert km.restricted_mean().value == pytest.approx(38.750)
    assert km.restricted_mean().se ** 2 == pytest.approx(78.690, abs=5e-4)


def test_standard_error_of_the_median_settles_on_its_limit():
    # For exponential lives with rate 1, the sample median's standard error is 1 / √n.
    n = 40_000
    km = sl.kaplan_meier(np.random.default_rng(1).exponential(size=n), np.ones(n))
    assert km.median().se == pytest.approx(n**-0.5, rel=0.05)


def test_error_of_the_restricted_mean():
    mean = sl.kaplan_meier([1, 2, 3, 4], [1, 1, 1, 1]).restricted_mean(4)
    assert (mean.value, mean.se) == pytest.approx((2.5, 0.559017), abs=1e-6)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda km: km.restricted_mean(9), "at most 3"),
        (lambda km: km.restricted_mean(-1), "tau must not be negative"),
        (lambda km: km.interval(1, level=95), "write 0.95"),
        (lambda km: km.interval(1, method="plain"), "'linear'"),
        (lambda km: km.quantile(1), "strictly between 0 and 1"),
        (lambda km: km.survival("soon"), "t must be a number"),
        (lambda km: km.survival([1, np.nan]), "t must be finite"),
        (lambda km: km.at_risk(-1), "not negative"),
    ],
)
def test_bad_questions(ask, message):
    with pytest.raises(sl.InputError, match=message):
        ask(sl.kaplan_meier([1, 2, 3], [1, 1, 0]))


@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True), st.sampled_from(METHODS))
def test_curve_falls_within_ordered_limits(sample, method):
    km = sl.kaplan_meier(**sample)
    assert (np.diff(km.heights, prepend=1) <= 0).all() and km.heights[-1] >= 0
    alive = km.risk.time[km.heights > 0]
    lower, upper = km.interval(alive, method)
    assert ((lower >= 0) & (lower <= km.survival(alive)) & (km.survival(alive) <= upper) & (upper <= 1)).all()
    median = km.median(method)
    ordered = np.nan_to_num([median.lower, median.value, median.upper], nan=1e9)
    assert (np.diff(ordered) >= 0).all()


@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True), st.randoms(), st.sampled_from([1e-12, 0.1, 1 / 365.25, 1e9]))
def test_row_order_and_units_do_not_matter(sample, random, unit):
    order = random.sample(range(len(sample["time"])), len(sample["time"]))
    changed = {name: values[order] * (1 if name == "event" else unit) for name, values in sample.items()}
    one, other = sl.kaplan_meier(**sample), sl.kaplan_meier(**changed)
    assert_frame_equal(one.table().drop(columns="time"), other.table().drop(columns="time"))
    assert_allclose(one.median().value * unit, other.median().value)
    assert_allclose(one.restricted_mean().se * unit, other.restricted_mean().se)


@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True), st.integers(0, 99))
def test_weights_are_repeated_rows(sample, seed):
    weights = np.random.default_rng(seed).integers(0, 4, len(sample["time"]))
    weights[0] += 1
    repeated = {name: np.repeat(values, weights) for name, values in sample.items()}
    assert_frame_equal(sl.kaplan_meier(**sample, weights=weights).table(), sl.kaplan_meier(**repeated).table())


@given(follow_up())
def test_without_censoring_everything_is_elementary(sample):
    time, n = sample["time"], len(sample["time"])
    km = sl.kaplan_meier(time, np.ones(n))
    share = np.array([(time > t).mean() for t in km.risk.time])
    assert_allclose(km.heights, share, atol=1e-12)
    assert_allclose(km.errors[:-1], np.sqrt(share * (1 - share) / n)[:-1])
    mean = km.restricted_mean(20)
    assert_allclose([mean.value, mean.se], [time.mean(), time.std() / np.sqrt(n)], atol=1e-12)


@given(follow_up())
def test_all_three_roads_meet(sample):
    km = sl.kaplan_meier(**sample)
    shares = sl.redistribute_to_right(**sample)
    assert_allclose(shares.iloc[:, 2:].sum(), 1)
    drops = (shares.iloc[:, -1] * shares["event"]).groupby(shares["time"]).sum()
    assert_allclose(1 - drops.cumsum(), km.heights, atol=1e-12)
    assert_allclose(sl.self_consistent(**sample), km.heights, atol=1e-10)


def test_first_round_of_self_consistency():
    # At time 2, two of four are seen beyond it, and the subject censored then adds S(2) / S(2) = 1.
    first, second = (sl.self_consistent([1, 2, 3, 4], [1, 0, 1, 1], rounds=r) for r in (0, 1))
    assert first.tolist() == [0.75, 0.5, 0.25, 0]
    assert second.tolist() == [0.75, 0.75, 0.375, 0]


def test_groups_are_sorted_unless_categorical():
    labels = ["low", "high", "low", "high"]
    assert list(sl.survival_curves([1, 2, 3, 4], [1] * 4, labels)) == ["high", "low"]
    curves = sl.survival_curves([1, 2, 3, 4], [1] * 4, pd.Categorical(labels, ["low", "middle", "high"]))
    assert list(curves) == list(curves.summary().index) == ["low", "high"]
    assert curves.summary()["median"].tolist() == [1, 2]


def test_missing_group_is_refused():
    with pytest.raises(sl.InputError, match="group is missing: row 1"):
        sl.survival_curves([1, 2], [1, 1], ["a", None])


def test_labels_stay_text_in_html():
    html = sl.survival_curves([1, 2], [1, 1], pd.Series(["<b>", "b"], name="<i>"))._repr_html_()
    assert "<b>" not in html and "<i>" not in html and "&lt;b&gt;" in html
