"""The methods of a frozen SciPy distribution, for a distribution on a bounded range that may have point masses."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from survlib.core.arguments import check_count, check_fraction, check_numbers, check_rng
from survlib.core.arrays import Bools, FloatOrArray, Floats, float_or_array
from survlib.core.errors import InputError

HALVINGS = 60


def check_values(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Return a number or an array of numbers within the limits."""
    values = check_numbers(name, value)
    bad = ~((values >= low) & (values <= high))
    if bad.any():
        raise InputError(f"{name} must be from {low:g} to {high:g}, but holds {values[bad].flat[0]:g}.")
    return values


@cache
def _gauss_legendre(points: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (nodes + 1) / 2, weights / 2


def integral(function: Callable[[Floats], Floats], start: ArrayLike, stop: ArrayLike, points: int) -> Floats:
    """The integrals of a smooth function over many ranges at once."""
    nodes, weights = _gauss_legendre(points)
    length = np.subtract(stop, start)
    return length * (function(np.expand_dims(start, -1) + np.multiply.outer(length, nodes)) @ weights)


class Distribution(ABC):
    """Every method that takes `x` or `q` accepts a number or an array, and answers in kind."""

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """The smallest and largest possible values."""

    @abstractmethod
    def mean(self) -> float:
        """The expected value."""

    @abstractmethod
    def var(self) -> float:
        """The variance."""

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _sf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _pdf(self, x: Floats) -> Floats: ...

    def cdf(self, x: ArrayLike) -> FloatOrArray:
        """The chance of `x` or less."""
        return float_or_array(self._cdf(check_values("x", x)))

    def sf(self, x: ArrayLike) -> FloatOrArray:
        """The chance of more than `x`."""
        return float_or_array(self._sf(check_values("x", x)))

    def pdf(self, x: ArrayLike) -> FloatOrArray:
        """The slope of `cdf`. It leaves out any point masses."""
        return float_or_array(self._pdf(check_values("x", x)))

    def logpdf(self, x: ArrayLike) -> FloatOrArray:
        """The logarithm of `pdf`."""
        with np.errstate(divide="ignore"):
            return float_or_array(np.log(self.pdf(x)))

    def ppf(self, q: ArrayLike) -> FloatOrArray:
        """The smallest value at which `cdf` reaches `q`."""
        q = check_values("q", q, 0, 1)
        return self._first(lambda x: (self._cdf(x) >= q) & (q < 1), q.shape)

    def isf(self, q: ArrayLike) -> FloatOrArray:
        """The smallest value at which `sf` falls to `q`."""
        q = check_values("q", q, 0, 1)
        return self._first(lambda x: (self._sf(x) <= q) & (q > 0), q.shape)

    def median(self) -> float:
        """The `ppf` of one half."""
        return self.ppf(0.5)

    def std(self) -> float:
        """The standard deviation."""
        return self.var() ** 0.5

    def stats(self) -> tuple[float, float]:
        """The mean and the variance."""
        return self.mean(), self.var()

    def interval(self, confidence: float) -> tuple[float, float]:
        """The central range that holds at least this much of the probability."""
        tail = (1 - check_fraction("confidence", confidence)) / 2
        return self.ppf(tail), self.isf(tail)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None, *, rng: Any = None) -> Any:
        """Random values. `random_state` is SciPy's name for `rng`; give one or the other."""
        if random_state is not None and rng is not None:
            raise InputError("random_state and rng are two names for one argument. Give only one.")
        lengths = () if size is None else size if isinstance(size, tuple | list) else (size,)
        shape = [check_count("size", length, least=0) for length in lengths]
        return float_or_array(self._draw(check_rng(random_state if rng is None else rng), shape))

    def _draw(self, rng: np.random.Generator, shape: list[int]) -> Floats:
        return self.ppf(rng.random(shape))

    def _first(self, reached: Callable[[Floats], Bools], shape: tuple[int, ...]) -> FloatOrArray:
        """Bisect for the smallest value at which a condition holds, or else the top of the range."""
        low, high = (np.full(shape, end) for end in self.support())
        high = np.where(reached(low), low, high)
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            there = reached(middle)
            low, high = np.where(there, low, middle), np.where(there, middle, high)
        return float_or_array(high)
