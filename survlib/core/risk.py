"""The risk table: who is under observation at each time, and what happens to them.

A subject is at risk on (entry, time], or on [0, time] without an entry. So a subject censored at the time of an
event is still at risk for it, and a subject who enters at that time is not.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survlib.core.arrays import Floats, Ints, read_only
from survlib.core.sample import Sample
from survlib.core.ties import just_before, starts_new_time


@dataclass(frozen=True, eq=False)
class RiskTable:
    """Counts at each distinct time at which a subject has the event or is censored."""

    time: Floats
    at_risk: Ints
    events: Ints
    censored: Ints
    #: Under delayed entry, the distinct entry times and the number of subjects who enter at each.
    entry_time: Floats | None = None
    entering: Ints | None = None

    def __post_init__(self) -> None:
        read_only(self.time, self.at_risk, self.events, self.censored, self.entry_time, self.entering)

    @property
    def subjects(self) -> int:
        return int(self.events.sum() + self.censored.sum())

    def number_at_risk(self, t: Floats) -> Ints:
        """The number at risk at any times, whether or not they are in the table."""
        count = _count_from(t, self.time, self.events + self.censored)
        if self.entry_time is not None and self.entering is not None:
            count = count - _count_from(t, self.entry_time, self.entering)
        return count

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"time": self.time, "at_risk": self.at_risk, "events": self.events, "censored": self.censored}
        )


@dataclass(frozen=True, eq=False)
class RiskSets:
    """Where each row of a sample stands among the distinct times: at risk from `first` to `last` inclusive.

    The risk table counts heads. Tests and models sum other things over the same sets: members of one group,
    say, or hazard ratios.
    """

    time: Floats
    last: Ints
    first: Ints | None = None

    @classmethod
    def of(cls, sample: Sample) -> "RiskSets":
        order = np.argsort(sample.time)
        ordered = sample.time[order]
        starts = starts_new_time(ordered)
        last = np.empty(len(order), dtype=np.int64)
        last[order] = np.cumsum(starts) - 1
        time = ordered[starts]
        if sample.entry is None:
            return cls(time, last)
        first = np.searchsorted(just_before(time), sample.entry, side="right")
        return cls(time, last, np.minimum(first, last))

    def sum_leaving(self, values: NDArray[Any]) -> Floats:
        """At each time, the sum of `values` over the rows that end there."""
        return np.asarray(np.bincount(self.last, values, len(self.time)), dtype=float)

    def sum_at_risk(self, values: NDArray[Any]) -> Floats:
        """At each time, the sum of `values` over the rows at risk."""
        total = _sum_onwards(self.sum_leaving(values))
        if self.first is not None:
            total[:-1] -= _sum_onwards(np.bincount(self.first, values, len(self.time)))[1:]
        return total


def tabulate(sample: Sample) -> RiskTable:
    """Build the risk table of a checked sample."""
    if sample.weights is None and sample.entry is None:
        return _tabulate_by_sorting(sample)
    if sample.weights is not None and not sample.weights.all():
        sample = sample.subset(sample.weights > 0)
    weights = np.ones(len(sample)) if sample.weights is None else sample.weights
    sets = RiskSets.of(sample)
    entry_time = entering = None
    if sample.entry is not None:
        entry_time, position = np.unique(sample.entry, return_inverse=True)
        entering = np.bincount(position, weights).astype(np.int64)
    return RiskTable(
        time=sets.time,
        at_risk=sets.sum_at_risk(weights).astype(np.int64),
        events=sets.sum_leaving(weights * sample.event).astype(np.int64),
        censored=sets.sum_leaving(weights * ~sample.event).astype(np.int64),
        entry_time=entry_time,
        entering=entering,
    )


def tabulate_with_labels(sample: Sample, labels: Ints, count: int) -> tuple[RiskTable, Ints] | None:
    """The risk table of a sample without entry or weights, and 2 × label + event for its rows in order of time.

    Counted from just below the smallest positive time, a float's bits leave room for a small label beside the event.
    If the times span too many powers of two for that, the result is None.
    """
    bits, spare = sample.time.view(np.int64), (2 * count - 1).bit_length()
    smallest = bits.min()
    origin = (smallest if smallest > 0 else np.min(bits, where=bits > 0, initial=np.iinfo(np.int64).max)) - 1
    packed = np.maximum(bits, origin)
    packed -= origin
    if packed.max() >> (63 - spare):
        return None
    packed <<= spare - 1
    packed |= labels
    packed <<= 1
    packed |= sample.event
    packed.sort()
    carried = packed & ((1 << spare) - 1)
    packed >>= spare
    packed[np.searchsorted(packed, 1) :] += origin
    return _count_runs(packed.view(np.float64), carried.astype(np.int8) & 1), carried


def _tabulate_by_sorting(sample: Sample) -> RiskTable:
    # The bits of a float that is not negative sort like an integer, and its sign bit is spare. Shifting the event
    # into the freed bit lets one plain sort carry both columns, which is several times faster than an argsort.
    packed = sample.time.view(np.uint64) << 1
    packed |= sample.event
    packed.sort()
    happened = packed.astype(np.int8) & 1
    packed >>= 1
    return _count_runs(packed.view(np.float64), happened)


def _count_runs(ordered: Floats, happened: NDArray[np.int8]) -> RiskTable:
    """The risk table of rows in order of time: everyone from the start of a run of tied times onwards is at risk."""
    edges = np.concatenate([starts_new_time(ordered), [True]]).nonzero()[0]
    starts = edges[:-1]
    events_before = np.zeros(len(ordered) + 1, dtype=np.int32 if len(ordered) < 2**31 else np.int64)
    events_before[1:] = happened
    events_before = np.add.accumulate(events_before, out=events_before).take(edges)
    events = np.subtract(events_before[1:], events_before[:-1], dtype=np.int64)
    return RiskTable(ordered.take(starts), len(ordered) - starts, events, edges[1:] - starts - events)


def _sum_onwards(values: NDArray[Any]) -> NDArray[Any]:
    return np.cumsum(values[::-1])[::-1]


def _count_from(t: Floats, times: Floats, counts: Ints) -> Ints:
    """The total of `counts` at times from `t` onwards."""
    return np.append(_sum_onwards(counts), 0)[np.searchsorted(times, just_before(t))]
