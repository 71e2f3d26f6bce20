"""Pictures of cumulative incidence: a line for each cause, or the causes stacked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from survlib.core.arguments import check_choice
from survlib.core.arrays import Floats
from survlib.curves.curve import SurvivalCurve
from survlib.curves.plotting import PlotOptions, Trace, plot_curves
from survlib.plot import COLORS, Mark, Ribbon, Steps
from survlib.plot.style import DASHES, series_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from survlib.curves.incidence_curve import IncidenceCurve


@dataclass(frozen=True)
class IncidenceTrace:
    """One cause and how it is to look. Its methods give the marks that draw it."""

    curve: "IncidenceCurve"
    label: str
    color: str
    dash: str

    @classmethod
    def of(
        cls, curve: "IncidenceCurve", label: str | None = None, color: str | None = None, dash: str | None = None
    ) -> "IncidenceTrace":
        """By default a cause has the same name, colour and dash in every picture."""
        own_color, own_dash = series_style(curve.position)
        color = own_color if color is None else check_choice("color", color, COLORS)
        dash = own_dash if dash is None else check_choice("dash", dash, DASHES)
        return cls(curve, str(curve.label) if label is None else label, color, dash)

    def steps(self, width: float = 1.8) -> Steps:
        times = corners(self.curve.event_free)
        heights = np.append(0.0, self.curve.incidence(times[1:]))
        return Steps(times, heights, color=self.color, label=self.label, dash=self.dash, width=width)

    def ribbon(self, method: str = "log-log", level: float = 0.95, label: str = "") -> Ribbon:
        times = corners(self.curve.event_free)
        lower, upper = self.curve.interval(times, method, level)
        return Ribbon(times, lower, upper, steps=True, color=self.color, label=label)


class _AxesOnly(Trace):
    """The event-free curve without its line: it gives the time axis and the numbers at risk."""

    def steps(self, width: float = 1.8) -> Steps:
        return Steps([], [])


def corners(event_free: SurvivalCurve) -> Floats:
    """The start of observation, the times with an event of any kind, and the end."""
    risk = event_free.risk
    return np.concatenate([[event_free.start], risk.time[risk.events > 0], [event_free.last_time]])


def stack(event_free: SurvivalCurve, traces: Sequence[IncidenceTrace]) -> list[Mark]:
    """A layer for each cause, from the bottom up, and one on top for those still free of events."""
    times = corners(event_free)
    floor = np.zeros(len(times))
    marks: list[Mark] = []
    for trace in traces:
        top = floor + np.asarray(trace.steps().y)
        marks.append(Ribbon(times, floor, top, steps=True, color=trace.color, label=trace.label, opacity=0.45))
        marks.append(Steps(times, top, color=trace.color, width=1.4))
        floor = top
    return [*marks, Ribbon(times, floor, 1.0, steps=True, color="grey", label="no event yet", opacity=0.12)]


def plot_incidences(
    event_free: SurvivalCurve,
    traces: Sequence[IncidenceTrace],
    ax: "Axes | None",
    options: PlotOptions,
    *,
    stacked: bool = False,
    row: tuple[str, str] = ("", "ink"),
) -> "Axes":
    """Draw the causes. `row` is the label and colour of the numbers at risk, which they share."""
    from survlib.plot.render import draw_mark, legend_entries

    marks: list[Mark] = []
    if stacked:
        marks += stack(event_free, traces)
    else:
        if options.interval:
            method = "log-log" if options.interval is True else options.interval
            marks += [trace.ribbon(method, options.level) for trace in traces]
        marks += [trace.steps() for trace in traces]
    ax = plot_curves([_AxesOnly(event_free, *row)], ax, replace(options, interval=None))
    for mark in marks:
        draw_mark(ax, mark)
    named = [mark for mark in marks if mark.label]
    if stacked:
        # The layers fill the axes, so the legend stands above them.
        ax.legend(*legend_entries(named), loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
    elif len(named) > 1:
        ax.legend(*legend_entries(named), loc="best")
    elif ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best")
    return ax
