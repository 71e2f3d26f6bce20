"""Time and peak memory at ten times the sizes of the race against the peers."""

import math
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

import survlib as sl
from benchmarks.samples import COVARIATES, follow_up

JOBS = {
    "Kaplan-Meier": (sl.kaplan_meier, 1_000_000, []),
    "Log-rank": (sl.logrank, 1_000_000, ["group"]),
    "Cox (Efron)": (sl.cox, 100_000, [COVARIATES]),
    "Weibull regression": (sl.weibull, 100_000, [COVARIATES]),
}


def measure(function: Callable, rows: int, extra: list) -> tuple[float, float]:
    """Seconds, and the peak of new memory as a multiple of the input's size."""
    data = follow_up(rows, covariates=COVARIATES in extra)
    arguments = [np.ascontiguousarray(data[columns]) for columns in ["time", "event", *extra]]
    # Without ties the risk table is as long as the data, which is the worst case.
    arguments[0] = arguments[0] + np.random.default_rng(1).uniform(0, 1e-5, rows)
    seconds = min(timeit.repeat(partial(function, *arguments), number=1, repeat=5))
    tracemalloc.start()
    function(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / sum(argument.nbytes for argument in arguments)


def growth(measured: float, rows: int, factor: int) -> str:
    return f"{measured:.1f} ({factor * math.log(factor * rows) / math.log(rows):.1f})"


def main() -> None:
    print(
        "| Job | Rows | Time, s | Growth from a tenth (n log n) | Growth on doubling (n log n) | Peak memory ÷ input |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, (function, rows, extra) in JOBS.items():
        (short, _), (long, memory), (double, _) = (measure(function, k * rows, extra) for k in (1, 10, 20))
        growths = f"{growth(long / short, rows, 10)} | {growth(double / long, 10 * rows, 2)}"
        print(f"| {name} | {10 * rows:,} | {long:.2f} | {growths} | {memory:.1f} |", flush=True)


if __name__ == "__main__":
    main()
