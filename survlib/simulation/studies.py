"""Simulation studies: how often an interval covers, how wide it is, and how far an estimate is off."""

import itertools
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from survlib.core.arguments import check_choice, check_count, check_positive, check_rng
from survlib.simulation.batches import Batch, run_batches
from survlib.simulation.choices import labelled, listed, read_methods, read_times
from survlib.simulation.follow_up import Population, Rounding
from survlib.simulation.lifetimes import Weibull
from survlib.simulation.scoring import Totals, summarise

#: The most numbers in any one array of a batch, unless a single sample is larger. This is what bounds the memory.
BATCH_SIZE = 2**19
DESIGN = ("lifetime", "scheme", "censoring", "n", "estimator", "effective_size", "interval", "level")


def study(
    n: Any,
    lifetime: Any = None,
    *,
    censoring: Any = 0.0,
    scheme: Any = "exponential",
    rounding: float | None = None,
    round_to: str = "up",
    times: Any = None,
    heights: Any = None,
    estimator: Any = "kaplan-meier",
    effective_size: Any = "cutler-ederer",
    interval: Any = "log-log",
    level: Any = 0.95,
    tail: str | None = None,
    replicates: int = 1000,
    rng: int | np.random.Generator | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Simulate many samples from a known curve, and score estimators and intervals against it.

    Each of `n`, `lifetime`, `censoring` and `scheme` may be a list, and every combination gets samples of its own.
    Each of `estimator`, `effective_size`, `interval` and `level` may be a list, and every combination is tried on
    the same samples. A dict in place of a list of lifetimes, schemes, estimators or intervals sets their labels.

    Parameters
    ----------
    n : int
        The number of subjects in a sample.
    lifetime : distribution, optional
        `sl.simulation.Weibull`, or a frozen SciPy distribution. By default, exponential with median 1.
    censoring : float
        The fraction that a named scheme censors on average, before any rounding.
    scheme : str, distribution or function
        "exponential", "uniform" or "fixed", as in `simulate`; "labelling", which keeps each lifetime and calls it
        censored with probability `censoring`, as Fox (1997) did; a distribution of censoring times; or a function
        ``scheme(lifetimes, rng)`` that returns an array of them.
    rounding : float, optional
        Record lifetimes and censoring times as multiples of this. Where the two then agree, the event is seen.
        The truth becomes the survival function of the rounded lifetimes.
    round_to : {"up", "nearest"}
    times, heights : list of float, optional
        Where to judge: at these times, or where the true curve has these heights (0.95, 0.75, 0.5, 0.25, 0.05).
    estimator : str or function
        "kaplan-meier", "berliner-hill", "tie-adjusted", or a function ``estimator(at_risk, events, censored)`` that
        returns heights and standard errors. Its arrays have a row for each sample and time along the last axis.
        Ties leave some columns with no events and no censorings.
    effective_size : str
        A method of `SurvivalCurve.effective_size`.
    interval : str or function
        A method of `SurvivalCurve.interval`, or a function ``interval(survival, se, size, level)`` that returns
        lower and upper limits.
    level : float
        The confidence level.
    tail : {None, "gill"}
        "gill" carries each curve on, level, past its last observed time. By default there is no estimate there.
    replicates : int
        The number of samples for each combination.
    rng : int or numpy.random.Generator, optional
        The source of randomness.
    executor : concurrent.futures.Executor, optional
        Where to run the batches of samples. The result does not depend on it.
    progress : bool, optional
        Whether to show a bar. By default one appears after three seconds, in a terminal or a live notebook.

    Returns
    -------
    DataFrame
        A row for each combination and ``time``, with the ``truth`` there, and these results.

        - ``coverage``, and the shares of intervals that lie wholly ``too_high`` or ``too_low``.
        - ``width``: the mean width of the intervals.
        - ``mean``, ``bias`` and ``spread`` (standard deviation) of the estimates, and their ``mean_se``.
        - ``coverage_mcse``, ``width_mcse``, ``bias_mcse``: Monte Carlo standard errors, √(c (1 - c) / R) for a
          coverage c from R samples, and the standard deviation over √R for a mean.
        - ``no_estimate``: the share of samples that end before the time. They are left out of the results above.
        - ``no_interval``: the share of the rest that have no interval. They count as misses, and have no width.
        - ``censored``: the share of subjects who were in fact censored.

    Examples
    --------
    >>> import survlib as sl
    >>> result = sl.simulation.study(30, heights=0.95, interval=["linear", "rothman"], replicates=20_000, rng=1)
    >>> result[["interval", "coverage"]].round(2)
      interval  coverage
    0   linear      0.78
    1  rothman      0.94
    """
    methods = read_methods(estimator, effective_size, interval, level, tail)
    replicates = check_count("replicates", replicates)
    check_choice("round_to", round_to, ("up", "nearest"))
    recording = None if rounding is None else Rounding(check_positive("rounding", rounding), round_to)
    lifetimes, schemes = labelled("lifetime", Weibull() if lifetime is None else lifetime), labelled("scheme", scheme)
    sizes = [check_count("n", each) for each in listed("n", n)]
    cells = list(itertools.product(lifetimes, schemes, listed("censoring", censoring), sizes))

    seeds = np.random.SeedSequence(check_rng(rng).integers(2**32, size=4).tolist()).spawn(len(cells))
    plans = []
    for (life, leaving, share, size), seed in zip(cells, seeds, strict=True):
        population = Population.of(lifetimes[life], schemes[leaving], share, recording)
        when = read_times(lifetimes[life], times, heights)
        counts = _split(replicates, most=max(BATCH_SIZE // max(size, len(when)), 1))
        streams = zip(counts, seed.spawn(len(counts)), strict=True)
        plans.append([Batch(population, size, count, when, methods, stream) for count, stream in streams])

    results = run_batches([batch for plan in plans for batch in plan], executor, progress)
    totals: list[Totals] = [{} for _ in plans]
    owners = (total for total, plan in zip(totals, plans, strict=True) for _ in plan)
    for result, total in zip(results, owners, strict=True):
        total.update({name: total.get(name, 0.0) + value for name, value in result.items()})

    columns = [_columns(plan[0], total, replicates) for plan, total in zip(plans, totals, strict=True)]
    design = [(*cell, *method) for cell in cells for method in methods.labels() for _ in plans[0][0].times]
    table = pd.DataFrame(design, columns=DESIGN)
    # A scheme of the caller's own was asked for no particular share.
    table["censoring"] = table["censoring"].astype(float).where([isinstance(schemes[row[1]], str) for row in design])
    scores = pd.DataFrame({name: np.concatenate([each[name] for each in columns]) for name in columns[0]})
    return pd.concat([table, scores], axis=1)


def _split(replicates: int, most: int) -> list[int]:
    return [min(most, replicates - start) for start in range(0, replicates, most)]


def _columns(batch: Batch, totals: Totals, replicates: int) -> dict[str, Any]:
    """One population's results, flattened to a row for each method and time."""
    # Rounded, so that a height asked for as 0.05 can be found again as 0.05.
    truth = batch.population.truth(batch.times).round(12)
    columns = {"time": batch.times, "truth": truth, **summarise(totals, truth, replicates)}
    columns["censored"] = totals["censored"] / replicates
    return {name: np.broadcast_to(values, totals["estimates"].shape).ravel() for name, values in columns.items()}
