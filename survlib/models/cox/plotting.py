"""Pictures that only a Cox model has."""

from typing import TYPE_CHECKING, Any

import numpy as np

from survlib.core.arguments import check_choice
from survlib.core.errors import InputError
from survlib.models.cox.diagnostics import transform_time
from survlib.models.plotting import draw, running_mean, time_label
from survlib.plot import Line, Mark, Points, Rule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from survlib.models.cox.result import CoxFit


def plot_schoenfeld(fit: "CoxFit", name: str | None, transform: Any, ax: "Axes | None") -> "Axes":
    if fit.layout.time_terms:
        raise InputError("This model's hazard ratios already change with time. Draw the model without time_terms.")
    if not fit.names:
        raise InputError("The model has no covariates, so it has no Schoenfeld residuals.")
    name = fit.names[0] if name is None and len(fit.names) == 1 else check_choice("name", name, fit.names)
    residuals = fit.residuals("scaled-schoenfeld")[name]
    times, y = residuals.index.get_level_values("time").to_numpy(), residuals.to_numpy()
    x = transform_time(fit.sample, times, transform)
    model = fit.layout.plain
    weights = model.weights[model.event_rows[np.argsort(model.event_set, kind="stable")]]

    marks: list[Mark] = [
        Rule(y=0),
        Rule(y=fit.coef[name], color="ink", dash="dashed", width=1.4, label="Fitted constant"),
        Points(x, y, size=4),
    ]
    if len(np.unique(x)) > 5:
        marks.append(Line(*running_mean(x, y, weights), color="red", label="Running mean"))
    ax = draw(marks, ax, time_label(fit.sample), f"Log hazard ratio of {name}")
    ax.margins(y=0.2)  # Room for the legend.
    ax.autoscale(axis="y")
    if transform != "identity":
        # However the axis is stretched, mark it with the times themselves.
        marked = np.unique([np.abs(x - position).argmin() for position in np.linspace(x.min(), x.max(), 6)])
        ax.set_xticks(x[marked], [f"{t:.4g}" for t in times[marked]])
    return ax
