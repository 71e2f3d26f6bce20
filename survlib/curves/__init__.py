"""Survival curves estimated without a model, with their intervals and summaries."""

from survlib.curves.curve import SurvivalCurve
from survlib.curves.groups import SurvivalCurves, survival_curves
from survlib.curves.product_limit import kaplan_meier, risk_table
from survlib.curves.redistribution import redistribute_to_right, self_consistent

__all__ = [
    "SurvivalCurve",
    "SurvivalCurves",
    "kaplan_meier",
    "redistribute_to_right",
    "risk_table",
    "self_consistent",
    "survival_curves",
]
