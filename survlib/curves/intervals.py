"""Pointwise confidence intervals for a survival curve."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from survlib.core.arguments import check_choice
from survlib.core.arrays import Floats
from survlib.core.transforms import SCALES, normal_quantile, probability_limits

if TYPE_CHECKING:
    from survlib.curves.curve import SurvivalCurve


def pointwise(curve: "SurvivalCurve", t: ArrayLike, method: str, level: float) -> tuple[Floats, Floats]:
    check_choice("method", method, SCALES)
    return probability_limits(curve.survival(t), normal_quantile(level) * curve.se(t), method)
