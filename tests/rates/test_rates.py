"""Rates, their ratios, rates by interval, and the step from a rate to a probability."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import survlib as sl
from tests.support import follow_up, reference

R = reference("rates")
LEVELS = st.floats(1e-6, 1 - 1e-9)
COUNTS = st.integers(0, 30) | st.integers(0, 10**12)
POSITIVE = st.floats(0, exclude_min=True, allow_infinity=False) | st.floats(0.01, 1e4)
FROM_RECORDS = [
    sl.rate,
    lambda time, event, **options: sl.interval_rates(time, event, [0, 5], **options),
    lambda time, event, **options: sl.actuarial_table(time, event, [0, 5], **options),
]


@pytest.mark.parametrize("case", R["poisson"])
def test_exact_limits_agree_with_r(case):
    rate = sl.rate_from_counts(case["events"], case["time"], level=case["level"])
    assert_allclose([rate.lower, rate.upper], case["limits"], rtol=1e-9)


def test_approximate_limits_by_hand():
    log, linear = (sl.rate_from_counts(4, 200, per=100, method=method) for method in ("log", "linear"))
    assert_allclose([log.value, log.se, log.lower, log.upper], [2, 1, 2 / np.exp(0.98), 2 * np.exp(0.98)], rtol=1e-4)
    assert_allclose([linear.lower, linear.upper], [0.04, 3.96], atol=1e-4)
    assert sl.rate_from_counts(1, 10, method="linear").lower == 0


@pytest.mark.parametrize("case", R["ratios"])
def test_exact_ratio_agrees_with_r(case):
    ratio = sl.rate_ratio(sl.rate_from_counts(*case["totals"][:2], per=1000), sl.rate_from_counts(*case["totals"][2:]))
    assert_allclose([ratio.lower, ratio.upper], case["limits"], rtol=1e-9)
    assert_allclose(ratio.p_value, min(1, 2 * min(case["tails"])), rtol=1e-9)


def test_log_ratio_by_hand():
    ratio = sl.rate_ratio(sl.rate_from_counts(8, 10), sl.rate_from_counts(8, 40), method="log")
    assert_allclose([ratio.value, ratio.se, ratio.upper], [4, 2, 4 * np.exp(0.98)], rtol=1e-4)
    assert_allclose(ratio.p_value, 2 * stats.norm.sf(2 * np.log(4)))


def test_person_time_by_interval_agrees_with_r():
    home = sl.datasets.load("channing_house").query("exit_months > entry_months")
    rates = sl.interval_rates("exit_months", "died", R["split"]["breaks"], entry="entry_months", data=home)
    assert_allclose([rates.events, rates.person_time], [R["split"]["events"], R["split"]["person_time"]])


def test_time_zero_near_ties_and_empty_intervals():
    rates = sl.interval_rates([0, 0.1 + 0.2, 1], [1, 1, 0], [0, 0.3, 1, 2])
    assert rates.events.tolist() == [2, 0, 0]
    assert_allclose(rates.rates, [2 / 0.6, 0, np.nan])
    assert sl.rate([2, 3, 5], [0, 0, 1]).value == pytest.approx(0.1)


@pytest.mark.parametrize("estimate", FROM_RECORDS)
@pytest.mark.parametrize(
    ("time", "event", "message"),
    [
        ([1, 2, 3, 4], [2, 1, 2, 1], "== 2"),
        ([3, 5, 8], [3, 5, 8], "time comes first"),
        ([4, -2, 6], [1, 1, 1], "row 1"),
        ([4, np.nan, np.inf], [1, 1, 1], "row 1"),
        (pd.Series([1, 2, 3], list("abc")), pd.Series([1, 0, 1], list("cba")), "indexes"),
    ],
)
def test_bad_records_are_refused(estimate, time, event, message):
    with pytest.raises(sl.InputError, match=message):
        estimate(time, event)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sl.rate([5, 3], [1, 1], entry=[0, 3]), sl.InputError, "row 1"),
        (lambda: sl.rate([0, 0], [1, 0]), sl.FitError, "no person-time"),
        (lambda: sl.rate([1, 2, 3], [0, 0, 0], method="log"), sl.FitError, "no events"),
        (lambda: sl.rate_from_counts(351.1, 113), sl.InputError, "whole number"),
        (lambda: sl.rate_from_counts(3, 0), sl.InputError, "person_time"),
        (lambda: sl.rate_ratio(0.3, 0.2), sl.InputError, "sl.rate"),
        (lambda: sl.rate_ratio(sl.rate([1], [1]), sl.rate([1], [0])), sl.FitError, "second group has no events"),
        (lambda: sl.interval_rates([1], [1], [0, 2, 1]), sl.InputError, "2 is followed by 1"),
        (lambda: sl.interval_rates([1], [1], 5), sl.InputError, "edges"),
        (lambda: sl.interval_rates([1], [1], [0, 1]).plot(smoothed=True), sl.InputError, "more breaks"),
        (lambda: sl.rate_to_probability(199.5, assume="uniform"), sl.InputError, "per one unit"),
        (lambda: sl.probability_to_rate(30), sl.InputError, "percentage"),
        (lambda: sl.probability_to_rate(1), sl.FitError, "certain"),
        (lambda: sl.average_rate(0.5, 0, 1), sl.InputError, "function"),
        (lambda: sl.average_rate(np.exp, 0, 1), sl.InputError, "never rises"),
        (lambda: sl.average_rate(sl.UniformMortality(0, 1).sf, 2, 3), sl.FitError, "Nobody survives"),
        (lambda: sl.UniformMortality(100, 90), sl.InputError, "must rise"),
        (lambda: sl.UniformMortality(90, 100).hazard(100), sl.InputError, "below 100"),
    ],
)
def test_refusals_say_why(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(("rate", "start", "stop"), [(0.04, 20, 50), (0.04, 0, 1e6), (3, 100, 101)])
def test_a_constant_hazard_is_its_own_average(rate, start, stop):
    assert sl.average_rate(lambda t: np.exp(-rate * t), start, stop) == pytest.approx(rate)


@given(st.floats(90, 99), st.floats(0.01, 1), st.sampled_from(["exact", "trapezoid"]))
def test_under_uniform_mortality_the_average_rate_is_the_hazard_at_the_midpoint(start, share, method):
    truth, width = sl.UniformMortality(90, 100), share * (100 - start)
    rate = sl.average_rate(truth.sf, start, start + width, method=method)
    assert_allclose([rate, truth.hazard(start + width / 2)], 1 / (100 - start - width / 2))
    assert sl.rate_to_probability(rate, width, assume="uniform") == pytest.approx(share)
    assert truth.isf(truth.sf(start)) == pytest.approx(start)


@given(st.floats(0, 0.999), st.floats(1e-9, 1e9), st.sampled_from(["constant", "uniform"]))
def test_probability_to_rate_and_back(q, width, assume):
    assert sl.rate_to_probability(sl.probability_to_rate(q, width, assume=assume), width, assume=assume) == (
        pytest.approx(q)
    )


@given(POSITIVE, POSITIVE, st.sampled_from(["constant", "uniform"]))
def test_any_rate_gives_a_probability_or_a_refusal(rate, width, assume):
    try:
        q = sl.rate_to_probability(rate, width, assume=assume)
    except sl.InputError:
        return
    assert 0 <= q <= 1


@given(COUNTS, POSITIVE, COUNTS, POSITIVE, st.sampled_from(["exact", "log"]), LEVELS)
def test_any_totals_give_ordered_limits_or_a_refusal(d1, y1, d2, y2, method, level):
    try:
        first, second = (sl.rate_from_counts(d, y, method=method, level=level) for d, y in [(d1, y1), (d2, y2)])
        ratio = sl.rate_ratio(first, second, method=method, level=level)
    except (sl.InputError, sl.FitError):
        return
    for estimate in (first, second, ratio):
        assert 0 <= estimate.lower <= estimate.value * (1 + 1e-9)
        assert estimate.value * (1 - 1e-9) <= estimate.upper < np.inf
    assert 0 <= ratio.p_value <= 1


@given(follow_up(delayed=True), st.randoms(), st.sampled_from([1e-12, 0.1, 1 / 365.25, 1e9]))
def test_pieces_add_up_whatever_the_row_order_and_unit(sample, random, unit):
    order = random.sample(range(len(sample["time"])), len(sample["time"]))
    changed = {name: values[order] * (1 if name == "event" else unit) for name, values in sample.items()}
    breaks = np.array([0, 3, 7, 20])
    one, other = sl.interval_rates(**sample, breaks=breaks), sl.interval_rates(**changed, breaks=breaks * unit)
    assert_allclose(one.rates, other.rates * unit)
    assert one.events.sum() == sample["event"].sum()
    assert one.person_time.sum() == (sample["time"] - sample.get("entry", 0)).sum()
    if one.person_time.any():
        assert sl.rate(**changed, per=unit).value == pytest.approx(one.events.sum() / one.person_time.sum())


@given(follow_up(delayed=True), st.integers(0, 99))
def test_weights_are_repeated_rows(sample, seed):
    sample["time"] += 1
    weights = np.random.default_rng(seed).integers(0, 4, len(sample["time"]))
    weights[0] += 1
    repeated = {name: np.repeat(values, weights) for name, values in sample.items()}
    assert sl.rate(**sample, weights=weights) == sl.rate(**repeated)
    tables = [sl.interval_rates(**rows, breaks=[1, 4, 9]).table() for rows in (sample | {"weights": weights}, repeated)]
    assert_frame_equal(*tables)


def test_plot_draws_each_rate_across_its_interval():
    rates = sl.interval_rates("t", "e", [0, 1, 2, 3, 4, 5], data={"t": [1, 2, 3, 4], "e": [1, 1, 0, 1]})
    ax = rates.plot(smoothed=True)
    steps, smoothed = ax.lines
    assert_allclose(steps.get_ydata()[::2], [1 / 4, 1 / 3, 0, 1, np.nan])
    assert (smoothed.get_ydata()[:4] >= 0).all() and ax.get_xlabel() == "Time (t)"
