"""The pseudo-binomial distribution: the binomial, with neither the count nor the total bound to be whole."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survlib.core.arguments import check_choice, check_count, check_fraction, check_number
from survlib.core.arrays import FloatOrArray, Floats, float_or_array
from survlib.core.errors import InputError
from survlib.curves.distribution import Distribution, check_values, integral

MOMENT_METHODS = ("exact", "simple", "euler-maclaurin")
LARGEST_SIZE = 1e9
HIGHEST_MOMENT = 20


@dataclass(frozen=True, repr=False)
class PseudoBinomial(Distribution):
    """What `pseudo_binomial` returns."""

    n: float
    p: float

    def __repr__(self) -> str:
        return f"Pseudo-binomial distribution, n = {self.n:g}, p = {self.p:g}"

    def support(self) -> tuple[float, float]:
        return 0.0, self.n - 1

    def end_masses(self) -> tuple[float, float]:
        """The chances of exactly 0 and exactly n - 1, which are (1 - p)^n and p^n."""
        return (1 - self.p) ** self.n, self.p**self.n

    def mean(self, method: str = "exact") -> float:
        """By numerical integration; as n p - 1/2 ("simple"); or by Fox's equation 4 ("euler-maclaurin")."""
        if check_choice("method", method, MOMENT_METHODS) == "exact":
            return self.moment(1)
        bottom, top = (0.0, 0.0) if method == "simple" else self.end_masses()
        return self.n * self.p - 1 / 2 + (bottom - top) / 2

    def var(self, method: str = "exact") -> float:
        """By numerical integration; as n p (1 - p) - 1/12 ("simple"); or by Fox's equation 6 ("euler-maclaurin")."""
        n, p = self.n, self.p
        if check_choice("method", method, MOMENT_METHODS) == "exact":
            return max(self._moment_about(self.mean(), 2), 0.0)
        bottom, top = (0.0, 0.0) if method == "simple" else self.end_masses()
        ends = (n * p - 1 / 2) * (top - bottom) - (n - 1) * top - (top + bottom) / 6 - (bottom - top) ** 2 / 4
        return n * p * (1 - p) - 1 / 12 + ends

    def moment(self, order: int) -> float:
        """The expected value of X to the power `order`."""
        if check_count("order", order, least=0) > HIGHEST_MOMENT:
            raise InputError(f"order must be at most {HIGHEST_MOMENT}, not {order}.")
        return self._moment_about(0.0, int(order)) if order else 1.0

    def plus_uniform(self) -> "PseudoBinomialPlusUniform":
        """The distribution of X + U, for U uniform on (0, 1). It has very nearly the binomial's mean and variance."""
        return PseudoBinomialPlusUniform(self)

    def _cdf(self, x: Floats) -> Floats:
        return np.where(x < 0, 0.0, np.where(x >= self.n - 1, 1.0, self._below(np.clip(x, 0, self.n - 1))))

    def _sf(self, x: Floats) -> Floats:
        return np.where(x < 0, 1.0, np.where(x >= self.n - 1, 0.0, self._above(np.clip(x, 0, self.n - 1))))

    def _pdf(self, x: Floats) -> Floats:
        # The derivative has no closed form. A central difference of the smaller tail gives about nine digits.
        k, step = np.clip(x, 0, self.n - 1), 1e-5 * max(self._binomial_sd(), 1)
        rise = self._below(k + step) - self._below(k - step)
        fall = self._above(k - step) - self._above(k + step)
        return np.where(x == k, np.maximum(np.where(k < self.n * self.p, rise, fall), 0) / (2 * step), 0.0)

    def _below(self, k: Floats) -> Floats:
        from scipy.special import betainc

        return betainc(self.n - k, k + 1, 1 - self.p)

    def _above(self, k: Floats) -> Floats:
        from scipy.special import betainc

        return betainc(k + 1, self.n - k, self.p)

    def _binomial_sd(self) -> float:
        return math.sqrt(self.n * self.p * (1 - self.p))

    def _moment_about(self, origin: float, order: int) -> float:
        """E g(X) = g(c) + ∫ g' P(X > x) above c - ∫ g' P(X <= x) below c, for any c. One near the mean is best."""
        centre, reach = min(self.n * self.p, self.n - 1), 10 * self._binomial_sd() + 40

        def side(tail: Callable[[Floats], Floats], end: float) -> float:
            return float(integral(lambda x: order * (x - origin) ** (order - 1) * tail(x), centre, end, points=96))

        above, below = side(self._above, min(centre + reach, self.n - 1)), side(self._below, max(centre - reach, 0))
        return (centre - origin) ** order + above + below


@dataclass(frozen=True, repr=False)
class PseudoBinomialPlusUniform(Distribution):
    """Fox's Y = X + U. For whole n, its density at each whole y below n - 1 is the binomial probability of y."""

    of: PseudoBinomial

    def __repr__(self) -> str:
        return f"{self.of!r}, plus a uniform on (0, 1)"

    def support(self) -> tuple[float, float]:
        return 0.0, self.of.n

    def mean(self) -> float:
        return self.of.mean() + 1 / 2

    def var(self) -> float:
        return self.of.var() + 1 / 12

    def _cdf(self, x: Floats) -> Floats:
        """The mean of F(x - u) over u."""
        return np.clip(self._inside(self.of._below, x) + np.clip(x - (self.of.n - 1), 0, 1), 0, 1)

    def _sf(self, x: Floats) -> Floats:
        return np.clip(self._inside(self.of._above, x) + np.clip(1 - x, 0, 1), 0, 1)

    def _pdf(self, x: Floats) -> Floats:
        # F(x) - F(x - 1), from the smaller tail.
        rise, fall = self.of._cdf(x) - self.of._cdf(x - 1), self.of._sf(x - 1) - self.of._sf(x)
        return np.maximum(np.where(x < self.of.n * self.of.p, rise, fall), 0)

    def _inside(self, tail: Callable[[Floats], Floats], x: Floats) -> Floats:
        """The integral of a tail of X over the part of (x - 1, x) that lies within its range."""
        return integral(tail, np.clip(x - 1, 0, self.of.n - 1), np.clip(x, 0, self.of.n - 1), points=16)

    def _draw(self, rng: np.random.Generator, shape: list[int]) -> Floats:
        return self.of._draw(rng, shape) + rng.random(shape)


def pseudo_binomial(n: float, p: float) -> PseudoBinomial:
    """The distribution with F(k) = 1 - I_p(k + 1, n - k) for real k, where I is the incomplete beta function.

    At whole k and n this is the binomial distribution function. Following Fox, the range is 0 to n - 1, so the two
    ends carry point masses (`end_masses`), and `pdf` alone integrates to less than 1.

    Parameters
    ----------
    n : float
        The number of trials, from 1 to a billion. It need not be whole.
    p : float
        The chance of success, strictly between 0 and 1.

    Returns
    -------
    PseudoBinomial
        With SciPy's ``cdf``, ``sf``, ``pdf``, ``logpdf``, ``ppf``, ``isf``, ``rvs``, ``mean``, ``var``, ``std``,
        ``stats``, ``moment``, ``median``, ``interval`` and ``support``.

    References
    ----------
    Fox (1997), An Exploration of the Pseudo-Binomial Distribution, chapter 2.

    Examples
    --------
    >>> import survlib as sl
    >>> x = sl.pseudo_binomial(5, 0.1)
    >>> round(x.mean(), 4), round(x.var(), 4), round(x.cdf(1), 5)
    (0.2513, 0.2014, 0.91854)
    """
    return PseudoBinomial(_check_size(n), check_fraction("p", p))


def pseudo_binomial_estimate(x: ArrayLike, n: float) -> FloatOrArray:
    """The p at which the pseudo-binomial density of `x` is greatest: logit p = ψ(x + 1) - ψ(n - x).

    Here ψ is the digamma function, and `x` lies from 0 to n - 1. The result is close to (x + 1/2) / n, which undoes
    the distribution's shift of half a step. It is not meant for a binomial count, which has no such shift.

    Examples
    --------
    >>> import survlib as sl
    >>> round(sl.pseudo_binomial_estimate(2, 10), 3)
    0.251
    """
    from scipy.special import digamma, expit

    n = _check_size(n)
    x = check_values("x", x, 0, n - 1)
    return float_or_array(expit(digamma(x + 1) - digamma(n - x)))


def _check_size(n: float) -> float:
    return float(check_values("n", check_number("n", n), 1, LARGEST_SIZE))
