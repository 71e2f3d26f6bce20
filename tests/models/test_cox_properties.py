"""For any small sample, the Cox model gives a valid result or says why it cannot."""

from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import survlib as sl
from tests.support import follow_up

COLUMNS = ("time", "event", "entry", "covariates", "strata", "weights")
quick = settings(max_examples=100, derandomize=True, deadline=None)


@st.composite
def models(draw):
    arguments = draw(follow_up(delayed=True, least=2))
    rng, n = np.random.default_rng(draw(st.integers(0, 10**6))), len(arguments["time"])
    arguments["event"] |= rng.random(n) < 0.4
    arguments["covariates"] = rng.integers(0, draw(st.sampled_from([2, 9])), (n, draw(st.integers(1, 2))))
    arguments["weights"] = rng.integers(0, draw(st.sampled_from([3, 90])), n)
    arguments["ties"] = draw(st.sampled_from(["efron", "breslow"]))
    if draw(st.booleans()):
        arguments["strata"] = rng.integers(0, 2, n)
    if draw(st.integers(0, 3)) == 3:
        arguments["time_terms"] = {"x0": "identity"}
    return arguments


def try_fit(arguments):
    with suppress(sl.InputError, sl.FitError):
        return sl.cox(**arguments)


def counted_directly(arguments, fit):
    """The log partial likelihood and the concordance of unweighted rows, from their definitions."""
    time, event, x = arguments["time"], arguments["event"] == 1, arguments["covariates"]
    entry, strata = arguments.get("entry", time * 0 - 1), arguments.get("strata", time * 0)
    loglik = pairs = right = 0
    for stratum, t in set(zip(strata[event], time[event], strict=True)):
        score = (np.column_stack([x, x[:, 0] * t]) if "time_terms" in arguments else x) @ fit.estimates
        at_risk = (strata == stratum) & (entry < t) & (t <= time)
        tied = at_risk & event & (time == t)
        risk = np.exp(np.minimum(score - score[at_risk].max(), 0))
        gone = np.arange(tied.sum()) / tied.sum() * (fit.ties == "efron")
        loglik += np.log(risk[tied]).sum() - np.log(risk[at_risk].sum() - gone * risk[tied].sum()).sum()
        lead = np.subtract.outer(score[tied], score[at_risk & ~tied]).round(9)
        pairs, right = pairs + lead.size, right + (np.sign(lead).sum() + lead.size) / 2
    return loglik, right / pairs if pairs else None


@quick
@given(models())
def test_counts_are_repeated_rows_in_any_order_and_unit(arguments):
    rows = np.repeat(np.arange(len(arguments["time"])), arguments["weights"])[::-1]
    repeated = {name: value[rows] if name in COLUMNS else value for name, value in arguments.items()}
    del repeated["weights"]
    rescaled = repeated | {name: repeated[name] / 7 for name in ("time", "entry") if name in repeated}
    fit, other = try_fit(arguments), try_fit(rescaled)
    assert (fit is None) == (other is None)
    if fit is None:
        return
    assert_allclose(fit.summary()["z"], other.summary()["z"], rtol=1e-6, atol=1e-7)
    assert_allclose(fit.residuals().to_numpy()[rows], other.residuals(), atol=1e-6)
    loglik, concordance = counted_directly(repeated, fit)
    assert_allclose([fit.loglik, other.loglik], loglik, rtol=1e-9)
    if concordance is not None:
        assert_allclose(fit.concordance().value, concordance)
        assert_allclose(fit.concordance().se, other.concordance().se, atol=1e-12)


@quick
@given(models())
def test_every_result_is_in_range(arguments):
    fit = try_fit(arguments)
    if fit is None:
        return
    weights, events = arguments["weights"], fit.residuals("schoenfeld").index.get_level_values("row")
    assert np.isfinite(fit.covariance).all(axis=None) and (fit.se > 0).all()
    assert fit.loglik >= fit.null_loglik - 1e-9 and fit.score_test().statistic >= 0
    assert_allclose(weights @ fit.residuals(), 0, atol=1e-6)
    assert_allclose(weights[events] @ fit.residuals("schoenfeld"), 0, atol=1e-6)
    assert not fit.residuals("deviance").isna().any()
    if "time_terms" in arguments:
        return
    with suppress(sl.InputError, sl.FitError):
        assert (fit.test_proportional_hazards()["statistic"] >= 0).all()
    stratum = arguments["strata"][events[0]] if "strata" in arguments else None
    times = np.linspace(0, arguments["time"][events[0]], 9)
    for value in (0, 1e6, -1e6):
        at = dict.fromkeys(fit.names, value)
        survival, (lower, upper) = fit.survival(times, at, stratum=stratum), fit.interval(times, at, stratum=stratum)
        assert (np.diff(survival) <= 0).all() and (np.diff([0 * times, lower, survival, upper], axis=0) >= 0).all()
        assert (upper <= 1).all() and not fit.median(at, stratum=stratum).value < 0
