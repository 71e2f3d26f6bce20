"""Which factors of a simulation matter: the analysis of variance of a balanced design."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from survlib.core.columns import read_columns
from survlib.core.errors import FitError, InputError
from survlib.core.sample import require_given
from survlib.simulation.choices import listed


def analysis_of_variance(response: Any, factors: Sequence[str], *, data: pd.DataFrame) -> pd.DataFrame:
    """Split the variation in a result among the factors of a study and their pairs.

    A factor's effect is the mean response at each of its values, less the overall mean. A pair's effect is the mean
    at each pair of values, less the overall mean and both factors' effects. F is a term's mean square over that of
    what is left, which holds the interactions of three or more factors as well as Monte Carlo error.

    Parameters
    ----------
    response : array, Series or column name
        The result, such as coverage minus the confidence level.
    factors : list of column names
        Every combination of their values must occur equally often.
    data : DataFrame
        The result of `study`, or any table of that kind.

    Returns
    -------
    DataFrame
        By term: ``df``, ``sum_of_squares``, its ``share`` of the total, ``F`` and ``p_value``. The last row is the
        residual, whose F and p-value are NaN.

    Examples
    --------
    >>> import pandas as pd
    >>> import survlib as sl
    >>> runs = pd.DataFrame({"n": [30, 30, 60, 60], "error": [1, 3, 5, 7]})
    >>> sl.simulation.analysis_of_variance("error", ["n"], data=runs).round(3)
              df  sum_of_squares  share    F  p_value
    term
    n          1            16.0    0.8  8.0    0.106
    Residual   2             4.0    0.2  NaN      NaN
    """
    from scipy.special import fdtrc

    require_given(response=response)
    names = listed("factors", factors)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"factors must be a list of column names, not {factors!r}.")
    outcome, *columns = read_columns(
        data, response=response, **{f"factors[{i}]": f for i, f in enumerate(names)}
    ).values()
    codes = [pd.factorize(column.levels()[0])[0] for column in columns]
    counts = [int(code.max()) + 1 for code in codes]
    _require_balance(names, codes, counts)

    left = outcome.numbers() - outcome.numbers().mean()
    total, rows = float(left @ left), {}
    # In a balanced design the effects are orthogonal, so each can be taken out of what the earlier ones left.
    for term in itertools.chain(*(itertools.combinations(range(len(names)), size) for size in (1, 2))):
        cell = np.ravel_multi_index([codes[i] for i in term], [counts[i] for i in term])
        effect = (np.bincount(cell, left) / np.bincount(cell))[cell]
        left = left - effect
        rows[" × ".join(names[i] for i in term)] = math.prod(counts[i] - 1 for i in term), effect @ effect
    df, residual = len(left) - 1 - sum(df for df, _ in rows.values()), float(left @ left)
    if df == 0 or residual <= 1e-20 * total:
        raise FitError("The factors explain the response exactly, so nothing is left to test them against.")

    table = pd.DataFrame([*rows.values(), (df, residual)], pd.Index([*rows, "Residual"], name="term"))
    table.columns = ["df", "sum_of_squares"]
    ratio = (table["sum_of_squares"] / table["df"] / (residual / df)).iloc[:-1]
    return table.assign(share=table["sum_of_squares"] / total, F=ratio, p_value=fdtrc(table["df"].iloc[:-1], df, ratio))


def _require_balance(names: Sequence[str], codes: Sequence[Any], counts: Sequence[int]) -> None:
    if 1 in counts:
        raise InputError(f"The factor {names[counts.index(1)]!r} takes only one value. Leave it out.")
    repeats = np.unique(np.column_stack(codes), axis=0, return_counts=True)[1]
    if len(repeats) < math.prod(counts) or repeats.min() < repeats.max():
        raise InputError(
            f"Every combination of {', '.join(names)} must occur equally often. Check any filter on the data, and "
            "that no factor is fixed by the others, as time is by lifetime and truth."
        )
