"""The data that the benchmarks run on."""

import numpy as np
import pandas as pd

COVARIATES = [f"x{i}" for i in range(10)]


def follow_up(rows: int, covariates: bool = False) -> pd.DataFrame:
    """Weibull lives, about a third censored. Times are rounded to five decimals, so that some are tied."""
    rng = np.random.default_rng(2026)
    x = rng.normal(size=(rows, len(COVARIATES) if covariates else 0))
    group = rng.integers(2, size=rows)
    lives = (rng.exponential(size=rows) / np.exp(x @ np.linspace(-0.3, 0.3, x.shape[1]) + 0.01 * group)) ** (1 / 1.3)
    cutoffs = rng.exponential(2.2, size=rows)
    time = np.ceil(np.minimum(lives, cutoffs) * 1e5) / 1e5
    columns = {"time": time, "event": (lives <= cutoffs).astype(np.int64)}
    return pd.DataFrame(columns | (dict(zip(COVARIATES, x.T, strict=True)) if covariates else {"group": group}))
