"""How many standard errors wide intervals must be, if all are to hold their targets at once."""

import math

import numpy as np

from survlib.core.arguments import check_choice, check_fraction
from survlib.core.arrays import Floats
from survlib.core.transforms import normal_quantile

METHODS = {
    "pointwise": "Pointwise",
    "max-z": "Maximum-|z|",
    "bonferroni": "Bonferroni",
    "berger-gold": "Berger-Gold",
}
DRAWS = 100_000
# Drawing in blocks keeps the memory small when there are many intervals.
BLOCK = 10_000


def critical_value(
    method: str, level: float, covariance: Floats, df: int, rng: np.random.Generator, draws: int = DRAWS
) -> float:
    """The K of estimate ± K × se. Only "berger-gold" uses `df`, and only "max-z" the correlations and `rng`."""
    from scipy.special import chdtri

    check_choice("method", method, METHODS)
    alpha = 1 - check_fraction("level", level)
    if method == "berger-gold":
        return math.sqrt(chdtri(df, alpha))
    pointwise = normal_quantile(level)
    # Each interval's upper tail holds alpha / 2T, and a square of z is chi-squared on one degree of freedom.
    bonferroni = math.sqrt(chdtri(1, alpha / len(covariance)))
    if method == "pointwise" or len(covariance) == 1:
        return pointwise
    if method == "bonferroni":
        return bonferroni
    # The true value lies between the other two, and simulation error should not carry it outside.
    return float(np.clip(np.quantile(largest_z(covariance, rng, draws), level), pointwise, bonferroni))


def largest_z(covariance: Floats, rng: np.random.Generator, draws: int) -> Floats:
    """Draws of the largest absolute error, in standard errors, among normal estimates with this covariance."""
    se = np.sqrt(np.diag(covariance))
    scale = np.where(se > 0, se, 1.0)
    # Two times with no death between them have correlation 1, so a Cholesky factor may not exist. The symmetric
    # square root always does, and is the same on every machine whatever signs the eigenvectors come with.
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    sizes = np.diff([*range(0, draws, BLOCK), draws])
    return np.concatenate([np.abs(root @ rng.standard_normal((len(se), size))).max(axis=0) for size in sizes])
