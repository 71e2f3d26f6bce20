"""The unit of work in a study: one batch of samples, put through every method."""

import itertools
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from survlib.core.arrays import Floats
from survlib.core.errors import InputError
from survlib.curves.intervals import limits
from survlib.simulation.follow_up import Population
from survlib.simulation.scoring import Totals, tally
from survlib.simulation.stacks import Estimator, Readings, RiskStack, array_pair

#: A name, or a function from (survival, se, size, level) to lower and upper limits.
AnyInterval = str | Callable[[Floats, Floats, Floats, float], Any]
SECONDS_BEFORE_A_BAR = 3.0


@dataclass(frozen=True)
class Methods:
    """The ways to analyse each sample. Every combination is tried."""

    estimators: Mapping[Any, Estimator]
    sizes: Sequence[str]
    intervals: Mapping[Any, AnyInterval]
    levels: Sequence[float]
    tail: str | None

    def labels(self) -> list[tuple[Any, ...]]:
        return list(itertools.product(self.estimators, self.sizes, self.intervals, self.levels))

    def apply(self, stack: RiskStack, times: Floats) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
        """Estimates, standard errors, lower limits and upper limits, in the order of `labels`."""
        for estimator in self.estimators.values():
            readings = Readings(stack, times, estimator, self.tail)
            survival, se = readings.survival, readings.se
            for size in map(readings.size, self.sizes):
                for interval, level in itertools.product(self.intervals.values(), self.levels):
                    if isinstance(interval, str):
                        yield survival, se, *limits(survival, se, size, interval, level)
                    else:
                        answer = interval(survival.copy(), se.copy(), size.copy(), level)
                        yield (
                            survival,
                            se,
                            *array_pair(answer, size.shape, "interval must return lower and upper limits"),
                        )


@dataclass(frozen=True, eq=False)
class Batch:
    population: Population
    n: int
    replicates: int
    times: Floats
    methods: Methods
    #: Each batch has its own stream, so that it does not matter where or when it runs.
    seed: np.random.SeedSequence


def run_batch(batch: Batch) -> Totals:
    """Totals with a row for each method and a column for each time."""
    time, event = batch.population.draw(batch.n, batch.replicates, np.random.default_rng(batch.seed))
    truth = batch.population.truth(batch.times)
    tallies = [tally(truth, *answers) for answers in batch.methods.apply(RiskStack.of(time, event), batch.times)]
    totals = {name: np.array([each[name] for each in tallies]) for name in tallies[0]}
    return totals | {"censored": np.array(np.count_nonzero(~event) / batch.n)}


def run_batches(batches: Sequence[Batch], executor: Executor | None, progress: bool | None) -> Iterator[Totals]:
    """The totals of each batch, in order."""
    if executor is not None:
        _check_executor(executor, batches)
    results = map(run_batch, batches) if executor is None else executor.map(run_batch, batches)
    if progress is False or (progress is None and not _somebody_is_watching()):
        return results
    from tqdm import tqdm

    delay = 0.0 if progress else SECONDS_BEFORE_A_BAR
    return iter(tqdm(results, total=len(batches), desc="Simulating", unit="batch", delay=delay, leave=False))


def _check_executor(executor: Executor, batches: Sequence[Batch]) -> None:
    from concurrent.futures import ProcessPoolExecutor

    if not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures executor, such as ProcessPoolExecutor() or a Dask client's "
            f"get_executor(), not {executor!r}."
        )
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(batches)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"A process pool cannot be sent this study ({error}). Define your functions with def at the top "
                "of a module, or use a ThreadPoolExecutor."
            ) from None


def _somebody_is_watching() -> bool:
    """True in a terminal or a live notebook, and False while a book is built or a notebook is run unattended."""
    if "sphinx.application" in sys.modules:
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(getattr(shell, "kernel", None), "get_parent"):
        # Only a front end with a person at it offers to answer input().
        return bool(shell.kernel.get_parent().get("content", {}).get("allow_stdin"))  # type: ignore[union-attr]
    return sys.stderr is not None and sys.stderr.isatty()
