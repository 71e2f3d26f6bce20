"""The critical values of confidence bands, computed from the Brownian bridge.

In a large sample, the error of a curve behaves like a Brownian bridge B(a), a random path tied to zero at a = 0 and
a = 1, read on the clock a = n σ² / (1 + n σ²). A band holds the truth when that path stays between two barriers.
"""

import math
from functools import cache

import numpy as np

from survlib.core.arguments import check_choice, check_fraction, check_number
from survlib.core.arrays import Floats
from survlib.core.errors import InputError
from survlib.core.transforms import normal_quantile

BAND_METHODS = ("equal-precision", "hall-wellner")
#: Closer than this to 0 or 1, a level would be lost in the rounding of the probabilities below.
SMALLEST_TAIL = 1e-7
#: A normal variable is never this many standard deviations out, to double precision.
FAR = 9.0


def band_critical_value(a_lower: float, a_upper: float, method: str = "equal-precision", level: float = 0.95) -> float:
    """The constant that takes the place of 1.96 in a confidence band.

    With B a Brownian bridge, it is the `level` quantile of the largest ``|B(a)|`` / √(a (1 - a)) for an equal-precision
    band, and of the largest ``|B(a)|`` for a Hall-Wellner band, as a runs from `a_lower` to `a_upper`.

    Parameters
    ----------
    a_lower, a_upper : float
        n σ² / (1 + n σ²) at the two ends of the range, where σ is the standard error of the cumulative hazard.
        Only a Hall-Wellner band may start at 0 or end at 1.
    method : {"equal-precision", "hall-wellner"}
    level : float

    Examples
    --------
    >>> import survlib as sl
    >>> round(sl.band_critical_value(0.1, 0.6), 3), round(sl.band_critical_value(0.1, 0.6, "hall-wellner"), 4)
    (2.887, 1.3211)
    """
    from scipy.optimize import brentq

    check_choice("method", method, BAND_METHODS)
    a_lower, a_upper = check_number("a_lower", a_lower), check_number("a_upper", a_upper)
    if not 0 <= a_lower <= a_upper <= 1:
        raise InputError(f"a_lower and a_upper must be in order between 0 and 1, not {a_lower:g} and {a_upper:g}.")
    if method == "equal-precision" and (a_lower == 0 or a_upper == 1):
        raise InputError("An equal-precision band needs a_lower above 0 and a_upper below 1. Use 'hall-wellner'.")
    if not SMALLEST_TAIL <= check_fraction("level", level) <= 1 - SMALLEST_TAIL:
        raise InputError(f"level is too close to 0 or 1 for a band. Keep it at least {SMALLEST_TAIL:g} from both.")

    # No band is narrower than the interval at its most variable point.
    stays_inside, least = _equal_precision_coverage, normal_quantile(level)
    if method == "hall-wellner":
        middle = min(max(0.5, a_lower), a_upper)
        stays_inside, least = _hall_wellner_coverage, least * math.sqrt(middle * (1 - middle))
    if a_upper - a_lower <= 1e-12 * min(a_upper, 1 - a_lower):
        return least

    def excess(barrier: float) -> float:
        return stays_inside(barrier, a_lower, a_upper) - level

    high = least + (1.2 if method == "equal-precision" else math.sqrt(a_upper - a_lower) / 2)
    while excess(high) < 0:
        high *= 1.3
    low = high / 1.3
    while excess(low) > 0:
        low /= 1.3
    return max(float(brentq(excess, low, high, xtol=1e-9 * high)), least)


def _equal_precision_coverage(c: float, a_lower: float, a_upper: float, /) -> float:
    """The chance that ``|B(a)|`` / √(a (1 - a)) stays below c.

    On the clock ½ logit(a), that ratio is a standard normal that drifts back towards zero (an Ornstein-Uhlenbeck
    process). Its chance of staying in (-c, c) for a time s is a sum of decaying modes, Σ w² exp(-λ s), where
    -ψ'' + (x²/4 - ½) ψ = λ ψ with ψ(±c) = 0, and w = ∫ ψ √φ. We expand ψ in polynomials and solve for all at once.
    """
    duration = (math.log(a_upper) - math.log(a_lower) + math.log1p(-a_lower) - math.log1p(-a_upper)) / 2
    x, weighted_basis, slopes, squares = _polynomials_tied_at_both_ends()
    rates, modes = np.linalg.eigh(slopes / c**2 + squares * c**2 / 4)
    root_density = np.exp(-((c * x) ** 2) / 4) * math.sqrt(c / math.sqrt(2 * math.pi))
    return float((root_density @ weighted_basis @ modes) ** 2 @ np.exp(-(rates - 0.5) * duration))


@cache
def _polynomials_tied_at_both_ends(count: int = 28) -> tuple[Floats, Floats, Floats, Floats]:
    """Orthonormal even polynomials p that vanish at ±1: nodes, weighted values, ∫ p' q' and ∫ x² p q."""
    from numpy.polynomial import legendre

    x, weights = legendre.leggauss(2 * count + 16)
    degrees = 2 * np.arange(count)
    values = legendre.legvander(x, 2 * count)
    differences = values[:, degrees] - values[:, degrees + 2]
    to_orthonormal = np.linalg.inv(np.linalg.cholesky((differences.T * weights) @ differences)).T
    basis = differences @ to_orthonormal
    # The slope of P(k) - P(k + 2) is -(2k + 3) P(k + 1), so these slopes are orthogonal to each other.
    slopes = (to_orthonormal.T * (4.0 * degrees + 6)) @ to_orthonormal
    return x, basis * weights[:, None], slopes, (basis.T * weights * x**2) @ basis


def _hall_wellner_coverage(k: float, a_lower: float, a_upper: float, /) -> float:
    """The chance that ``|B(a)|`` stays below k.

    Given B(a_lower) = x, the paths that touch a barrier are cancelled by mirror images that start at x + 2jk with
    sign (-1)^j. Where an image ends is normal, so only the average over x needs numerical integration.
    """
    from scipy.special import ndtr

    spread, left = math.sqrt(a_lower * (1 - a_lower)), 1 - a_lower
    nodes, weights = _unit_quadrature()
    reach = min(k / spread, FAR) if spread else FAR
    x = spread * reach * nodes
    weights = weights * reach * np.exp(-((reach * nodes) ** 2) / 2) * math.sqrt(2 / math.pi)

    shrink = (1 - a_upper) / left
    wander = math.sqrt((a_upper - a_lower) * shrink)
    furthest = min(FAR * math.sqrt(left), (k + FAR * wander) / shrink if shrink else math.inf)
    most = math.ceil(furthest / (2 * k)) + 1
    j = np.arange(-most, most + 1)[:, None]
    images = x + 2 * j * k
    ends_inside = ndtr((k - images * shrink) / wander) - ndtr((-k - images * shrink) / wander) if wander else 1.0
    return float(np.sum((-1.0) ** j * np.exp((x**2 - images**2) / (2 * left)) * ends_inside, axis=0) @ weights)


@cache
def _unit_quadrature(count: int = 96) -> tuple[Floats, Floats]:
    """Nodes and weights for an integral from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2
