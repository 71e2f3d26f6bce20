"""Tests between fits, the log-log line, sampling, the bootstrap and the pictures."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import stats

import survlib as sl
from tests.support import follow_up

HIV = sl.datasets.load("sfmhs_hiv").assign(dose=[1, 2, 3, 4] * 22)
WHITE = sl.datasets.load("sfmhs_white")


def weibull(formula=None, data=HIV):
    return sl.weibull("weeks", "aids", formula, data=data)


def exponential(formula=None):
    return sl.exponential("weeks", "aids", formula, data=HIV)


@pytest.mark.parametrize(
    ("smaller", "larger", "df"),
    [
        (weibull(), weibull("cd4"), 1),
        (exponential("cd4"), weibull("cd4 + age"), 2),
        (weibull("dose"), weibull("C(dose)"), 2),
        (weibull("I(cd4 + age)"), weibull("cd4 + age"), 1),
    ],
)
def test_nested_fits(smaller, larger, df):
    test = sl.likelihood_ratio(smaller, larger)
    assert (test.df, test.p_value) == (df, pytest.approx(stats.chi2.sf(2 * (larger.loglik - smaller.loglik), df)))


@pytest.mark.parametrize(
    ("smaller", "larger", "message"),
    [
        (weibull("cd4"), weibull(), "smaller model first"),
        (weibull("cd4"), weibull("age + beta2"), "lacks 'cd4'"),
        (weibull(), exponential("cd4 + age"), "estimates a shape"),
        (weibull(data=HIV[1:]), weibull("cd4"), "different data"),
        (weibull(data=HIV.assign(weeks=HIV["weeks"] * 7)), weibull("cd4"), "different data"),
        (-282.0, weibull(), "must be a fit"),
    ],
)
def test_fits_that_cannot_be_compared(smaller, larger, message):
    with pytest.raises(sl.InputError, match=message):
        sl.likelihood_ratio(smaller, larger)


def test_a_partial_likelihood_is_not_compared_with_a_full_one():
    with pytest.raises(sl.InputError, match="different scales"):
        sl.likelihood_ratio(sl.cox("weeks", "aids", "cd4", data=HIV), weibull("cd4"))


def test_wald_test_of_a_category_does_not_depend_on_its_reference():
    first, last = weibull("C(dose) + cd4").wald_test("C(dose)"), weibull("C(-dose) + cd4").wald_test("C(-dose)")
    assert (first.df, first.statistic) == (3, pytest.approx(last.statistic))


def test_equal_shapes():
    # The three values of -2 log L are printed in Selvin's problem set.
    test = sl.equal_shape_test("weeks", "relapsed", "maintained", data=sl.datasets.load("aml_maintenance"))
    assert (test.df, test.statistic) == (1, pytest.approx(161.043 - 71.408 - 88.288, abs=0.002))
    with pytest.raises(sl.FitError, match=r"group 'b'.*no events"):
        sl.equal_shape_test([1, 2, 3, 4], [1, 1, 0, 0], list("aabb"))
    with pytest.raises(sl.InputError, match="only one group"):
        sl.equal_shape_test([1, 2, 3], [1, 1, 1], list("aaa"))


def test_the_log_log_line_is_exact_at_a_weibull_s_quantiles():
    times = np.append(stats.weibull_min(1.8, scale=5).ppf(np.arange(1, 10) / 10), 99)
    line = sl.log_log_line(times, np.ones(10))
    assert (line.intercept, line.slope) == pytest.approx((-1.8 * np.log(5), 1.8))


def test_drawn_lifetimes_follow_the_fit():
    fit, at = weibull("cd4"), {"cd4": 400}
    assert stats.kstest(fit.draw(5000, at, rng=1), lambda t: 1 - fit.survival(t, at)).pvalue > 0.05


def test_bootstrap_of_an_uncensored_exponential_mean_is_a_gamma():
    fit = sl.exponential([1, 2, 6], [1, 1, 1], weights=[4, 4, 4])
    replicates = sl.parametric_bootstrap(fit, lambda refit: refit.mean(), 400, rng=1).replicates
    assert stats.kstest(replicates, stats.gamma(12, scale=3 / 12).cdf).pvalue > 0.05


def test_bootstrap_keeps_the_censoring_and_the_delayed_entry():
    data = sl.datasets.load("channing_house").query("exit_months > entry_months")
    fit = sl.weibull("exit_months", "died", "sex", data=data, entry="entry_months")
    events = sl.parametric_bootstrap(fit, lambda refit: refit.events, 30, rng=1)
    assert events.replicates.mean() == pytest.approx(fit.events, rel=0.05)
    assert sl.parametric_bootstrap(fit, lambda refit: refit.coef.iloc[1], 600, rng=1).se == pytest.approx(
        fit.se.iloc[1], rel=0.1
    )


def test_bootstrap_refuses_a_study_that_often_has_no_fit():
    with pytest.raises(sl.FitError, match="too few events"):
        sl.parametric_bootstrap(sl.exponential([1, 5, 5, 5], [1, 0, 0, 0]), lambda refit: refit.mean(), 50, rng=1)


@given(follow_up(delayed=True))
def test_any_sample_gives_a_result_or_a_clear_error(sample):
    sample = sample | {"time": sample["time"] + 0.5}
    with contextlib.suppress(sl.FitError):
        assert sl.log_log_line(sample["time"], sample["event"]).slope > 0
    with contextlib.suppress(sl.FitError, sl.InputError):
        assert 0 <= sl.equal_shape_test(**sample, group=np.arange(len(sample["time"])) % 2).p_value <= 1
    with contextlib.suppress(sl.FitError):
        result = sl.parametric_bootstrap(sl.weibull(**sample), lambda refit: refit.shape, 5, rng=1)
        assert 0 < result.lower <= result.upper and result.se >= 0


def line(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_data()


def test_pictures_show_the_fitted_numbers():
    fit = weibull("cd4 + beta2")
    x, y = line(fit.plot(pd.DataFrame({"cd4": [300, 900], "beta2": 2})), "cd4 = 900")
    assert y == pytest.approx(fit.survival(x, {"cd4": 900, "beta2": 2}))
    ax = fit.plot_forest(per={"cd4": 100})
    assert [label.get_text() for label in ax.get_yticklabels()] == ["cd4, per 100", "beta2"]
    assert ax.lines[-1].get_xdata() == pytest.approx(np.exp(fit.coef[1:] * [100, 1]).to_numpy())
    x, y = line(fit.plot_residuals("martingale", against="cd4"), "Censored")
    assert x == pytest.approx(HIV["cd4"][HIV["aids"] == 0].to_numpy()) and (y < 0).all()
    assert np.polyfit(*line(fit.plot_residuals("cox-snell"), "Residuals"), 1)[0] == pytest.approx(1, abs=0.25)
    assert fit.plot_residuals(against=HIV["age"]).get_xlabel() == "age"

    fit = sl.exponential("months", "died", data=WHITE)
    assert line(fit.plot_hazard(breaks=[0, 200]), "Observed rate")[1] == pytest.approx([155 / 3578])
    x, y = line(sl.plot_log_log([1, 2, 3, 4], [1, 1, 1, 1], list("abab")), "b")
    assert (*x, *y) == pytest.approx([np.log(2), np.log(np.log(2))])
