"""Each group's numbers at risk and events at every event time: the stack of tables behind a log-rank test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survlib.core.arrays import Bools, Floats, Ints, read_only
from survlib.core.errors import InputError
from survlib.core.risk import RiskSets
from survlib.core.sample import Sample
from survlib.core.ties import starts_new_time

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
    """Count a checked sample, whose rows all count somebody and belong to groups numbered 0 to `groups` - 1."""
    plain = stratum is None and sample.entry is None and sample.weights is None
    sets, event, group = (plain and _sort_together(sample, group, groups)) or (RiskSets.of(sample), sample.event, group)
    stratum_of_time = None
    if stratum is not None:
        sets, stratum_of_time = _end_to_end(sets, stratum)
    with_event = np.flatnonzero(sets.sum_leaving(event))
    at_risk, events = _empty_tables(groups, len(with_event))
    for g in range(groups):
        members = group == g if sample.weights is None else sample.weights * (group == g)
        at_risk[g] = sets.sum_at_risk(members)[with_event]
        events[g] = sets.sum_leaving(members * event)[with_event]
    strata = None if stratum_of_time is None else stratum_of_time[with_event]
    return GroupCounts(sets.time[with_event], at_risk, events, strata)


def _sort_together(sample: Sample, group: Ints, groups: int) -> tuple[RiskSets, Bools, Ints] | None:
    """The risk sets, events and groups in order of time, from one plain sort, which is much faster than an argsort.

    The bits of positive floats sort like integers. Counted from just below the smallest time, they leave room for
    the group and the event. If the times span too many powers of two for that, the result is None.
    """
    bits, spare = sample.time.view(np.int64), (groups - 1).bit_length() + 1
    origin = np.min(bits, where=bits > 0, initial=np.iinfo(np.int64).max) - 1
    packed = np.maximum(bits, origin) - origin
    if packed.max() >> (63 - spare):
        return None
    packed = (packed << spare) | (group << 1) | sample.event
    packed.sort()
    time = ((packed >> spare) + origin).view(np.float64)
    time[: np.searchsorted(packed, 1 << spare)] = 0
    starts = starts_new_time(time)
    labels = packed & ((1 << spare) - 1)
    return RiskSets(time[starts], np.cumsum(starts) - 1), (labels & 1).astype(bool), labels >> 1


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
