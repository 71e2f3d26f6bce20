"""Read the arguments of a study, most of which may be one choice, a list of them, or a dict that labels them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from survlib.core.arguments import check_choice, check_fraction, check_times
from survlib.core.arrays import Floats, Ints
from survlib.core.errors import InputError
from survlib.curves.berliner_hill import berliner_hill_steps
from survlib.curves.effective_size import EFFECTIVE_SIZES
from survlib.curves.formulas import greenwood_se, product_limit
from survlib.curves.intervals import ADDED_AT_RISK, METHODS
from survlib.curves.tie_adjusted import tie_adjusted_steps
from survlib.simulation.batches import Methods
from survlib.simulation.lifetimes import Lifetime, lifetimes_at
from survlib.simulation.stacks import Estimator

FOX_HEIGHTS = (0.95, 0.75, 0.5, 0.25, 0.05)


def _kaplan_meier(at_risk: Ints, events: Ints, censored: Ints) -> tuple[Floats, Floats]:
    survival = product_limit(at_risk, events)
    return survival, greenwood_se(survival, at_risk, events)


def _berliner_hill(at_risk: Ints, events: Ints, censored: Ints) -> tuple[Floats, Floats]:
    return berliner_hill_steps(at_risk, events)


ESTIMATORS = {
    "kaplan-meier": Estimator(_kaplan_meier),
    "berliner-hill": Estimator(_berliner_hill, ADDED_AT_RISK["Berliner-Hill"]),
    "tie-adjusted": Estimator(tie_adjusted_steps),
}


def listed(name: str, value: Any) -> list[Any]:
    """One value or several, as a list."""
    several = isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0
    values = list(value) if several else [value]
    if not values:
        raise InputError(f"{name} is empty. Give at least one value.")
    return values


def labelled(name: str, value: Any) -> dict[Any, Any]:
    """The choices, by the labels that they will have in the result."""
    if isinstance(value, Mapping):
        return dict(listed(name, list(value.items())))
    choices = listed(name, value)
    by_label = {_label(choice): choice for choice in choices}
    if len(by_label) < len(choices):
        raise InputError(f"Two choices of {name} have the same name. Give a dict from a label to each choice.")
    return by_label


def read_methods(estimator: Any, effective_size: Any, interval: Any, level: Any, tail: str | None) -> Methods:
    return Methods(
        estimators={
            label: Estimator(each) if callable(each) else ESTIMATORS[check_choice("estimator", each, ESTIMATORS)]
            for label, each in labelled("estimator", estimator).items()
        },
        sizes=[check_choice("effective_size", s, EFFECTIVE_SIZES) for s in listed("effective_size", effective_size)],
        intervals={
            label: each if callable(each) else check_choice("interval", each, METHODS)
            for label, each in labelled("interval", interval).items()
        },
        levels=[check_fraction("level", each) for each in listed("level", level)],
        tail=None if tail is None else check_choice("tail", tail, ["gill"]),
    )


def read_times(lifetime: Lifetime, times: Any, heights: Any) -> Floats:
    """The times at which to judge the curves: as given, or where the true curve has the given heights."""
    if times is not None:
        if heights is not None:
            raise InputError("times and heights both say where to judge the curve. Give only one.")
        return check_times("times", listed("times", times)).ravel()
    heights = FOX_HEIGHTS if heights is None else heights
    return lifetimes_at(lifetime, np.array([check_fraction("heights", each) for each in listed("heights", heights)]))


def _label(choice: Any) -> str:
    if hasattr(choice, "dist") and hasattr(choice, "kwds"):
        # A frozen SciPy distribution prints only its address in memory.
        arguments = [*map(str, choice.args), *(f"{key}={value}" for key, value in choice.kwds.items())]
        return f"{choice.dist.name}({', '.join(arguments)})"
    return getattr(choice, "__name__", str(choice))
