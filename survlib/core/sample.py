"""A checked sample of follow-up times: the one way in for every estimator."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from survlib.core.arrays import Bools, ColumnLike, Floats, Ints
from survlib.core.columns import Column, read_columns
from survlib.core.errors import InputError
from survlib.core.ties import just_before

# Far beyond any real study, yet small enough that squares and sums stay exact or finite.
LONGEST_TIME = 1e100
LARGEST_TOTAL_WEIGHT = 2.0**53


@dataclass(frozen=True, eq=False)
class Sample:
    """Follow-up that has passed every check, one row per subject or per group of identical subjects."""

    time: Floats
    event: Bools
    entry: Floats | None = None
    weights: Floats | None = None
    #: The columns as they were given, by argument, for error messages and axis labels.
    columns: Mapping[str, Column] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.time)

    @property
    def time_name(self) -> str | None:
        return self.columns["time"].name if "time" in self.columns else None

    def subset(self, rows: Bools | Ints) -> "Sample":
        """The chosen rows. Their columns keep their names, and their row labels where they had any."""
        return Sample(
            self.time[rows],
            self.event[rows],
            None if self.entry is None else self.entry[rows],
            None if self.weights is None else self.weights[rows],
            {
                name: replace(c, values=c.values[rows], index=None if c.index is None else c.index[rows])
                for name, c in self.columns.items()
            },
        )


def read_sample(
    time: ColumnLike,
    event: ColumnLike,
    *,
    data: Any = None,
    entry: ColumnLike = None,
    weights: ColumnLike = None,
    **others: ColumnLike,
) -> Sample:
    """Check the usual arguments. `others`, such as ``group=``, are lined up and left in `Sample.columns`."""
    require_given(time=time, event=event)
    columns = read_columns(data, time=time, event=event, entry=entry, weights=weights, **others)
    exits = read_times(columns["time"])
    return Sample(
        time=exits,
        event=read_events(columns["event"]),
        entry=None if entry is None else read_entries(columns["entry"], exits),
        weights=None if weights is None else read_weights(columns["weights"]),
        columns=columns,
    )


def require_given(**arguments: Any) -> None:
    for name, value in arguments.items():
        if value is None:
            raise InputError(f"{name} is None. Give one value per subject, or the name of a column of data=.")


def read_times(column: Column) -> Floats:
    if column.values.dtype.kind in "mM":
        raise InputError(
            f"{column.title} holds dates or durations, and survlib does not pick a unit for you. "
            "Give plain numbers, such as (end - start) / pd.Timedelta(days=1)."
        )
    if column.values.dtype.kind == "b":
        raise InputError(f"{column.title} holds True and False. Check the order: time comes first, then event.")
    times = column.numbers("Give times as plain numbers; a censored time such as '12+' is time 12 with event 0.")
    if times.min() < 0:
        column.refuse(times < 0, "is negative", "Measure every time from the start of follow-up.")
    if times.max() > LONGEST_TIME:
        column.refuse(times > LONGEST_TIME, "is too large to compute with", "Use a longer unit of time.")
    return times


def read_events(column: Column) -> Bools:
    if column.values.dtype.kind == "b":
        return column.values
    column_in_code = "event" if column.name is None else f"data[{column.name!r}]"
    codes = column.numbers(f"Say which value is the event, as in {column_in_code} == 'dead'.")
    happened = codes == 1
    unknown = ~happened & (codes != 0)
    if unknown.any():
        remedy = (
            f"If 1 means censored and 2 the event, pass {column_in_code} == 2."
            if np.isin(codes, (1, 2)).all()
            else "Check that time comes first and event second. If these are status codes, say which one is "
            f"the event, as in {column_in_code} == 1."
        )
        column.refuse(unknown, "must be 1 for the event and 0 for censored, but has other values", remedy)
    return happened


def read_entries(column: Column, exits: Floats) -> Floats:
    entries = read_times(column)
    never_at_risk = entries >= just_before(exits)
    if never_at_risk.any():
        column.refuse(
            never_at_risk,
            "is not earlier than time",
            "A subject is at risk only after entry, so correct those rows or remove them yourself.",
        )
    return entries


def read_weights(column: Column) -> Floats:
    weights = column.numbers()
    not_counts = (weights < 0) | (weights != np.round(weights))
    if not_counts.any():
        column.refuse(
            not_counts,
            "is not a count",
            "A weight is the number of identical subjects in a row: a whole number, 0 or more. "
            "Sampling weights need other standard errors, which survlib does not give.",
        )
    if weights.max() > LARGEST_TOTAL_WEIGHT or weights.sum() > LARGEST_TOTAL_WEIGHT:
        raise InputError(f"{column.title} adds up to more subjects than can be counted exactly. Check its units.")
    if not weights.any():
        raise InputError(f"{column.title} is 0 in every row. At least one row must count a subject.")
    return weights
