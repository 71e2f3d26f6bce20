"""Draw many censored samples at once, one to a row."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from survlib.core.arguments import check_choice, check_fraction
from survlib.core.arrays import Bools, Floats
from survlib.core.errors import InputError
from survlib.core.ties import just_after, just_before
from survlib.simulation.censoring import SCHEMES, censoring_scale
from survlib.simulation.lifetimes import Lifetime, lifetimes_at, typical_lifetimes

#: Fox's scheme: keep every lifetime, and call some of them censored. It is not independent censoring.
LABELLING = "labelling"
#: A name, a distribution of censoring times, or a function from (lifetimes, rng) to censoring times.
AnyScheme = str | Lifetime | Callable[[Floats, np.random.Generator], Any]


@dataclass(frozen=True)
class Rounding:
    """Times recorded as multiples of `unit`, rounded "up" or to the "nearest"."""

    unit: float
    direction: str

    def record(self, times: Floats) -> Floats:
        units = times / self.unit
        return self.unit * (np.ceil(just_before(units)) if self.direction == "up" else np.floor(units + 0.5))

    def longest_recorded_by(self, t: Floats) -> Floats:
        """The longest lifetime that is recorded as t or less."""
        return self.unit * (np.floor(just_after(t / self.unit)) + (0 if self.direction == "up" else 0.5))


@dataclass(frozen=True)
class Population:
    """How subjects live, leave and are recorded."""

    lifetime: Lifetime
    scheme: AnyScheme
    #: The share to be labelled, or the time scale of another named scheme.
    amount: float
    rounding: Rounding | None

    @classmethod
    def of(cls, lifetime: Lifetime, scheme: AnyScheme, censoring: float, rounding: Rounding | None) -> "Population":
        population, censoring = typical_lifetimes(lifetime), check_fraction("censoring", censoring, allow_zero=True)
        if not callable(getattr(lifetime, "sf", None)):
            raise InputError(f"lifetime must have an sf method, which gives the true S(t). {lifetime!r} has none.")
        if hasattr(scheme, "isf") or callable(scheme):
            if censoring:
                raise InputError("This scheme sets its own amount of censoring. Leave censoring out.")
        elif check_choice("scheme", scheme, [*SCHEMES, LABELLING]) != LABELLING:
            return cls(lifetime, scheme, censoring_scale(population, censoring, str(scheme)), rounding)
        return cls(lifetime, scheme, censoring, rounding)

    def truth(self, t: Floats) -> Floats:
        """The chance that a lifetime, as recorded, exceeds t."""
        exact = t if self.rounding is None else self.rounding.longest_recorded_by(t)
        with np.errstate(over="ignore"):
            return np.asarray(self.lifetime.sf(exact), dtype=float)

    def draw(self, n: int, replicates: int, rng: np.random.Generator) -> tuple[Floats, Bools]:
        """Times and events, each with a row for each replicate and a column for each subject."""
        # Subject by subject, so that a larger n adds subjects to the same samples.
        uniforms = np.ascontiguousarray(1 - rng.random((n, 2, replicates)).transpose(1, 2, 0))
        lives = lifetimes_at(self.lifetime, uniforms[0])
        if self.scheme == LABELLING:
            return self._record(lives), uniforms[1] > self.amount
        lives, cutoffs = self._record(lives), self._record(self._censoring_times(lives, uniforms[1], rng))
        return np.minimum(lives, cutoffs), lives <= cutoffs

    def _record(self, times: Floats) -> Floats:
        return times if self.rounding is None else self.rounding.record(times)

    def _censoring_times(self, lives: Floats, uniforms: Floats, rng: np.random.Generator) -> Floats:
        if isinstance(self.scheme, str):
            return np.array(np.inf) if np.isinf(self.amount) else self.amount * SCHEMES[self.scheme].draw(uniforms)
        drawn = self.scheme.isf(uniforms) if hasattr(self.scheme, "isf") else self.scheme(lives.copy(), rng)
        try:
            cutoffs = np.asarray(drawn, dtype=float)
        except (TypeError, ValueError):
            cutoffs = np.array(np.nan)
        if cutoffs.shape not in ((), lives.shape) or not (cutoffs >= 0).all():
            raise InputError(
                f"scheme must give one censoring time for each lifetime, in an array of shape {lives.shape}, and "
                "none may be negative or NaN. Use np.inf for a subject who is never censored."
            )
        return cutoffs
