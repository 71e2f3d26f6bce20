import numpy as np
import pytest
from scipy import stats

import survlib as sl
from survlib.simulation import Weibull
from survlib.simulation.censoring import censoring_scale
from survlib.simulation.lifetimes import typical_lifetimes

SCHEMES = ["exponential", "uniform", "fixed"]


@pytest.mark.parametrize("fraction", [0.01, 0.3, 0.9])
def test_scale_matches_closed_forms_for_exponential_lives(fraction):
    lives = typical_lifetimes(stats.expon())
    scales = {scheme: censoring_scale(lives, fraction, scheme) for scheme in SCHEMES}
    assert 1 / (1 + scales["exponential"]) == pytest.approx(fraction, abs=1e-4)
    assert -np.expm1(-scales["uniform"]) / scales["uniform"] == pytest.approx(fraction, abs=1e-4)
    assert np.exp(-scales["fixed"]) == pytest.approx(fraction, abs=1e-4)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("lifetime", [Weibull(0.5, 3), Weibull(4, 1e6), stats.lognorm(1.5)])
@pytest.mark.parametrize("fraction", [0, 0.1, 0.7])
def test_requested_fraction_is_censored(scheme, lifetime, fraction):
    n = 50_000
    sample = sl.simulate(n, lifetime, censoring=fraction, scheme=scheme, rng=1)
    assert abs(1 - sample["event"].mean() - fraction) <= 4 * np.sqrt(fraction * (1 - fraction) / n)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_censoring_is_independent_so_the_curve_finds_the_truth(scheme):
    truth = stats.weibull_min(1.5, scale=10)
    km = sl.kaplan_meier("time", "event", data=sl.simulate(50_000, truth, censoring=0.4, scheme=scheme, rng=2))
    t = np.array([2, 5, 9])
    assert (np.abs(km.survival(t) - truth.sf(t)) < 4 * km.se(t)).all()


def test_weibull_agrees_with_scipy():
    ours = Weibull(shape=1.3, median=12)
    theirs = stats.weibull_min(1.3, scale=ours.rate ** (-1 / 1.3))
    np.testing.assert_allclose(ours.sf([0, 12, 30]), theirs.sf([0, 12, 30]))
    np.testing.assert_allclose(ours.isf([0.1, 0.5]), [theirs.isf(0.1), 12])


def test_sliders_hold_the_random_numbers_fixed():
    small, large = (sl.simulate(n, censoring=0.3, rng=5) for n in (20, 200))
    assert small.equals(large.head(20))
    heavier = sl.simulate(200, censoring=0.6, rng=5)
    assert heavier["lifetime"].equals(large["lifetime"])
    assert (heavier["time"] <= large["time"]).all() and (heavier["event"] <= large["event"]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 0}, "whole number, 1 or more"),
        ({"censoring": 30}, "write 0.3"),
        ({"censoring": 1}, "below 1"),
        ({"scheme": "random"}, "'uniform'"),
        ({"lifetime": 12}, "isf"),
        ({"lifetime": stats.norm()}, "negative"),
        ({"lifetime": stats.randint(1, 3), "censoring": 0.2, "scheme": "fixed"}, "another fraction"),
        ({"rng": "seed"}, "rng must be"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.simulate(**{"n": 10} | options)
