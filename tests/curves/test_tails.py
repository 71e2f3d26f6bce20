"""Tails, and the means and quantiles that depend on them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import survlib as sl
from tests.support import follow_up, reference

TAILS = ["efron", "gill", "exponential", "weibull"]
MARROW = sl.datasets.load("bone_marrow")


def small(tail):
    """A curve that falls to 3/4 at time 1 and 1/2 at time 2, and ends at 4 with a standard error of 1/4."""
    return sl.kaplan_meier([1, 2, 3, 4], [1, 1, 0, 0], tail=tail)


@pytest.mark.parametrize(
    ("tail", "survival", "se", "area", "upper_quartile"),
    [
        ("efron", 0, np.nan, 0, 4),
        ("gill", 1 / 2, 1 / 4, 2, np.nan),
        ("exponential", 1 / 4, 1 / 4, 1 / np.log(2), 8),
    ],
)
def test_tails_by_hand(tail, survival, se, area, upper_quartile):
    km = small(tail)
    assert_allclose([km.survival([4, 8]), km.se([4, 8])], [[1 / 2, survival], [1 / 4, se]])
    assert km.restricted_mean(8).value == pytest.approx(2.75 + area)
    assert_allclose(km.quantile(0.75).value, upper_quartile)
    assert np.isnan([km.quantile(0.75).upper, km.quantile(0.75).se]).all()


def test_error_of_the_whole_mean_by_the_delta_method():
    def mean(logs):
        first, last = np.exp(np.cumsum(logs))
        return 1 + first + 2 * last - 4 * last / np.log(last)

    slopes = optimize.approx_fprime(np.log([3 / 4, 2 / 3]), mean)
    whole = small("exponential").restricted_mean(np.inf)
    assert (whole.value, whole.se**2) == pytest.approx((2.75 + 2 / np.log(2), slopes**2 @ [1 / 12, 1 / 6]), rel=1e-6)


def test_gills_tail_is_what_r_assumes():
    r = reference("hazard_and_entry")["level_tail"]
    curves = sl.survival_curves("days", "failed", "disease", data=MARROW, tail="gill")
    assert_allclose(curves.restricted_means(3650).loc[r["disease"], ["mean", "se"]].T, [r["mean"], r["se"]])
    gain = sl.restricted_mean_difference(curves[r["disease"][0]], curves[r["disease"][1]], 3650)
    assert (gain.value, gain.se) == pytest.approx((r["mean"][0] - r["mean"][1], np.hypot(*r["se"][:2])))


def test_weibull_tail_is_the_most_likely_through_the_last_point():
    km = sl.kaplan_meier("days", "failed", data=MARROW, tail="weibull")
    days, failed = MARROW["days"], MARROW["failed"] == 1

    def through_the_end(shape):
        return stats.weibull_min(shape, scale=2640 / km.cumulative_hazard(2640) ** (1 / shape))

    def minus_loglik(shape):
        return -through_the_end(shape).logpdf(days[failed]).sum() - through_the_end(shape).logsf(days[~failed]).sum()

    shape = optimize.minimize_scalar(minus_loglik, bracket=(0.4, 0.6)).x
    best = through_the_end(shape)
    assert (km.survival(5000), km.quantile(0.9).value) == pytest.approx((best.sf(5000), best.isf(0.1)), rel=1e-6)
    beyond = best.mean() * special.gammaincc(1 / shape, km.cumulative_hazard(2640))
    assert km.restricted_mean(np.inf).value == pytest.approx(km.restricted_mean().value + beyond, rel=1e-6)


@pytest.mark.parametrize(("tail", "shape"), [("exponential", 1), ("weibull", 3)])
def test_tails_find_the_truth_under_delayed_entry(tail, shape):
    rng = np.random.default_rng(2)
    lives, entry = rng.weibull(shape, 100_000), rng.uniform(0.2, 0.8, 100_000)
    lives, entry = lives[lives > entry], entry[lives > entry]
    km = sl.kaplan_meier(np.minimum(lives, 1), lives <= 1, entry=entry, given=0.5, tail=tail)
    assert km.survival(1.3) == pytest.approx(np.exp(0.5**shape - 1.3**shape), abs=0.005)


def test_means_are_compared_at_the_shorter_follow_up():
    curves = sl.survival_curves([1, 5, 1, 3], [1, 0, 0, 0], ["a", "a", "b", "b"])
    assert curves.restricted_means()[["tau", "mean"]].to_numpy().tolist() == [[3, 2], [3, 3]]
    assert sl.restricted_mean_difference(curves["a"], curves["b"]).value == -1
    for too_far in (curves.restricted_means, lambda tau: sl.restricted_mean_difference(*curves.values(), tau)):
        with pytest.raises(sl.InputError, match=r"at most 3, or .* tail="):
            too_far(9)


@pytest.mark.parametrize(("bandwidth", "density"), [(1, 0.2 / 2), (1e-14, 0.1 / 2e-14), (50, 1 / 10)])
def test_standard_error_from_a_density(bandwidth, density):
    median = sl.kaplan_meier(np.arange(1, 11), np.ones(10)).median(bandwidth=bandwidth)
    assert median.se == pytest.approx(np.sqrt(0.025) / density)


@pytest.mark.parametrize(
    ("ask", "error", "message"),
    [
        (lambda: small("linear"), sl.InputError, "'efron'"),
        (lambda: small("gill").restricted_mean(np.inf), sl.InputError, "infinite"),
        (lambda: small(None).restricted_mean(np.inf), sl.InputError, "tail="),
        (lambda: small(None).median(bandwidth=0), sl.InputError, "bandwidth"),
        (lambda: sl.kaplan_meier([0, 2], [1, 0], tail="weibull"), sl.InputError, "time 0"),
        (lambda: sl.kaplan_meier([2, 2], [1, 0], tail="weibull"), sl.FitError, "no best shape"),
        (lambda: sl.kaplan_meier([0, 0], [1, 0], tail="exponential"), sl.FitError, "follow-up"),
        (lambda: sl.restricted_mean_difference(small(None), "b"), sl.InputError, "survival curves"),
        (
            lambda: sl.restricted_mean_difference(small(None), sl.kaplan_meier([3], [1], given=2)),
            sl.InputError,
            "given=2",
        ),
    ],
)
def test_refusals(ask, error, message):
    with pytest.raises(error, match=message):
        ask()


@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True), st.sampled_from(TAILS), st.sampled_from([None, 0, 2]), st.sampled_from([1e-9, 1e9]))
def test_every_tail_lies_between_the_extremes_whatever_the_unit(sample, tail, age, unit):
    try:
        km = sl.kaplan_meier(**sample, tail=tail, given=age)
    except (sl.InputError, sl.FitError):
        assert tail in ("exponential", "weibull") or sample["time"].max() < age
        return
    grid = np.append(np.arange(40), 1e300)
    survival = km.survival(grid)
    assert (np.diff(survival, prepend=1) <= 0).all() and survival[-1] >= 0
    lower, upper = km.interval(grid[survival > 0])
    assert (lower <= upper).all()
    least, most = (sl.kaplan_meier(**sample, tail=t, given=age).restricted_mean(40).value for t in TAILS[:2])
    mean, median = km.restricted_mean(40), km.median(bandwidth=1)
    assert least - 1e-9 <= mean.value <= most + 1e-9 and mean.lower <= mean.value <= mean.upper
    assert (np.diff(np.nan_to_num([median.lower, median.value, median.upper], nan=1e300)) >= 0).all()
    changed = {name: values[::-1] * (1 if name == "event" else unit) for name, values in sample.items()}
    other = sl.kaplan_meier(**changed, tail=tail, given=age and age * unit).restricted_mean(40 * unit)
    assert (other.value / unit, other.se / unit) == pytest.approx((mean.value, mean.se), rel=1e-5)
