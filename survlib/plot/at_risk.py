"""The rows of numbers at risk under a plot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from survlib.core.arrays import Floats, Ints
from survlib.plot.render import literal
from survlib.plot.style import COLORS

ROW_POINTS = 14
ROW_INCHES = ROW_POINTS / 72
GID = "numbers-at-risk"


@dataclass(frozen=True)
class AtRiskRow:
    label: str
    color: str
    count: Callable[[Floats], Ints]


def draw_numbers_at_risk(ax: Axes, ticks: Floats, rows: Sequence[AtRiskRow]) -> None:
    """Write the rows under the axis label. Rows already there are kept, and recounted at these ticks."""
    for text in [text for text in ax.texts if text.get_gid() == GID]:
        rows = [*getattr(text, "at_risk_rows", ()), *rows]
        text.remove()

    def write(text: str, x: float, x_coords: str, line: int, shift: float = 0, **style: Any) -> Any:
        return ax.annotate(
            text,
            (x, 0),
            xycoords=(x_coords, ax.xaxis.label),
            xytext=(shift, -2 - ROW_POINTS * line),
            textcoords="offset points",
            va="top",
            fontsize="small",
            annotation_clip=False,
            gid=GID,
            **style,
        )

    # The heading remembers the rows, so that a second curve on these axes adds to them.
    write("Number at risk", 0, "axes fraction", 0, fontweight="bold").at_risk_rows = rows
    for line, row in enumerate(rows, start=1):
        counts = [f"{count:,}" for count in row.count(ticks)]
        if row.label:
            clear_of_first_count = -6 - 3 * len(counts[0])
            label = literal(row.label)
            write(label, 0, "axes fraction", line, clear_of_first_count, ha="right", color=COLORS[row.color])
        for tick, count in zip(ticks, counts, strict=True):
            write(count, tick, "data", line, ha="center", color=COLORS[row.color])
