"""A simple smoother that is not thrown by one wild value."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from survlib.core.arrays import ColumnLike, Floats
from survlib.core.columns import read_columns
from survlib.core.errors import InputError
from survlib.core.sample import LONGEST_TIME, require_given

FEWEST_VALUES = 4


def smooth(values: ColumnLike) -> Floats:
    """Smooth a sequence by running medians of three, and then by running means.

    Each inner value becomes the median of itself and its two neighbours, and then their mean with weights 1/4,
    1/2 and 1/4. Each end is put on the straight line through the two smoothed values next to it.

    Parameters
    ----------
    values : array or Series
        Four or more numbers, taken as equally spaced and equally precise.

    Returns
    -------
    array

    Examples
    --------
    >>> import survlib as sl
    >>> sl.smooth([2, 2, 90, 2, 2])
    array([2., 2., 2., 2., 2.])
    """
    require_given(values=values)
    column = read_columns(values=values)["values"]
    x = column.numbers()
    if len(x) < FEWEST_VALUES:
        raise InputError(f"values has only {len(x)} of the {FEWEST_VALUES} numbers that smoothing needs. Give more.")
    if np.abs(x).max() > LONGEST_TIME:
        column.refuse(np.abs(x) > LONGEST_TIME, "is too large to compute with", "Use a larger unit.")
    inner = np.convolve(running_medians(x), [0.25, 0.5, 0.25], mode="valid")
    return np.concatenate([[2 * inner[0] - inner[1]], inner, [2 * inner[-1] - inner[-2]]])


def running_medians(x: Floats) -> Floats:
    """The median of each value and its two neighbours. The ends stay as they are."""
    return np.concatenate([x[:1], np.median(sliding_window_view(x, 3), axis=1), x[-1:]])
