"""Draw one censored sample."""

import numpy as np
import pandas as pd

from survlib.core.arguments import check_count, check_rng
from survlib.simulation.censoring import censoring_times
from survlib.simulation.lifetimes import Lifetime, Weibull, lifetimes_at, typical_lifetimes


def simulate(
    n: int,
    lifetime: Lifetime | None = None,
    *,
    censoring: float = 0.0,
    scheme: str = "exponential",
    rng: int | np.random.Generator | None = None,
) -> pd.DataFrame:
    """Simulate the follow-up of `n` subjects, censored independently of their lifetimes.

    With the same seed, a larger `n` adds subjects to the same sample, and more `censoring` cuts the same lives
    shorter.

    Parameters
    ----------
    n : int
        The number of subjects.
    lifetime : distribution, optional
        `sl.simulation.Weibull`, or a frozen SciPy distribution. By default, exponential with median 1.
    censoring : float
        The fraction that is censored on average, from 0 up to but not including 1.
    scheme : {"exponential", "uniform", "fixed"}
        Steady drop-out; steady recruitment until the study closes; or the same follow-up for everyone.
    rng : int or numpy.random.Generator, optional
        The source of randomness.

    Returns
    -------
    DataFrame
        ``time`` and ``event`` as a study would record them, and the true ``lifetime`` that it never sees.

    Examples
    --------
    >>> import survlib as sl
    >>> sample = sl.simulate(100_000, sl.simulation.Weibull(shape=1.5, median=12), censoring=0.3, rng=1)
    >>> print(round(1 - sample["event"].mean(), 2))
    0.3
    """
    lifetime = Weibull() if lifetime is None else lifetime
    # One row of random numbers per subject, so that the first subjects do not depend on n.
    uniforms = 1 - check_rng(rng).random((check_count("n", n), 2))
    lives = lifetimes_at(lifetime, uniforms[:, 0])
    cutoffs = censoring_times(typical_lifetimes(lifetime), censoring, uniforms[:, 1], scheme)
    return pd.DataFrame(
        {"time": np.minimum(lives, cutoffs), "event": (lives <= cutoffs).astype(np.int64), "lifetime": lives}
    )
