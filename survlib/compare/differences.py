"""Joint intervals for the differences between two survival curves at several chosen times."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from survlib.compare.critical_values import critical_value
from survlib.compare.grouped_follow_up import GroupedFollowUp, count_records, read_counts
from survlib.compare.half_rule import degrees_of_freedom, half_rule, survival_covariance
from survlib.compare.joint import JointIntervals
from survlib.core.arguments import check_count, check_rng
from survlib.core.arrays import ColumnLike
from survlib.core.errors import InputError, SurvivalWarning
from survlib.core.sample import read_sample, require_given


@dataclass(frozen=True, eq=False, repr=False)
class JointDifferences(JointIntervals):
    """`JointIntervals` for the first group's survival minus the second's, with the counts behind them."""

    follow_up: GroupedFollowUp = field(kw_only=True)

    def life_table(self) -> pd.DataFrame:
        """By group and end of interval: present at its start, deaths, losses, survival and se."""
        counts = self.follow_up
        survival, log_variance = half_rule(counts.present, counts.deaths, counts.losses)
        whole = {"present": counts.present, "deaths": counts.deaths, "losses": counts.losses}
        columns = {name: values.astype(np.int64).ravel() for name, values in whole.items()}
        index = pd.MultiIndex.from_product([list(counts.groups), counts.times], names=["group", "time"])
        return pd.DataFrame(columns, index).assign(
            survival=survival.ravel(), se=(survival * np.sqrt(log_variance)).ravel()
        )


def joint_intervals(
    time: ColumnLike,
    event: ColumnLike,
    group: ColumnLike,
    times: ArrayLike,
    *,
    data: Any = None,
    weights: ColumnLike = None,
    groups: Sequence[Any] | None = None,
    method: str = "max-z",
    level: float = 0.95,
    df: int | None = None,
    rng: Any = 0,
) -> JointDifferences:
    """Intervals for the difference between two groups' survival at each of T times, which hold all at once.

    Follow-up is cut into intervals that end at `times`. With d deaths and w losses among the n present at the start
    of each, survival is ∏ (1 − d / (n − w / 2)). Each interval is the difference ± K standard errors.

    Parameters
    ----------
    time, event, group : array, Series or column name
        As in `survival_curves`.
    times : array
        The times of comparison, in increasing order. Choose them before looking at the curves.
    data : DataFrame, optional
        The table in which to look up column names.
    weights : array, Series or column name, optional
        How many identical subjects each row stands for.
    groups : pair of labels, optional
        The two groups to compare, first minus second. Needed if there are more than two.
    method : {"max-z", "bonferroni", "berger-gold", "pointwise"}
        K is a quantile of the largest of T correlated normal errors, found by simulation; or the normal quantile
        that gives each interval 1/T of the risk; or the square root of a chi-squared quantile, which is far larger;
        or that of one interval alone, which gives no joint guarantee.
    level : float
        The joint confidence level, in large samples.
    df : int, optional
        For "berger-gold". By default 4T, or 2T if nobody is lost before the last time.
    rng : int or numpy.random.Generator
        For "max-z". The default seed gives the same answer on every call.

    Returns
    -------
    JointDifferences

    References
    ----------
    Berger and Gold (1961), Proceedings of the Fourth Berkeley Symposium 4, 67-76.

    Examples
    --------
    >>> import survlib as sl
    >>> marrow, pair = sl.datasets.load("bone_marrow"), ("AML low risk", "ALL")
    >>> sl.joint_intervals("days", "failed", "disease", [365, 730], data=marrow, groups=pair, method="berger-gold")
    Intervals for survival in 'AML low risk' minus 'ALL'
    Berger-Gold, 95% jointly: K = 3.938 on 8 df
     time  estimate      se   lower  upper
      365    0.2311 0.09886 -0.1582 0.6204
      730    0.2607   0.103 -0.1448 0.6662
    """
    require_given(group=group)
    sample = read_sample(time, event, data=data, weights=weights, group=group)
    return _compare(count_records(sample, times, groups), method, level, df, rng)


def joint_intervals_from_counts(
    subjects: ArrayLike,
    deaths: ArrayLike,
    losses: ArrayLike | None = None,
    *,
    times: ArrayLike | None = None,
    groups: Sequence[Any] = ("first", "second"),
    method: str = "max-z",
    level: float = 0.95,
    df: int | None = None,
    rng: Any = 0,
) -> JointDifferences:
    """The intervals of `joint_intervals`, from two published life tables.

    Parameters
    ----------
    subjects : pair of int
        The size of each group at time 0.
    deaths, losses : two rows of T counts
        For each group, the number who die and who are lost in each interval. Without `losses`, follow-up is
        complete, and survival is a plain proportion P with variance P (1 − P) / n.
    times : array, optional
        The end of each interval: 1, 2, ... by default.
    groups : pair of labels
        Names for the two rows. The differences are first minus second.
    method, level, df, rng
        As in `joint_intervals`.

    Returns
    -------
    JointDifferences

    Examples
    --------
    >>> import survlib as sl
    >>> sl.joint_intervals_from_counts([50, 50], [[5, 10], [15, 15]], method="berger-gold")
    Intervals for survival in 'first' minus 'second'
    Berger-Gold, 95% jointly: K = 3.08 on 4 df
     time  estimate      se    lower  upper
        1       0.2 0.07746 -0.03859 0.4386
        2       0.3 0.09487 0.007785 0.5922
    """
    return _compare(read_counts(subjects, deaths, losses, times, groups), method, level, df, rng)


def _compare(counts: GroupedFollowUp, method: str, level: float, df: int | None, rng: Any) -> JointDifferences:
    survival, log_variance = half_rule(counts.present, counts.deaths, counts.losses)
    for label, unknown in zip(counts.groups, (counts.present == 0) & (survival > 0), strict=True):
        if unknown.any():
            raise InputError(
                f"Nobody in group {label!r} is left at the start of the interval that ends at "
                f"{counts.times[unknown][0]:g}, so its survival is unknown. End the comparison earlier."
            )
    covariance = survival_covariance(survival, log_variance).sum(axis=0)
    df = degrees_of_freedom(len(counts.times), bool(counts.losses.any())) if df is None else check_count("df", df)
    result = JointDifferences(
        pd.Index(counts.times, name="time"),
        survival[0] - survival[1],
        covariance,
        df,
        method,
        level,
        critical_value(method, level, covariance, df, check_rng(rng)),
        "survival in {!r} minus {!r}".format(*counts.groups),
        (-1, 1),
        follow_up=counts,
    )
    if not result.se.all():
        warnings.warn(
            f"At time {counts.times[result.se == 0][0]:g} each curve is at 0 or 1, so the interval has no width and "
            "should not be believed. Choose times by which some subjects, but not all, have had the event.",
            SurvivalWarning,
            stacklevel=3,
        )
    return result
