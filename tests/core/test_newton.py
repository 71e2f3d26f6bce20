import numpy as np
import pytest

from survlib import FitError
from survlib.core.newton import NoMaximumError, newton


def poisson(counts):
    counts = np.array(counts, dtype=float)
    return lambda b: (counts @ b - np.exp(b).sum(), counts - np.exp(b), np.diag(np.exp(b)))


@pytest.mark.parametrize("start", [-8, 0, 12])
def test_the_peak_is_found_from_far_away(start):
    peak = newton(poisson([5, 4000]), np.full(2, start), ["a", "b"])
    np.testing.assert_allclose(np.exp(peak.estimate), [5, 4000], rtol=1e-12)
    np.testing.assert_allclose(peak.covariance, np.diag([1 / 5, 1 / 4000]), atol=1e-8)


def test_a_peak_at_infinity_is_named():
    with pytest.raises(NoMaximumError, match="no finite maximum in 'b'") as caught:
        newton(poisson([5, 0, 2]), np.zeros(3), ["a", "b", "c"])
    assert caught.value.terms == ("b",)


def test_a_level_direction_is_named():
    with pytest.raises(NoMaximumError, match="in 'b'"):
        newton(lambda b: (-(b[0] ** 2), np.array([-2 * b[0], 0]), np.diag([2.0, 0])), np.ones(2), ["a", "b"])


def test_no_parameters_and_an_impossible_start():
    assert newton(poisson([]), np.zeros(0), []).loglik == 0
    with pytest.raises(FitError, match="cannot be computed"):
        newton(poisson([1]), np.array([1000.0]), ["a"])
