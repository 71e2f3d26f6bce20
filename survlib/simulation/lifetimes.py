"""Distributions of the time to an event."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from survlib.core.arguments import check_positive
from survlib.core.arrays import FloatOrArray, Floats, float_or_array
from survlib.core.errors import InputError

LOG_2 = float(np.log(2))


class Lifetime(Protocol):
    """A survival function and its inverse. A frozen SciPy distribution has both."""

    def sf(self, t: Any, /) -> Any: ...

    def isf(self, survival: Any, /) -> Any: ...


@dataclass(frozen=True)
class Weibull:
    """Lifetimes with S(t) = exp(-rate × t^shape), set by their median. A shape of 1 is the exponential."""

    shape: float = 1.0
    median: float = 1.0

    def __post_init__(self) -> None:
        check_positive("shape", self.shape)
        check_positive("median", self.median)

    @property
    def rate(self) -> float:
        return LOG_2 / self.median**self.shape

    def sf(self, t: ArrayLike) -> FloatOrArray:
        """The probability of surviving beyond `t`."""
        return float_or_array(np.exp(-LOG_2 * (np.asarray(t) / self.median) ** self.shape))

    def isf(self, survival: ArrayLike) -> FloatOrArray:
        """The time at which the survival function falls to `survival`."""
        return float_or_array(self.median * (-np.log(survival) / LOG_2) ** (1 / self.shape))


def lifetimes_at(lifetime: Lifetime, survival: Floats) -> Floats:
    """The times at which a distribution's survival function takes the given values."""
    if not callable(getattr(lifetime, "isf", None)):
        raise InputError(
            "lifetime must be a distribution with an isf method, such as sl.simulation.Weibull(shape=1.5) "
            f"or scipy.stats.lognorm(1), not {lifetime!r}."
        )
    times = np.asarray(lifetime.isf(survival), dtype=float)
    if not (np.isfinite(times) & (times >= 0)).all():
        raise InputError("lifetime gives times that are negative, infinite or NaN. Check its parameters.")
    return times


def typical_lifetimes(lifetime: Lifetime, count: int = 2**14) -> Floats:
    """Evenly spaced quantiles. An average over them is an integral over the distribution."""
    return lifetimes_at(lifetime, (np.arange(count) + 0.5) / count)
