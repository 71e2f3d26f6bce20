"""Censoring times, independent of the lifetimes, that cut short a requested fraction of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from survlib.core.arguments import check_choice, check_fraction
from survlib.core.arrays import Floats
from survlib.core.errors import InputError


@dataclass(frozen=True)
class Scheme:
    """A distribution of censoring times at scale 1."""

    #: The chance that censoring comes before each time.
    chance_before: Callable[[Floats], Floats]
    #: Censoring times from uniform random numbers in (0, 1].
    draw: Callable[[Floats], Floats]


SCHEMES = {
    # Subjects drop out at a steady rate.
    "exponential": Scheme(lambda t: -np.expm1(-t), lambda u: -np.log(u)),
    # Subjects join at a steady rate, and the study closes on one date.
    "uniform": Scheme(lambda t: np.minimum(t, 1.0), lambda u: u),
    # Everyone is followed for the same length of time.
    "fixed": Scheme(lambda t: (t > 1).astype(float), np.ones_like),
}


def censoring_scale(population: Floats, fraction: float, scheme: str = "exponential") -> float:
    """The scale at which the scheme censors `fraction` of the lifetimes in `population`, on average."""
    check_choice("scheme", scheme, SCHEMES)
    fraction = check_fraction("censoring", fraction, allow_zero=True)
    return _solve_scale(np.asarray(population, dtype=float).tobytes(), fraction, scheme) if fraction else np.inf


# A lab asks for the same few scales hundreds of times. Arrays cannot be cache keys, but their bytes can.
@lru_cache(maxsize=128)
def _solve_scale(population_bytes: bytes, fraction: float, scheme: str) -> float:
    from scipy.optimize import brentq

    population, chance_before = np.frombuffer(population_bytes), SCHEMES[scheme].chance_before

    def excess(log_scale: float) -> float:
        with np.errstate(over="ignore"):
            return float(chance_before(population / np.exp(log_scale)).mean()) - fraction

    if (population > 0).mean() > fraction:
        logs = np.log(population[population > 0])
        low, high = max(logs.min() - 40, -700), min(logs.max() + 40, 700)
        if excess(high) >= 0:
            return np.inf
        log_scale = brentq(excess, low, high, xtol=1e-12, maxiter=500)
        # Lifetimes that take only a few values leave fractions that a fixed closing time cannot give.
        if abs(excess(log_scale)) <= max(1e-3, 1 / len(population)):
            return float(np.exp(log_scale))
    raise InputError(
        f"No {scheme} censoring cuts short {fraction:.1%} of these lifetimes. Choose another fraction or scheme."
    )


def censoring_times(population: Floats, fraction: float, uniforms: Floats, scheme: str = "exponential") -> Floats:
    """One censoring time for each uniform random number.

    `population` stands for the distribution of lifetimes (see `typical_lifetimes`); join several to describe a
    mixture of groups. With the same `uniforms`, a larger `fraction` only ever brings censoring forward.
    """
    scale = censoring_scale(population, fraction, scheme)
    return np.full(np.shape(uniforms), np.inf) if np.isinf(scale) else scale * SCHEMES[scheme].draw(uniforms)
