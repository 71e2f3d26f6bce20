"""Four ways to continue a survival curve past a censored last observation.

Each raises the curve's last height to a power that depends on time, S(t) = S(last) ** power(t). The power is
infinite for Efron's tail and 1 for Gill's. For the other two it grows as their cumulative hazard does.
"""

import math
from dataclasses import dataclass

import numpy as np

from survlib.core.arguments import check_choice
from survlib.core.arrays import FloatOrArray, Floats
from survlib.core.errors import FitError, InputError
from survlib.core.risk import RiskTable

TAILS = ("efron", "gill", "exponential", "weibull")
WEIBULL_SHAPES = (0.1, 100.0)


@dataclass(frozen=True)
class Tail:
    """The continuation of a curve that is observed from `start` to `last`, where it stands at `height`."""

    kind: str
    start: float
    last: float
    height: float
    #: The Weibull shape. The exponential tail is the case of 1.
    shape: float = 1.0

    @property
    def is_flat(self) -> bool:
        return self.kind == "gill" or (self.height == 1 and self.kind != "efron")

    def survival(self, t: Floats) -> Floats:
        return self.height ** self._power(t) if self.kind != "efron" else np.zeros(np.shape(t))

    def sensitivity(self, t: Floats) -> Floats:
        """The slope of S(t) against the last height, for the delta method. It is NaN where the curve is zero."""
        survival = self.survival(t)
        return np.where(survival > 0, self._power(t), np.nan) * survival / self.height

    def time_to_fall_to(self, target: float) -> float:
        """When the tail reaches a height below its first, or NaN if it never does."""
        if self.kind == "efron":
            return self.last
        if self.is_flat:
            return math.nan
        return self.last * math.exp(self._log_stretch(math.log(target) / math.log(self.height)))

    def area(self, tau: float) -> tuple[float, float]:
        """The area under the tail as far as `tau`, and its slope against the log of the last height."""
        if self.kind == "efron":
            return 0.0, 0.0
        if self.is_flat:
            return (self.height * (tau - self.last),) * 2
        from scipy.integrate import fixed_quad

        # Past this much further cumulative hazard, what is left of the area is lost in rounding.
        negligible = self._log_stretch(1 - (40 + 4 / self.shape) / math.log(self.height))
        end = min(math.log(tau) - math.log(self.last), negligible)

        def integrands(log_stretch: Floats) -> Floats:
            t = self.last * np.exp(log_stretch)
            return t * np.array([self.survival(t), self._power(t) * self.survival(t)])

        area, slope = fixed_quad(integrands, 0, end, n=200)[0]
        return float(area), float(slope)

    def _power(self, t: Floats) -> Floats:
        if self.is_flat or self.kind == "efron":
            return np.ones(np.shape(t))
        with np.errstate(over="ignore"):
            return _weibull_power(np.maximum(t, self.last) / self.last, self.start / self.last, self.shape)

    def _log_stretch(self, power: float) -> float:
        """log(t / last) for the t at which `_power` has this value."""
        before = (self.start / self.last) ** self.shape
        return math.log(before + power * (1 - before)) / self.shape


def fit_tail(kind: str | None, risk: RiskTable, start: float, height: float) -> Tail | None:
    """The tail of this kind, or None if none is asked for or the curve has already reached zero."""
    if kind is None:
        return None
    check_choice("tail", kind, TAILS)
    if height == 0:
        return None
    last = float(risk.time[-1])
    if kind in ("efron", "gill") or height == 1:
        return Tail(kind, start, last, height)
    if last == start:
        raise FitError(f"tail={kind!r} needs some follow-up to take its rate from, but all of it ends at {last:g}.")
    return Tail(kind, start, last, height, _weibull_shape(risk, start, height) if kind == "weibull" else 1.0)


def _weibull_power(stretch: FloatOrArray, start: float, shape: float) -> FloatOrArray:
    """The cumulative hazard since `start` as a multiple of that at the last time, which is the unit of time."""
    return (stretch**shape - start**shape) / (1 - start**shape)


def _weibull_shape(risk: RiskTable, start: float, height: float) -> float:
    """The most likely shape among the Weibull curves that pass through the last point."""
    from scipy.optimize import minimize_scalar

    if risk.time[0] == 0 and risk.events[0] > 0:
        raise InputError("tail='weibull' cannot be fitted to events at time 0. Choose tail='exponential'.")
    last, happened = risk.time[-1], risk.events > 0
    times, origin = risk.time / last, start / last
    events, sum_of_logs = risk.events.sum(), risk.events[happened] @ np.log(times[happened])

    def minus_loglik(log_shape: float) -> float:
        shape = math.exp(log_shape)
        exposure = (risk.events + risk.censored) @ _weibull_power(times, origin, shape)
        if risk.entry_time is not None and risk.entering is not None:
            exposure -= risk.entering @ _weibull_power(np.maximum(risk.entry_time / last, origin), origin, shape)
        log_hazards = events * (log_shape - math.log1p(-(origin**shape))) + shape * sum_of_logs
        return float(-log_hazards - math.log(height) * exposure)

    bounds = np.log(WEIBULL_SHAPES)
    best = minimize_scalar(minus_loglik, bounds=bounds, method="bounded", options={"xatol": 1e-10}).x
    if np.abs(best - bounds).min() < 1e-3:
        raise FitError(
            f"tail='weibull' finds no best shape between {WEIBULL_SHAPES[0]:g} and {WEIBULL_SHAPES[1]:g}: the events "
            "are too few, or bunched at one end of follow-up. Choose tail='exponential'."
        )
    return math.exp(best)
