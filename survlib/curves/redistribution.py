"""Two other roads to the product-limit curve, written out step by step for teaching (Efron, 1967)."""

from typing import Any

import numpy as np
import pandas as pd

from survlib.core.arguments import check_count
from survlib.core.arrays import ColumnLike
from survlib.core.errors import FitError, InputError
from survlib.core.risk import RiskSets, tabulate
from survlib.core.sample import read_sample

MOST_SUBJECTS = 1000
MOST_ROUNDS = 100_000


def redistribute_to_right(time: ColumnLike, event: ColumnLike, *, data: Any = None) -> pd.DataFrame:
    """Pass each censored subject's share of probability on, equally, to the subjects who outlast them.

    Returns one row per subject, in order of time, with the shares at the ``start`` and after each censored time.
    The last column holds the drops of the Kaplan-Meier curve. Subjects censored at the last time have nobody to
    pass to, and keep their share. The table grows with the square of the sample, so 1,000 subjects is the limit.

    Examples
    --------
    >>> import survlib as sl
    >>> sl.redistribute_to_right([1, 2, 3, 4], [1, 0, 1, 1])
       time  event  start  after 2+
    0   1.0      1   0.25     0.250
    1   2.0      0   0.25     0.000
    2   3.0      1   0.25     0.375
    3   4.0      1   0.25     0.375
    """
    sample = read_sample(time, event, data=data)
    if len(sample) > MOST_SUBJECTS:
        raise InputError(
            f"time has {len(sample):,} subjects, and this table is meant for at most {MOST_SUBJECTS:,}. "
            "kaplan_meier gives the same curve for any number."
        )
    sets = RiskSets.of(sample)
    order = np.lexsort((~sample.event, sets.last))
    step, happened = sets.last[order], sample.event[order]
    share = np.full(len(sample), 1 / len(sample))
    columns: dict[str, Any] = {"time": sets.time[step], "event": happened.astype(int), "start": share}
    for now in np.unique(step[~happened & (step < step[-1])]):
        givers, heirs = (step == now) & ~happened, step > now
        share = np.where(givers, 0.0, share + heirs * share[givers].sum() / heirs.sum())
        columns[f"after {sets.time[now]:.12g}+"] = share
    return pd.DataFrame(columns)


def self_consistent(time: ColumnLike, event: ColumnLike, *, data: Any = None, rounds: int | None = None) -> pd.Series:
    """Improve a guess at S(t) until it reproduces itself, and return it at each observed time.

    The first guess is the fraction of observed times beyond t. Each round adds to that count the subjects
    censored at some c <= t, each with their chance S(t) / S(c) of outliving t under the current guess.
    With `rounds`, stop after that many; without, go on until the guess settles on the Kaplan-Meier curve.

    Examples
    --------
    >>> import survlib as sl
    >>> sl.self_consistent([1, 2, 3, 4], [1, 0, 1, 1]).round(3).tolist()
    [0.75, 0.75, 0.375, 0.0]
    """
    risk = tabulate(read_sample(time, event, data=data))
    beyond = risk.at_risk - risk.events - risk.censored
    # Those censored at the last time are known to outlive it; counting them keeps the guess above zero there.
    beyond[-1] += risk.censored[-1]
    censored = np.append(risk.censored[:-1], 0)
    guess = beyond / risk.subjects
    for _ in range(MOST_ROUNDS if rounds is None else check_count("rounds", rounds, least=0)):
        per_unit_survival = np.divide(censored, guess, out=np.zeros(len(guess)), where=censored > 0)
        previous, guess = guess, (beyond + guess * np.cumsum(per_unit_survival)) / risk.subjects
        if np.abs(guess - previous).max() < 1e-14:
            break
    else:
        if rounds is None:
            raise FitError(f"The guess had not settled after {MOST_ROUNDS:,} rounds. Use kaplan_meier instead.")
    return pd.Series(guess, index=pd.Index(risk.time, name="time"), name="survival")
