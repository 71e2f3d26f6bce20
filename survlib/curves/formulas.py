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


def greenwood_se(survival: Floats, at_risk: NDArray[Any], events: NDArray[Any]) -> Floats:
    """Greenwood's standard error, S √(Σ d / (n (n - d))). It is NaN once the curve has reached zero."""
    return survival * np.sqrt(np.cumsum(greenwood_terms(at_risk, events), axis=-1))
