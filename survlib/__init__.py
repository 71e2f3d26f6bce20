"""Survival analysis you can read: the library beneath the book *Time to Event*.

Every estimator takes ``time, event`` first, as arrays, Series, or column names of ``data=``.
"""

from survlib import plot, simulation
from survlib.core.errors import FitError, InputError, SurvivalWarning
from survlib.core.results import Estimate, Test
from survlib.course import exercise
from survlib.curves import (
    SurvivalCurve,
    SurvivalCurves,
    kaplan_meier,
    redistribute_to_right,
    risk_table,
    self_consistent,
    survival_curves,
)
from survlib.io import datasets
from survlib.labs import lab
from survlib.simulation import simulate

__all__ = [
    "Estimate",
    "FitError",
    "InputError",
    "SurvivalCurve",
    "SurvivalCurves",
    "SurvivalWarning",
    "Test",
    "datasets",
    "exercise",
    "kaplan_meier",
    "lab",
    "plot",
    "redistribute_to_right",
    "risk_table",
    "self_consistent",
    "simulate",
    "simulation",
    "survival_curves",
]
