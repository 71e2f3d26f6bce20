"""The restricted mean: the area under a survival curve."""

import math
from typing import TYPE_CHECKING

import numpy as np

from survlib.core.arguments import check_number
from survlib.core.arrays import Floats
from survlib.core.errors import InputError
from survlib.core.results import Estimate
from survlib.core.sample import LONGEST_TIME
from survlib.core.ties import just_before
from survlib.core.transforms import normal_quantile

if TYPE_CHECKING:
    from survlib.curves.curve import SurvivalCurve


def restricted_mean(curve: "SurvivalCurve", tau: float, level: float) -> Estimate:
    tau, z = _check_tau(curve, tau), normal_quantile(level)
    end = min(tau, curve.last_time)
    edges = np.concatenate([[0.0], np.minimum(curve.risk.time, end), [end]])
    rectangles = np.append(1.0, curve.heights) * np.diff(edges)
    area_onwards = np.cumsum(rectangles[::-1])[::-1]
    tail_area, tail_slope = curve.tail.area(tau) if curve.tail and tau > end else (0.0, 0.0)
    # Chance variation in one step rescales all the area to its right, and the steps vary independently.
    se = float(np.sqrt(np.sum((area_onwards[1:] + tail_slope) ** 2 * _variance_of_each_log_step(curve))))
    mean = float(area_onwards[0]) + tail_area
    lower, upper = max(mean - z * se, 0.0), max(min(mean + z * se, tau), mean)
    return Estimate(mean, se, lower, upper, level, "Mean" if tau == math.inf else f"Restricted mean to {tau:g}")


def restricted_mean_difference(
    first: "SurvivalCurve", second: "SurvivalCurve", tau: float | None = None, level: float = 0.95
) -> Estimate:
    """The time gained in one group over another up to `tau`: the area between their curves.

    The groups must be independent, so that the variance is the sum of the two restricted means' variances.

    Parameters
    ----------
    first, second : SurvivalCurve
        The result is the first's restricted mean minus the second's.
    tau : float, optional
        By default the earlier of the two last observed times. It is better chosen in advance.
    level : float

    Returns
    -------
    Estimate

    Examples
    --------
    >>> import survlib as sl
    >>> curves = sl.survival_curves("weeks", "relapsed", "arm", data=sl.datasets.load("leukemia_6mp"))
    >>> sl.restricted_mean_difference(curves["6-MP"], curves["placebo"], 23)
    Difference in restricted means to 23: 9.243 (se 2.076; 95% limits 5.174 to 13.31)
    """
    from survlib.curves.curve import SurvivalCurve

    if not isinstance(first, SurvivalCurve) or not isinstance(second, SurvivalCurve):
        raise InputError("first and second must be survival curves, such as curves['a'] and curves['b'].")
    if (first.given or 0) != (second.given or 0):
        raise InputError(
            f"One curve has given={first.given} and the other given={second.given}. Use the same for both."
        )
    if tau is None:
        tau = min(first.last_time, second.last_time)
    # The shorter curve goes first, so that an error names a tau that suits both.
    for curve in sorted([first, second], key=lambda curve: curve.last_time):
        tau = _check_tau(curve, tau)
    one, other = restricted_mean(first, tau, level), restricted_mean(second, tau, level)
    difference, se = one.value - other.value, math.hypot(one.se, other.se)
    margin = normal_quantile(level) * se
    name = "Difference in means" if tau == math.inf else f"Difference in restricted means to {tau:g}"
    return Estimate(difference, se, difference - margin, difference + margin, level, name)


def _check_tau(curve: "SurvivalCurve", tau: float) -> float:
    if not (isinstance(tau, float) and tau == math.inf):
        tau = check_number("tau", tau)
    if tau < 0:
        raise InputError(f"tau must not be negative, but is {tau:g}.")
    if just_before(tau) > curve.last_time and curve.heights[-1] > 0 and curve.tail is None:
        raise InputError(
            f"tau is {tau:g}, but the curve stops at {curve.last_time:g}, before it has reached zero. "
            f"Choose a tau of at most {curve.last_time:g}, or say how the curve goes on with tail=."
        )
    if tau > LONGEST_TIME and curve.tail is not None and curve.tail.is_flat:
        raise InputError(
            "This curve's tail never falls, so its mean is infinite. Choose a finite tau, or another tail."
        )
    return tau


def _variance_of_each_log_step(curve: "SurvivalCurve") -> Floats:
    """For Kaplan-Meier these are Greenwood's terms, d / (n (n - d)). A step to zero has no area to its right."""
    alive = curve.heights > 0
    terms = np.zeros(len(alive))
    terms[alive] = np.diff((curve.errors[alive] / curve.heights[alive]) ** 2, prepend=0.0)
    return np.where(curve.risk.events > 0, np.maximum(terms, 0.0), 0.0)
