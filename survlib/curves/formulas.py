"""The product-limit formulas on bare counts.

Time runs along the last axis, so the same lines serve one sample or a whole stack of simulated ones.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from survlib.core.arrays import Floats


def product_limit(at_risk: NDArray[Any], events: NDArray[Any]) -> Floats:
    """S = ∏ (1 - d / n): the chance of getting past every time so far."""
    return np.cumprod(1 - events / at_risk, axis=-1)


def greenwood_terms(at_risk: NDArray[Any], events: NDArray[Any]) -> Floats:
    """d / (n (n - d)), each time's share of the variance of log S. It is NaN where nobody survives."""
    survivors = np.where(at_risk > events, at_risk - events, np.nan)
    return events / (at_risk * survivors)


def aalen_terms(at_risk: NDArray[Any], events: NDArray[Any]) -> Floats:
    """d / n², each time's share of the variance if its events are counted as Poisson."""
    return events / at_risk / at_risk


def klein_terms(at_risk: NDArray[Any], events: NDArray[Any]) -> Floats:
    """d (n - d) / n³, each time's share of the variance of Σ d / n if its events are counted as binomial."""
    return aalen_terms(at_risk, events) * (1 - events / at_risk)


def greenwood_se(survival: Floats, at_risk: NDArray[Any], events: NDArray[Any]) -> Floats:
    """Greenwood's standard error, S √(Σ d / (n (n - d))). It is NaN once the curve has reached zero."""
    return survival * np.sqrt(np.cumsum(greenwood_terms(at_risk, events), axis=-1))
