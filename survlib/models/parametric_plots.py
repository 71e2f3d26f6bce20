"""Pictures of a parametric model's survival and hazard curves, beside what the data say without a model."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survlib.core.arrays import Floats
from survlib.curves.plotting import Trace
from survlib.curves.product_limit import product_limit_curve
from survlib.models.plotting import draw, time_label
from survlib.plot import Line, Mark, Points, Ribbon, Segments
from survlib.plot.style import series_style
from survlib.rates.piecewise import interval_rates

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from survlib.models.parametric_fit import ParametricFit


def plot_survival(fit: "ParametricFit", at: Any, ax: "Axes | None", level: float | None) -> "Axes":
    marks = _curves(fit, fit.survival, fit.interval, np.linspace(0, fit.sample.time.max(), 200), at, level)
    # Under delayed entry the Kaplan-Meier curve starts from the first entry, and the model's from time 0.
    if not fit.design.names and fit.sample.entry is None:
        marks.insert(0, Trace(product_limit_curve(fit.sample), "Kaplan-Meier", "ink").steps(width=1.1))
    ax = draw(marks, ax, time_label(fit.sample), "Survival probability")
    ax.set_ylim(-0.02, 1.04)
    return ax


def plot_hazard(
    fit: "ParametricFit", at: Any, ax: "Axes | None", breaks: ArrayLike | None, level: float | None
) -> "Axes":
    sample = fit.sample
    first = 0 if sample.entry is None else sample.entry.min()
    # The first point is left out, because at time 0 the hazard may be infinite.
    times = np.linspace(first, sample.time.max(), 200)[1:]
    marks = _curves(fit, fit.hazard, fit.hazard_interval, times, at, level)
    if breaks is not None:
        observed = interval_rates(
            sample.time, sample.event, breaks, entry=sample.entry, weights=sample.weights, level=level or 0.95
        )
        rates = observed.table().dropna()
        start, stop, rate = rates["start"], np.minimum(rates["stop"], times[-1]), rates["rate"]
        middle = (start + stop) / 2
        marks += [
            Segments(start, rate, stop, rate, color="ink", width=0.8),
            Segments(middle, rates["lower"], middle, rates["upper"], color="ink", width=0.8),
            Points(middle, rate, size=5, color="ink", label="Observed rate"),
        ]
    ax = draw(marks, ax, time_label(fit.sample), "Hazard (events per unit of time)")
    ax.set_ylim(bottom=0, auto=None)
    return ax


def _curves(
    fit: "ParametricFit",
    height: Callable[..., Any],
    limits: Callable[..., Any],
    times: Floats,
    at: Any,
    level: float | None,
) -> list[Mark]:
    marks: list[Mark] = []
    heights = np.atleast_2d(height(times, at))
    if level is not None:
        lower, upper = np.atleast_2d(*limits(times, at, level))
        marks += [Ribbon(times, lower[i], upper[i], color=series_style(i)[0]) for i in range(len(heights))]
    for i, label in enumerate(_labels(fit, at, len(heights))):
        color, dash = series_style(i)
        marks.append(Line(times, heights[i], color=color, dash=dash, label=label))
    return marks


def _labels(fit: "ParametricFit", at: Any, count: int) -> list[str]:
    """Several subjects are known by the covariates in which they differ."""
    if count == 1:
        return [f"{fit.model} model"]
    table = pd.DataFrame({str(name): values for name, values in at.items() if str(name) in fit.design.levels})
    differing = [name for name in table if table[name].nunique() > 1]
    return [", ".join(f"{name} = {table[name].iloc[i]}" for name in differing) for i in range(count)]
