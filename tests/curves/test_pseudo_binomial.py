import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

import survlib as sl

sizes, chances = st.floats(1, 1e9), st.floats(1e-9, 1 - 1e-9)


def test_it_is_the_binomial_at_whole_numbers():
    law, k = sl.pseudo_binomial(12, 0.3), np.arange(11)
    assert law.cdf(k) == pytest.approx(stats.binom.cdf(k, 12, 0.3))
    assert law.sf(k) == pytest.approx(stats.binom.sf(k, 12, 0.3))
    assert law.plus_uniform().pdf(k) == pytest.approx(stats.binom.pmf(k, 12, 0.3))
    assert law.cdf([-np.inf, -0.01, 11, np.inf]).tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(("n", "p", "k"), [(20, 0.5, 9.3), (20, 0.75, 18.5), (5, 0.1, 0), (13.65, 0.448, 2.2)])
def test_density_is_foxs_integral(n, p, k):
    def integrand(t):
        return stats.beta.pdf(t, k + 1, n - k) * (special.digamma(n - k) - special.digamma(k + 1) + special.logit(t))

    assert sl.pseudo_binomial(n, p).pdf(k) == pytest.approx(integrate.quad(integrand, p, 1)[0], rel=1e-6)


def test_density_and_end_masses_add_to_one():
    law = sl.pseudo_binomial(3.5, 0.4)
    assert law.end_masses() == pytest.approx((0.6**3.5, 0.4**3.5))
    assert integrate.quad(law.pdf, 0, 2.5)[0] + sum(law.end_masses()) == pytest.approx(1)
    assert law.logpdf([-1, 1]).tolist() == [-np.inf, np.log(law.pdf(1))]


def test_moments_as_fox_prints_them():
    law = sl.pseudo_binomial(5, 0.1)
    found = [(law.mean(method), law.var(method)) for method in ("exact", "simple", "euler-maclaurin")]
    assert np.round(found, 4).tolist() == [[0.2513, 0.2014], [0, 0.3667], [0.2952, 0.1810]]
    assert law.moment(3) == pytest.approx(
        integrate.quad(lambda k: 3 * k**2 * special.betainc(k + 1, 5 - k, 0.1), 0, 4)[0]
    )
    assert law.moment(0) == 1


@pytest.mark.parametrize("n", [200, 1e6])
def test_adding_a_uniform_restores_the_binomial_moments(n):
    assert sl.pseudo_binomial(n, 0.3).plus_uniform().stats() == pytest.approx(stats.binom.stats(n, 0.3), rel=1e-8)


@pytest.mark.parametrize("y", [0.3, 1.7, 2.9])
def test_the_sum_has_the_convolution_as_its_distribution(y):
    law = sl.pseudo_binomial(3.5, 0.4)
    expected = integrate.quad(lambda u: law.cdf(y - u), 0, 1, points=[0.3, 0.4])[0]
    assert (law.plus_uniform().cdf(y), law.plus_uniform().sf(y)) == pytest.approx((expected, 1 - expected))


def test_samples_follow_the_distribution():
    law = sl.pseudo_binomial(4, 0.4)
    x = law.rvs(4000, rng=1)
    assert [(x == 0).mean(), (x == 3).mean(), x.mean()] == pytest.approx([0.6**4, 0.4**4, law.mean()], rel=0.2)
    assert stats.kstest(law.plus_uniform().rvs(2000, rng=1), law.plus_uniform().cdf).pvalue > 0.01
    assert law.rvs((2, 3), 7).tolist() == law.rvs((2, 3), rng=7).tolist()
    assert isinstance(law.rvs(), float)


def test_the_estimate_maximises_the_density():
    best = optimize.minimize_scalar(lambda p: -sl.pseudo_binomial(10, p).pdf(2), bounds=(0.05, 0.9))
    assert sl.pseudo_binomial_estimate(2, 10) == pytest.approx(best.x, abs=1e-4)


@given(sizes, chances, st.booleans())
def test_any_parameters_give_a_distribution(n, p, with_uniform):
    law = sl.pseudo_binomial(n, p).plus_uniform() if with_uniform else sl.pseudo_binomial(n, p)
    q = np.array([0, 0.1, 0.5, 0.9, 1])
    x, (low, high) = law.ppf(q), law.support()
    assert (x[0], x[-1]) == (low, high) and (np.diff(x) >= 0).all()
    assert (law.cdf(x) >= q - 1e-6).all() and law.cdf(x) + law.sf(x) == pytest.approx(1, abs=1e-5)
    assert law.interval(0.8) == pytest.approx((x[1], x[3]), rel=1e-5, abs=1e-5)
    assert (law.pdf(x) >= 0).all() and low - 1e-6 <= law.mean() <= high + 1e-6 and 0 <= law.std() <= n / 2


@given(sizes, st.floats(0, 1))
def test_the_estimate_is_near_the_shifted_proportion(n, share):
    x = share * (n - 1)
    assert sl.pseudo_binomial_estimate(x, n) == pytest.approx((x + 0.5) / n, abs=0.07 / n + 1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sl.pseudo_binomial(0.5, 0.5), "n must be from 1"),
        (lambda: sl.pseudo_binomial(5, 30), "write 0.3"),
        (lambda: sl.pseudo_binomial(5, 0.3).cdf(np.nan), "holds nan"),
        (lambda: sl.pseudo_binomial(5, 0.3).cdf("2"), "number or an array"),
        (lambda: sl.pseudo_binomial(5, 0.3).ppf(95), "q must be from 0 to 1"),
        (lambda: sl.pseudo_binomial(5, 0.3).mean("rough"), "'simple'"),
        (lambda: sl.pseudo_binomial(5, 0.3).moment(500), "at most 20"),
        (lambda: sl.pseudo_binomial(5, 0.3).rvs(3, 1, rng=1), "only one"),
        (lambda: sl.pseudo_binomial_estimate(5, 5), "x must be from 0 to 4"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sl.InputError, match=message):
        call()
