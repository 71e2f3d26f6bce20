"""How often joint intervals hold all the true differences between two curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survlib.compare.critical_values import METHODS, critical_value
from survlib.compare.grouped_follow_up import read_interval_ends
from survlib.compare.half_rule import degrees_of_freedom, half_rule, number_present, survival_covariance
from survlib.core.arguments import check_count, check_rng
from survlib.core.arrays import Floats
from survlib.core.errors import InputError
from survlib.simulation.censoring import censoring_scale
from survlib.simulation.lifetimes import Lifetime, typical_lifetimes

SLICES = 64
# Enough to place K within about 0.01, which is as fine as a few thousand studies can tell.
DRAWS = 20_000


def joint_coverage(
    n: int,
    lifetimes: Sequence[Lifetime],
    times: ArrayLike,
    *,
    censoring: float = 0.0,
    studies: int = 2000,
    level: float = 0.95,
    rng: Any = None,
) -> pd.DataFrame:
    """Simulate two-group studies, and judge the four methods of `sl.joint_intervals` on each.

    The intervals depend only on how many subjects die or are lost in each interval, so those counts are drawn
    directly. To save a simulation within each study, "max-z" takes one K from the expected counts.

    Parameters
    ----------
    n : int
        The number of subjects in each group.
    lifetimes : pair of distributions
        `sl.simulation.Weibull`, or frozen SciPy distributions.
    times : array
        The times of comparison.
    censoring : float
        The fraction of all lifetimes cut short by steady drop-out, which is the same in both groups.
    studies : int
        How many studies to simulate.
    level : float
        The confidence level claimed.
    rng : int or numpy.random.Generator, optional
        The source of randomness.

    Returns
    -------
    DataFrame
        By method: ``K``; ``coverage``, the share of studies whose intervals all hold the truth, and its Monte Carlo
        error ``coverage_se``; and ``power``, the share in which some interval leaves out zero. A study that loses
        a whole group before the last interval has no intervals, and counts towards neither.

    Examples
    --------
    >>> import survlib as sl
    >>> groups = sl.simulation.Weibull(median=20), sl.simulation.Weibull(median=10)
    >>> result = sl.simulation.joint_coverage(500, groups, [3, 6, 9, 12], studies=20_000, rng=1)
    >>> print(result.loc["max-z", "coverage"].round(2), result.loc["berger-gold", "coverage"].round(2))
    0.95 1.0
    """
    n, studies, ends = check_count("n", n), check_count("studies", studies), read_interval_ends(times)
    if not isinstance(lifetimes, Sequence) or len(lifetimes) != 2:
        raise InputError("lifetimes must be two distributions, one for each group.")
    generator = check_rng(rng)
    scale = censoring_scale(np.concatenate([typical_lifetimes(each, 2**11) for each in lifetimes]), censoring)
    chances = np.array([outcome_chances(each, ends, scale) for each in lifetimes])
    truth = lifetimes[0].sf(ends) - lifetimes[1].sf(ends)

    _, survival, log_variance = _analyse(n, n * chances)
    expected = survival_covariance(survival, log_variance).sum(axis=0)
    df = degrees_of_freedom(len(ends), censoring > 0)
    values = [critical_value(method, level, expected, df, generator, DRAWS) for method in METHODS]

    present, survival, log_variance = _analyse(n, generator.multinomial(n, chances, (studies, 2)).astype(float))
    usable = ~((present == 0) & (survival > 0)).any(axis=(1, 2))
    estimates = survival[:, 0] - survival[:, 1]
    margins = np.multiply.outer(values, np.sqrt((survival**2 * log_variance).sum(axis=1)))
    coverage = (usable & (np.abs(estimates - truth) <= margins).all(axis=-1)).mean(axis=-1)
    power = (usable & (np.abs(estimates) > margins).any(axis=-1)).mean(axis=-1)
    error = np.sqrt(coverage * (1 - coverage) / studies)
    columns = {"K": values, "coverage": coverage, "power": power, "coverage_se": error}
    return pd.DataFrame(columns, index=pd.Index(list(METHODS), name="method"))


def outcome_chances(lifetime: Lifetime, ends: Floats, mean_stay: float) -> Floats:
    """The chances of a death in each interval, then of a loss in each, and last of being present at the end."""
    edges = np.linspace(np.append(0, ends[:-1]), ends, SLICES + 1, axis=1)
    alive, staying = lifetime.sf(edges), np.exp(-edges / mean_stay)
    # The trapezium rule for both, so that together they account for exactly those who leave.
    dying = (-np.diff(alive) * (staying[:, 1:] + staying[:, :-1]) / 2).sum(axis=1)
    lost = (-np.diff(staying) * (alive[:, 1:] + alive[:, :-1]) / 2).sum(axis=1)
    return np.clip([*dying, *lost, alive[-1, -1] * staying[-1, -1]], 0, 1)


def _analyse(n: int, counts: Floats) -> tuple[Floats, Floats, Floats]:
    deaths, losses = np.split(counts[..., :-1], 2, axis=-1)
    present = number_present(np.array(float(n)), deaths, losses)
    return present, *half_rule(present, deaths, losses)
