import io
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import survlib as sl
from survlib.curves.intervals import METHODS
from survlib.simulation import batches
from survlib.simulation.studies import study


def test_without_censoring_the_results_are_binomial_sums():
    row = study(20, heights=0.8, interval="pseudo-binomial", replicates=40_000, rng=1).iloc[0]
    chance = stats.binom.pmf(range(21), 20, 0.8)
    lower, upper = np.transpose([stats.binomtest(k, 20).proportion_ci() for k in range(21)])
    coverage, width, spread = chance @ ((lower <= 0.8) & (upper >= 0.8)), chance @ (upper - lower), np.sqrt(0.16 / 20)
    for name, exact in {"coverage": coverage, "width": width, "bias": 0}.items():
        assert abs(row[name] - exact) < 3 * row[f"{name}_mcse"]
    spreads = [np.sqrt(coverage * (1 - coverage)), np.sqrt(chance @ (upper - lower - width) ** 2), spread]
    assert row[["coverage_mcse", "width_mcse", "bias_mcse"]].tolist() == pytest.approx(
        np.divide(spreads, 200), rel=0.05
    )
    assert (row["spread"], row["too_high"]) == pytest.approx((spread, chance @ (lower > 0.8)), abs=0.002)
    assert row["mean_se"] == pytest.approx(chance @ np.sqrt(np.arange(21) * np.arange(21)[::-1] / 20**3), abs=5e-4)


def test_no_estimate_is_left_out_and_no_interval_is_a_miss():
    # One subject, whose follow-up stops at the median: the curve ends in mid-air at 1, or else falls to 0.
    result = study(1, scheme=lambda lives, rng: 1.0, times=2, interval=["linear", "pseudo-binomial"], rng=1)
    assert result["no_estimate"].tolist() == pytest.approx([0.5, 0.5], abs=0.05)
    assert result[["coverage", "no_interval", "mean"]].to_numpy().tolist() == [[0, 1, 0], [1, 0, 0]]
    assert study(1, scheme=lambda lives, rng: 1.0, times=2, tail="gill")["no_estimate"].item() == 0


def test_labelling_is_biased_and_independent_censoring_is_not():
    schemes = ["labelling", "exponential", "uniform"]
    result = study(1000, censoring=0.1, scheme=schemes, heights=0.25, replicates=400, rng=1)
    assert result["mean"].tolist() == pytest.approx([0.25**0.9, 0.25, 0.25], abs=0.003)
    assert result["coverage"].tolist() == pytest.approx([0.3, 0.95, 0.95], abs=0.06)
    assert result["censored"].tolist() == pytest.approx([0.1] * 3, abs=0.003)


@pytest.mark.parametrize(("round_to", "longest"), [("up", 7), ("nearest", 7.5)])
def test_rounded_times_have_their_own_truth(round_to, longest):
    design = {"scheme": stats.uniform(0, 30), "rounding": 1, "round_to": round_to, "times": [7, 7.9]}
    result = study(200, stats.expon(scale=10), **design, rng=1)
    assert result["truth"].tolist() == pytest.approx([np.exp(-longest / 10)] * 2)
    assert (result["bias"].abs() < 3 * result["bias_mcse"]).all() and result["censoring"].isna().all()
    assert result.loc[0, ["lifetime", "scheme"]].tolist() == ["expon(scale=10)", "uniform(0, 30)"]


def test_functions_of_your_own_match_the_named_ones():
    def product(at_risk, events, censored):
        survival = np.cumprod(1 - events / at_risk, axis=-1)
        return survival, survival * np.sqrt(np.cumsum(events / at_risk / np.maximum(at_risk - events, 1), axis=-1))

    def wald(survival, se, size, level):
        margin = stats.norm.ppf((1 + level) / 2) * se
        return survival - margin, survival + margin

    methods = {"estimator": ["kaplan-meier", product], "interval": {"theirs": "linear", "mine": wald}}
    result = study(60, censoring=0.2, rounding=0.1, times=1, **methods, rng=1)
    assert result["estimator"].tolist() == ["kaplan-meier"] * 2 + ["product"] * 2
    assert result["interval"].tolist() == ["theirs", "mine"] * 2
    assert len(result[["coverage", "width", "bias"]].round(10).drop_duplicates()) == 1


def test_a_process_pool_gives_identical_results():
    design = {"n": [10, 3000], "censoring": 0.2, "interval": ["log-log", "rothman"], "replicates": 400, "rng": 5}
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        pd.testing.assert_frame_equal(study(**design, executor=pool), study(**design), check_exact=True)
        with pytest.raises(sl.InputError, match="Define your functions with def"):
            study(10, scheme=lambda lives, rng: lives, executor=pool)


def test_memory_does_not_grow_with_the_replicates():
    peaks = []
    for replicates in (600, 6000):
        tracemalloc.start()
        study(1000, censoring=0.2, replicates=replicates, rng=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0] < 100e6


@pytest.mark.parametrize(
    ("place", "long", "shown"),
    [
        ("terminal", True, True),
        ("terminal", False, False),
        ("log file", True, False),
        ("book build", True, False),
        ("live notebook", True, True),
        ("unattended notebook", True, False),
    ],
)
def test_the_bar_is_for_long_runs_that_somebody_watches(monkeypatch, place, long, shown):
    stream = io.StringIO()
    stream.isatty = lambda: place in ("terminal", "book build")
    request = {"content": {"allow_stdin": place == "live notebook"}}
    shell = SimpleNamespace(kernel=SimpleNamespace(get_parent=lambda: request)) if "notebook" in place else None
    modules = {"IPython": SimpleNamespace(get_ipython=lambda: shell)}
    modules |= {"sphinx.application": None} if place == "book build" else {}
    monkeypatch.setattr(batches, "sys", SimpleNamespace(modules=modules, stderr=stream))
    monkeypatch.setattr(batches, "SECONDS_BEFORE_A_BAR", 0 if long else 1000)
    monkeypatch.setattr(sys, "stderr", stream)
    study(10, replicates=10)
    assert ("Simulating" in stream.getvalue()) == shown


@given(
    n=st.integers(1, 12),
    censoring=st.sampled_from([0, 0.3, 0.95]),
    scheme=st.sampled_from(["exponential", "uniform", "fixed", "labelling"]),
    rounding=st.sampled_from([None, 0.01, 1, 100]),
    replicates=st.integers(1, 9),
    rng=st.integers(0, 99),
)
def test_any_design_gives_shares_that_add_up(**design):
    result = study(**design, interval=METHODS, estimator=["kaplan-meier", "berliner-hill", "tie-adjusted"])
    known = result["no_estimate"] < 1
    assert (result["coverage"].notna() == known).all() and result["mean"][known].between(-1e-9, 1 + 1e-9).all()
    assert result.loc[known, ["coverage", "too_high", "too_low", "no_interval"]].sum(
        axis=1
    ).to_numpy() == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": []}, "n is empty"),
        ({"n": 2.5}, "whole number"),
        ({"censoring": 30}, "write 0.3"),
        ({"level": [0.9, 95]}, "write 0.95"),
        ({"scheme": "random"}, "'labelling'"),
        ({"scheme": stats.expon(), "censoring": 0.2}, "Leave censoring out"),
        ({"scheme": stats.norm()}, "negative"),
        ({"scheme": lambda lives, rng: rng.random(3)}, "one censoring time for each"),
        ({"lifetime": "weibull"}, "isf"),
        ({"times": 1, "heights": 0.5}, "only one"),
        ({"times": -1}, "negative"),
        ({"rounding": 0}, "greater than 0"),
        ({"estimator": "cox"}, "'tie-adjusted'"),
        ({"estimator": lambda n, d, c: d}, "heights and standard errors"),
        ({"estimator": lambda n, d, c: (n, d)}, "outside 0 to 1"),
        ({"interval": lambda s, se, size, level: (0, 1)}, "lower and upper"),
        ({"interval": ["log", "log"]}, "same name"),
        ({"tail": "efron"}, "'gill'"),
        ({"executor": 4}, "concurrent.futures"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(sl.InputError, match=message):
        study(**{"n": 10, "replicates": 5, "rng": 1} | options)
