"""The restricted mean: the area under a survival curve."""

from typing import TYPE_CHECKING

import numpy as np

from survlib.core.arguments import check_number
from survlib.core.arrays import Floats
from survlib.core.errors import InputError
from survlib.core.results import Estimate
from survlib.core.transforms import normal_quantile

if TYPE_CHECKING:
    from survlib.curves.curve import SurvivalCurve


def restricted_mean(curve: "SurvivalCurve", tau: float, level: float) -> Estimate:
    tau, z = check_number("tau", tau), normal_quantile(level)
    if tau < 0:
        raise InputError(f"tau must not be negative, but is {tau:g}.")
    if np.isnan(curve.survival(tau)):
        raise InputError(
            f"tau is {tau:g}, but the curve stops at {curve.last_time:g}, where the last subject is censored. "
            f"Choose a tau of at most {curve.last_time:g}."
        )
    edges = np.concatenate([[0.0], np.minimum(curve.risk.time, tau), [tau]])
    rectangles = np.append(1.0, curve.heights) * np.diff(edges)
    area_onwards = np.cumsum(rectangles[::-1])[::-1]
    # Chance variation in one step rescales all the area to its right, and the steps vary independently.
    se = float(np.sqrt(np.sum(area_onwards[1:] ** 2 * _variance_of_each_log_step(curve))))
    mean = float(area_onwards[0])
    lower, upper = max(mean - z * se, 0.0), max(min(mean + z * se, tau), mean)
    return Estimate(mean, se, lower, upper, level, f"Restricted mean to {tau:g}")


def _variance_of_each_log_step(curve: "SurvivalCurve") -> Floats:
    """For Kaplan-Meier these are Greenwood's terms, d / (n (n - d)). A step to zero has no area to its right."""
    alive = curve.heights > 0
    terms = np.zeros(len(alive))
    terms[alive] = np.diff((curve.errors[alive] / curve.heights[alive]) ** 2, prepend=0.0)
    return np.where(curve.risk.events > 0, np.maximum(terms, 0.0), 0.0)
