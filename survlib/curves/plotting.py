"""Pictures of survival curves: as marks for a scene, and drawn with their numbers at risk."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from survlib.core.arguments import check_choice, check_times
from survlib.core.arrays import Floats, Ints
from survlib.core.errors import InputError
from survlib.plot import COLORS, Mark, Points, Ribbon, Steps
from survlib.plot.scene import round_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from survlib.curves.curve import SurvivalCurve
    from survlib.curves.hazard import CumulativeHazard


@dataclass(frozen=True)
class Trace:
    """A curve and how it is to look. Its methods give the marks that draw it."""

    curve: "SurvivalCurve"
    label: str = ""
    color: str = "blue"
    dash: str = "solid"

    def __post_init__(self) -> None:
        check_choice("color", self.color, COLORS)

    @property
    def start(self) -> float:
        return self.curve.start

    def steps(self, width: float = 1.8) -> Steps:
        times = self._corners()
        heights = np.append(1.0, self.curve.survival(times[1:]))
        return Steps(times, heights, color=self.color, label=self.label, dash=self.dash, width=width)

    def ribbon(self, method: str = "log-log", level: float = 0.95, label: str = "") -> Ribbon:
        times = self._corners()
        lower, upper = self.curve.interval(times, method, level)
        undefined = np.flatnonzero(np.isnan(lower))
        if len(undefined) and undefined[0] > 0:
            # Carry the last interval up to the drop to zero, or its step would be left unshaded.
            lower[undefined[0]], upper[undefined[0]] = lower[undefined[0] - 1], upper[undefined[0] - 1]
        return Ribbon(times, lower, upper, steps=True, color=self.color, label=label)

    def censoring_marks(self, label: str = "") -> Points:
        censored = self.curve.risk.censored > 0
        times, heights = self.curve.risk.time[censored], self.curve.heights[censored]
        return Points(times, heights, marker="tick", size=8, color=self.color, label=label)

    def numbers_at_risk(self, times: Floats) -> Ints:
        counts = self.curve.at_risk(times)
        entries, entering = self.curve.risk.entry_time, self.curve.risk.entering
        if entries is not None and entering is not None and entries[0] == self.start:
            # Nobody is at risk at the very instant of the first entry; a reader wants the number who start.
            counts[times == self.start] = entering[0]
        return counts

    def _corners(self) -> Floats:
        risk = self.curve.risk
        return np.concatenate([[self.start], risk.time[risk.events > 0], [self.curve.last_time]])


@dataclass(frozen=True)
class HazardTrace(Trace):
    """A cumulative hazard, drawn at the times of its survival `curve`."""

    hazard: "CumulativeHazard" = field(kw_only=True)

    def steps(self, width: float = 1.8) -> Steps:
        heights = np.append(0.0, self.hazard.cumulative_hazard(self._corners()[1:]))
        return replace(super().steps(width), y=heights)

    def ribbon(self, method: str = "log", level: float = 0.95, label: str = "") -> Ribbon:
        times = self._corners()
        lower, upper = self.hazard.interval(times, method, level)
        upper[np.isinf(upper)] = np.nan
        return Ribbon(times, lower, upper, steps=True, color=self.color, label=label)

    def censoring_marks(self, label: str = "") -> Points:
        return replace(super().censoring_marks(label), y=self.hazard.heights[self.curve.risk.censored > 0])


@dataclass(frozen=True, eq=False)
class PlotOptions:
    interval: str | bool | None
    level: float
    censoring_marks: bool
    at_risk: bool
    xlabel: str | None
    ylabel: str
    ticks: ArrayLike | None


def plot_curves(traces: Sequence[Trace], ax: "Axes | None", options: PlotOptions) -> "Axes":
    from survlib.plot.at_risk import ROW_INCHES, AtRiskRow, draw_numbers_at_risk
    from survlib.plot.render import axes_or_new, draw_mark, legend_entries, literal

    # Everything that can be refused comes first, so that bad input leaves no empty figure behind.
    steps = [trace.steps() for trace in traces]
    marks: list[Mark] = []
    if options.interval:
        method = "log-log" if options.interval is True else options.interval
        marks += [trace.ribbon(method, options.level) for trace in traces]
    marks += steps
    if options.censoring_marks:
        marks += [trace.censoring_marks() for trace in traces]
    ticks = None if options.ticks is None else np.unique(check_times("ticks", options.ticks))
    if ticks is not None and len(ticks) == 0:
        raise InputError("ticks is empty. Give the times to mark, or leave it out.")

    ax = axes_or_new(ax, extra_height=ROW_INCHES * (len(traces) + 1) if options.at_risk else 0)
    start, stop = min(trace.start for trace in traces), max(trace.curve.last_time for trace in traces)
    if ax.has_data():
        start, stop = min(start, max(ax.dataLim.x0, 0)), max(stop, ax.dataLim.x1)
    if ticks is None:
        stop = stop if stop > start else start + 1
        ticks = np.array(round_ticks(start, stop, most=8))
    start, stop = min(start, ticks[0]), max(stop, ticks[-1])
    for mark in marks:
        draw_mark(ax, mark)
    margin = 0.03 * ((stop - start) or 1)
    ax.set(xticks=ticks, xlim=(start - margin, stop + margin), ylim=(-0.02, 1.04), ylabel=options.ylabel)
    ax.set_xlabel(literal(_time_label(traces[0].curve)) if options.xlabel is None else options.xlabel)
    if len(traces) > 1:
        ax.legend(*legend_entries(steps), loc="best")
    elif traces[0].label and ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best")
    if options.at_risk:
        draw_numbers_at_risk(ax, ticks, [AtRiskRow(t.label, t.color, t.numbers_at_risk) for t in traces])
    return ax


def _time_label(curve: "SurvivalCurve") -> str:
    name = curve.time_name
    return "Time" if name is None or name.lower() == "time" else f"Time ({name})"
