"""sl.cox beside coxph, survfit.coxph, cox.zph and concordance, as tests/reference/cox.R ran them."""

from functools import cache

import numpy as np
import pytest

import survlib as sl
from survlib.models.cox import layout
from tests.support import floats, reference

FITS = reference("cox")["fits"]
plain_fits = pytest.mark.parametrize("name", [name for name, r in FITS.items() if not r["in_time"]])


def close(ours, theirs):
    np.testing.assert_allclose(ours, floats(theirs), rtol=1e-7, atol=1e-11)


@cache
def data_and_fit(name):
    r = FITS[name]
    data = sl.datasets.load(r["dataset"])
    data["late"] = np.floor(data[r["time"]] * ((data.index + 1) % 4) / 5)
    if r["entry"]:
        data = data[data[r["time"]] > data[r["entry"]]].reset_index(drop=True)
    return data, sl.cox(
        r["time"],
        r["event"],
        r["formula"],
        data=data,
        ties=r["ties"],
        entry=r["entry"] or None,
        strata=r["strata"] or None,
        weights=(np.arange(len(data)) + 1) % 3 + 1 if r["weighted"] else None,
        time_terms=dict.fromkeys(r["in_time"], np.log),
    )


@pytest.mark.parametrize("name", FITS)
def test_estimates_and_tests(name):
    r, fit = FITS[name], data_and_fit(name)[1]
    close(fit.coef, r["coef"])
    close(fit.covariance, r["covariance"])
    close([fit.null_loglik, fit.loglik], r["loglik"])
    close([fit.wald_test().statistic, fit.score_test().statistic], [r["wald"], r["score"]])
    close(fit.likelihood_ratio_test().statistic, 2 * np.diff(r["loglik"])[0])


def test_time_terms_in_many_blocks(monkeypatch):
    whole = data_and_fit("log_time_everything")[1]
    expected = whole.residuals(), whole.residuals("schoenfeld"), whole.concordance().se
    monkeypatch.setattr(layout, "PAIRS_PER_BLOCK", 100)
    fit = data_and_fit.__wrapped__("log_time_everything")[1]
    assert len(list(fit.layout.blocks())) > 5
    close(fit.coef, FITS["log_time_everything"]["coef"])
    for ours, theirs in zip(
        (fit.residuals(), fit.residuals("schoenfeld"), fit.concordance().se), expected, strict=True
    ):
        close(ours, theirs)


@plain_fits
def test_residuals(name):
    r, fit = FITS[name], data_and_fit(name)[1]
    for kind in ("martingale", "deviance"):
        close(fit.residuals(kind)[r["rows"]], r[kind])
    close(fit.residuals("schoenfeld").droplevel("time").loc[r["event_rows"]], r["schoenfeld"])
    close(fit.residuals("scaled-schoenfeld").droplevel("time").loc[r["event_rows"]], r["scaled"])


@plain_fits
def test_predicted_curve(name):
    r, (data, fit) = FITS[name], data_and_fit(name)
    curve, subject = r["curve"], data.iloc[6]
    stratum = subject[r["strata"]] if r["strata"] else None
    close(fit.survival(curve["time"], subject, stratum=stratum), curve["survival"])
    close(fit.interval(curve["time"], subject, stratum=stratum), [curve["lower"], curve["upper"]])


@plain_fits
@pytest.mark.parametrize("transform", ["km", "rank", "identity", "log"])
def test_proportional_hazards(name, transform):
    close(data_and_fit(name)[1].test_proportional_hazards(transform), FITS[name]["zph"][transform])


@plain_fits
def test_concordance(name):
    r, c = FITS[name], data_and_fit(name)[1].concordance()
    close([c.value, c.se], [r["concordance"], r["concordance_se"]])
