"""Figures as plain data. Importing this package does not load matplotlib; `survlib.plot.render` does."""

from survlib.plot.scene import Axis, Line, Mark, Panel, Points, Ribbon, Rule, Scene, Segments, Steps
from survlib.plot.style import COLORS, STYLE

__all__ = [
    "COLORS",
    "STYLE",
    "Axis",
    "Line",
    "Mark",
    "Panel",
    "Points",
    "Ribbon",
    "Rule",
    "Scene",
    "Segments",
    "Steps",
]
