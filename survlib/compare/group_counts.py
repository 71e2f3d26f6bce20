"""Each group's numbers at risk and events at every event time: the stack of tables behind a log-rank test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survlib.core.arrays import Floats, Ints, read_only
from survlib.core.errors import InputError
from survlib.core.event_sets import EventSets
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
    sets, group = (plain and _sort_together(sample, group, groups)) or (EventSets.of(sample, stratum), group)
    if groups * max(groups, len(sets)) > MOST_CELLS:
        raise InputError(
            f"group has {groups:,} different labels, too many to compare at {len(sets):,} event times. "
            "If it is a measurement, cut it into a few classes or fit a model."
        )
    at_risk, events = np.empty((2, groups, len(sets)))
    for g in range(groups):
        members = (group == g).astype(float) if sample.weights is None else sample.weights * (group == g)
        # Counts add and subtract exactly, so there are no small sums to protect.
        at_risk[g], events[g] = sets.sum_at_risk(members, smallest=np.inf), sets.sum_events(members)
    return GroupCounts(sets.time, at_risk, events, None if stratum is None else sets.stratum)


def _sort_together(sample: Sample, group: Ints, groups: int) -> tuple[EventSets, Ints] | None:
    """The risk sets and groups, with rows in order of time, from one plain sort, which is much faster than an argsort.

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
    event, starts = (packed & 1).astype(bool), starts_new_time(time)
    last = np.cumsum(starts) - 1
    has_event = np.bincount(last, event) > 0
    times = time[starts][has_event]
    sets = EventSets(times, np.zeros(len(times), dtype=np.int64), event, np.cumsum(has_event)[last])
    return sets, (packed & ((1 << spare) - 1)) >> 1
