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


def main() -> None:
    print("| Job | Rows | Time, s | Time ÷ time at a tenth | n log n would give | Peak memory ÷ input |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (function, rows, extra) in JOBS.items():
        (short, _), (long, memory) = (measure(function, n, extra) for n in (rows, 10 * rows))
        allowed = 10 * math.log(10 * rows) / math.log(rows)
        print(
            f"| {name} | {10 * rows:,} | {long:.2f} | {long / short:.1f} | {allowed:.1f} | {memory:.1f} |", flush=True
        )


if __name__ == "__main__":
    main()
