"""Score estimates and intervals against the truth. Only totals are kept, so memory does not grow with replicates."""

import numpy as np

from survlib.core.arrays import Floats

Totals = dict[str, Floats]


def tally(truth: Floats, survival: Floats, se: Floats, lower: Floats, upper: Floats) -> Totals:
    """Sums over the samples, which are the rows. Every comparison with NaN is False, so no interval is a miss."""
    known = ~np.isnan(survival)
    error, width = survival - truth, np.where(known, upper - lower, np.nan)
    has_se, has_width = known & ~np.isnan(se), ~np.isnan(width)
    error, width = np.where(known, error, 0.0), np.where(has_width, width, 0.0)
    terms = {
        "estimates": known,
        "error": error,
        "error_squared": error**2,
        "errors_reported": has_se,
        "se": np.where(has_se, se, 0.0),
        "intervals": has_width,
        "covered": has_width & (lower <= truth) & (truth <= upper),
        "too_high": has_width & (lower > truth),
        "too_low": has_width & (upper < truth),
        "width": width,
        "width_squared": width**2,
    }
    return {name: term.sum(axis=0, dtype=float) for name, term in terms.items()}


def summarise(totals: Totals, truth: Floats, replicates: int) -> dict[str, Floats]:
    """The columns of the result. An average over no samples, or a spread over one, is NaN."""
    estimates, intervals = totals["estimates"], totals["intervals"]
    with np.errstate(divide="ignore", invalid="ignore"):
        coverage, bias = totals["covered"] / estimates, totals["error"] / estimates
        spread = _spread(totals["error"], totals["error_squared"], estimates)
        return {
            "coverage": coverage,
            "coverage_mcse": np.sqrt(coverage * (1 - coverage) / estimates),
            "too_high": totals["too_high"] / estimates,
            "too_low": totals["too_low"] / estimates,
            "width": totals["width"] / intervals,
            "width_mcse": _spread(totals["width"], totals["width_squared"], intervals) / np.sqrt(intervals),
            "mean": truth + bias,
            "bias": bias,
            "bias_mcse": spread / np.sqrt(estimates),
            "spread": spread,
            "mean_se": totals["se"] / totals["errors_reported"],
            "no_estimate": 1 - estimates / replicates,
            "no_interval": 1 - intervals / estimates,
        }


def _spread(total: Floats, total_of_squares: Floats, count: Floats) -> Floats:
    return np.sqrt(np.maximum(total_of_squares - total**2 / count, 0) / np.where(count > 1, count - 1, np.nan))
