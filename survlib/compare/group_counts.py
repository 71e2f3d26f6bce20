"""Each group's numbers at risk and events at every event time: the stack of tables behind a log-rank test."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from survlib.core.arrays import Floats, Ints, read_only
from survlib.core.errors import InputError
from survlib.core.risk import RiskSets, tabulate
from survlib.core.sample import Sample

#: Groups times event times. Beyond this the tables would fill several gigabytes.
MOST_CELLS = 10**8


@dataclass(frozen=True, eq=False)
class GroupCounts:
    """One row per group, and one column per event time. Strata follow one another, each with its own times."""

    time: Floats
    at_risk: Floats
    events: Floats
    stratum: Ints | None = None

    def __post_init__(self) -> None:
        read_only(self.time, self.at_risk, self.events, self.stratum)

    def survival_before(self) -> Floats:
        """The Kaplan-Meier curve of all groups together, within each stratum, just before each event time."""
        factors = 1 - self.events.sum(axis=0) / self.at_risk.sum(axis=0)
        if self.stratum is None:
            return np.append(1.0, np.cumprod(factors[:-1]))
        earlier = pd.Series(factors).groupby(self.stratum).shift(fill_value=1.0)
        return earlier.groupby(self.stratum).cumprod().to_numpy()


def count_groups(sample: Sample, group: Ints, groups: int, stratum: Ints | None = None) -> GroupCounts:
    """Count a checked sample, whose rows belong to the groups numbered 0 to `groups` - 1."""
    if stratum is None and sample.entry is None and sample.weights is None:
        return _from_risk_tables(replace(sample, columns={}), group, groups)
    sets, stratum_of_time = RiskSets.of(sample), None
    if stratum is not None:
        sets, stratum_of_time = _end_to_end(sets, stratum)
    weights = np.ones(len(sample)) if sample.weights is None else sample.weights
    with_event = np.flatnonzero(sets.sum_leaving(weights * sample.event))
    at_risk, events = _empty_tables(groups, len(with_event))
    for g in range(groups):
        members = weights * (group == g)
        at_risk[g] = sets.sum_at_risk(members)[with_event]
        events[g] = sets.sum_leaving(members * sample.event)[with_event]
    strata = None if stratum_of_time is None else stratum_of_time[with_event]
    return GroupCounts(sets.time[with_event], at_risk, events, strata)


def _from_risk_tables(sample: Sample, group: Ints, groups: int) -> GroupCounts:
    """The usual case, made faster: a risk table needs only a plain sort, and the first group is what is left over."""
    pooled = tabulate(sample)
    with_event = np.flatnonzero(pooled.events)
    time = pooled.time[with_event]
    at_risk, events = _empty_tables(groups, len(time))
    at_risk[0], events[0] = pooled.at_risk[with_event], pooled.events[with_event]
    for g in range(1, groups):
        own = tabulate(sample.subset(np.flatnonzero(group == g)))
        rows = np.flatnonzero(own.events)
        at_risk[g] = own.number_at_risk(time)
        events[g] = np.bincount(np.searchsorted(time, own.time[rows], side="right") - 1, own.events[rows], len(time))
        at_risk[0] -= at_risk[g]
        events[0] -= events[g]
    return GroupCounts(time, at_risk, events)


def _end_to_end(sets: RiskSets, stratum: Ints) -> tuple[RiskSets, Ints]:
    """Give each stratum its own stretch of one long clock, so that one pass counts them all, however many."""
    start = stratum * len(sets.time)
    clock, last = np.unique(start + sets.last, return_inverse=True)
    first = np.searchsorted(clock, start if sets.first is None else start + sets.first)
    stratum_of_time, position = np.divmod(clock, len(sets.time))
    return RiskSets(sets.time[position], last, first), stratum_of_time


def _empty_tables(groups: int, times: int) -> tuple[Floats, Floats]:
    if groups * max(groups, times) > MOST_CELLS:
        raise InputError(
            f"group has {groups:,} different labels, too many to compare at {times:,} event times. "
            "If it is a measurement, cut it into a few classes or fit a model."
        )
    return np.empty((groups, times)), np.empty((groups, times))
