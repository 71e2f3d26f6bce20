"""Pointwise confidence intervals for a survival curve."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from survlib.core.arguments import check_choice, check_times
from survlib.core.arrays import Floats
from survlib.core.ties import just_after, just_before
from survlib.core.transforms import SCALES, normal_quantile, probability_limits
from survlib.curves.binomial_limits import BINOMIAL_LIMITS
from survlib.curves.effective_size import EFFECTIVE_SIZES, Moments, Steps, at_rows, effective_sizes

if TYPE_CHECKING:
    from survlib.curves.curve import SurvivalCurve

METHODS = (*SCALES, *BINOMIAL_LIMITS)
#: Subjects whom an estimator adds to every risk set. They count towards its effective size too.
ADDED_AT_RISK = {"Berliner-Hill": 1}


def pointwise(
    curve: "SurvivalCurve", t: ArrayLike, method: str, level: float, effective_size: str | None = None
) -> tuple[Floats, Floats]:
    check_choice("method", method, METHODS)
    sizing = check_choice(
        "effective_size", "cutler-ederer" if effective_size is None else effective_size, EFFECTIVE_SIZES
    )
    survival, se = np.asarray(curve.survival(t)), np.asarray(curve.se(t))
    if method in SCALES and sizing == "cutler-ederer":
        # The usual case needs no size: Cutler and Ederer's is defined so as to give this standard error back.
        return probability_limits(survival, normal_quantile(level) * se, method)
    return limits(survival, se, _size_of(curve, t, sizing), method, level)


def limits(survival: Floats, se: Floats, size: Floats, method: str, level: float) -> tuple[Floats, Floats]:
    """Limits by any method, from arrays of one shape. The normal ones take √(S (1 - S) / N') as the error."""
    if method in BINOMIAL_LIMITS:
        return BINOMIAL_LIMITS[method](survival, size, level)
    with np.errstate(divide="ignore", invalid="ignore"):
        error = np.where(np.isnan(se), np.nan, np.sqrt(survival * (1 - survival) / size))
    return probability_limits(survival, normal_quantile(level) * error, method)


def effective_size(curve: "SurvivalCurve", t: ArrayLike, method: str) -> Floats:
    return _size_of(curve, t, check_choice("method", method, EFFECTIVE_SIZES))


def _size_of(curve: "SurvivalCurve", t: ArrayLike, method: str) -> Floats:
    asked, risk, added = check_times("t", t), curve.risk, ADDED_AT_RISK.get(curve.estimator, 0)
    # Along a tail, the size stays as it was at the last observed time.
    times = np.minimum(asked.ravel(), curve.last_time)
    row = np.asarray(np.searchsorted(risk.time, just_after(times), side="right") - 1)
    on_a_row = at_rows(risk.time, row, -1.0) >= just_before(times)
    moments = Moments(row, risk.number_at_risk(times) + added, on_a_row * at_rows(risk.events, row, 0))
    steps = Steps(curve.heights, curve.errors, risk.at_risk + added, risk.events)
    size = effective_sizes(steps, moments, method).reshape(asked.shape)
    return np.where(np.isnan(curve.se(asked)) & (curve.heights[-1] > 0), np.nan, size)
