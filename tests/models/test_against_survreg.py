"""The parametric models agree with R to 1e-6."""

import numpy as np
import pytest

import survlib as sl
from tests.support import reference

FITS = reference("survreg")["fits"]


def close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=1e-6)


@pytest.mark.parametrize("name", FITS)
def test_estimates_predictions_and_residuals(name):
    r = FITS[name]
    data = sl.datasets.load(r["dataset"])
    weights = np.arange(1, len(data) + 1) % 3 + 1 if r["weighted"] else None
    fit = getattr(sl, r["dist"])(r["time"], r["event"], r["formula"], data=data, weights=weights)
    close(fit.time_coef, r["time_coef"])
    close(fit.time_se, r["time_se"])
    close(fit.coef, -np.array(r["time_coef"]) * r["shape"])
    close(fit.se, r["se"])
    close([fit.shape, fit.shape_estimate().se / fit.shape], [r["shape"], r["log_shape_se"]])
    assert fit.loglik == pytest.approx(r["loglik"], abs=1e-6)
    first = data.head(5)
    quartiles = fit.quantile(0.25, first)
    close(np.log(quartiles["value"]), r["log_quartile"])
    close(quartiles["se"] / quartiles["value"], r["log_quartile_se"])
    close(np.diag(fit.survival(first[r["time"]], first)), r["survival"])
    # survreg's residuals are on the scale of time, where a long life is positive.
    close(-fit.residuals("deviance")[:20], r["deviance"])


@pytest.mark.parametrize("dist", ["exponential", "weibull"])
def test_delayed_entry(dist):
    r = reference("survreg")["delayed"][dist]
    data = sl.datasets.load("channing_house").query("exit_months > entry_months")
    fit = getattr(sl, dist)(data["exit_months"] / 1000, "died", "sex", data=data, entry=data["entry_months"] / 1000)
    close([*fit.coef, fit.shape], [*r["coef"], r["shape"]])
    close([*fit.se, fit.shape_estimate().se][: fit.parameters], r["se"])
    assert fit.loglik == pytest.approx(r["loglik"], abs=1e-6)
