"""The Kaplan-Meier, or product-limit, estimator."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from survlib.core.arrays import ColumnLike, Floats
from survlib.core.risk import RiskTable, tabulate
from survlib.core.sample import Sample, read_sample
from survlib.curves.curve import SurvivalCurve
from survlib.curves.formulas import greenwood_se, product_limit


def kaplan_meier(
    time: ColumnLike,
    event: ColumnLike,
    *,
    data: Any = None,
    entry: ColumnLike = None,
    weights: ColumnLike = None,
) -> SurvivalCurve:
    """Estimate S(t) = P(T > t) from right-censored follow-up.

    With d events among n subjects at risk at each time, the estimate is the product of (1 - d / n) over the times
    up to t. Its standard error is Greenwood's. Censoring must be independent of the time to the event.

    Parameters
    ----------
    time : array, Series or column name
        When each subject had the event or was last seen.
    event : array, Series or column name
        1 or True for the event, 0 or False for censored.
    data : DataFrame, optional
        The table in which to look up column names.
    entry : array, Series or column name, optional
        When each subject came under observation, if not at time 0.
    weights : array, Series or column name, optional
        How many identical subjects each row stands for.

    Returns
    -------
    SurvivalCurve

    References
    ----------
    Kaplan and Meier (1958), Journal of the American Statistical Association 53, 457-481.

    Examples
    --------
    >>> import survlib as sl
    >>> km = sl.kaplan_meier("days", "died", data=sl.datasets.load("aids10"))
    >>> round(km.survival(27), 3), round(km.se(27), 3)
    (0.467, 0.166)
    >>> km.median()
    Median: 27 (se 17.05; 95% limits 2 to not reached)
    """
    return product_limit_curve(read_sample(time, event, data=data, entry=entry, weights=weights))


def product_limit_curve(sample: Sample) -> SurvivalCurve:
    """The Kaplan-Meier curve of a sample that is already checked."""
    return estimate_curve(sample, _kaplan_meier_steps, "Kaplan-Meier")


def estimate_curve(sample: Sample, steps: Callable[[RiskTable], tuple[Floats, Floats]], name: str) -> SurvivalCurve:
    """Any curve of the product-limit family. `steps` gives its heights and standard errors from the risk table."""
    risk = tabulate(sample)
    return SurvivalCurve(risk, *steps(risk), estimator=name, time_name=sample.time_name)


def _kaplan_meier_steps(risk: RiskTable) -> tuple[Floats, Floats]:
    survival = product_limit(risk.at_risk, risk.events)
    return survival, greenwood_se(survival, risk.at_risk, risk.events)


def risk_table(
    time: ColumnLike,
    event: ColumnLike,
    *,
    data: Any = None,
    entry: ColumnLike = None,
    weights: ColumnLike = None,
) -> pd.DataFrame:
    """Count the subjects at risk, the events and the censorings at each observed time.

    The arguments are those of `kaplan_meier`.

    Examples
    --------
    >>> import survlib as sl
    >>> sl.risk_table([2, 2, 5], [1, 0, 1])
       time  at_risk  events  censored
    0   2.0        3       1         1
    1   5.0        1       1         0
    """
    return tabulate(read_sample(time, event, data=data, entry=entry, weights=weights)).to_frame()
