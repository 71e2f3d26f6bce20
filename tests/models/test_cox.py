"""The Cox model against closed forms, on awkward input, and at the limits of floating point."""

import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import special

import survlib as sl
from survlib.core.event_sets import EventSets
from survlib.core.sample import read_sample
from survlib.models.cox.ties import TieTerms

# One event tied with a censoring, two events tied with each other, and a last event with nobody else at risk.
SIX = {"time": [1, 1, 6, 6, 8, 9], "event": [1, 0, 1, 1, 0, 1], "covariates": [1, 1, 1, 0, 0, 0]}
HIV = sl.datasets.load("sfmhs_hiv")


def hiv(covariates="cd4 + age", **options):
    return sl.cox("weeks", "aids", covariates, data=HIV, **options)


def test_six_rows_by_breslow():
    # L = r / (3r + 3) × r / (r + 3)², whose peak solves r² - 3r - 6 = 0.
    fit, r = sl.cox(**SIX, ties="breslow"), (3 + math.sqrt(33)) / 2
    information = r / (r + 1) ** 2 + 6 * r / (r + 3) ** 2
    assert_allclose([fit.coef["x"], fit.se["x"]], [math.log(r), information**-0.5])
    assert_allclose([fit.loglik, fit.null_loglik], np.log([r**2 / (3 * r + 3) / (r + 3) ** 2, 1 / 96]))
    assert_allclose(fit.score_test().statistic, 1 / (1 / 4 + 6 / 16))
    steps, means = np.array([1 / (3 * r + 3), 2 / (r + 3), 1]), np.array([r / (r + 1), r / (r + 3), 0])
    h1, h6, h9 = np.cumsum(steps)
    assert_allclose(fit.baseline()["cumulative_hazard"], [h1, h6, h9])
    assert_allclose(fit.residuals("cox-snell"), [r * h1, r * h1, r * h6, h6, h6, h9])
    assert_allclose(fit.residuals("schoenfeld")["x"], [1, 1, 0, 0] - means[[0, 1, 1, 2]], atol=1e-12)
    variance = steps[0] ** 2 + steps[1] ** 2 / 2 + (steps[:2] @ means[:2]) ** 2 / information
    upper = fit.interval(7, {"x": 0}, special.erf(0.5**0.5), method="linear")[1]
    assert_allclose(upper, math.exp(-h6) * (1 + math.sqrt(variance)))


def test_six_rows_by_efron():
    # L = r / (3r + 3) × r / ((r + 3)(r + 5) / 2), whose peak solves r³ - 23r - 30 = 0.
    fit, r = sl.cox(**SIX), np.roots([1, 0, -23, -30]).max()
    information = sum(k * r / (r + k) ** 2 for k in (1, 3, 5))
    assert_allclose([fit.coef["x"], fit.se["x"]], [math.log(r), information**-0.5])
    assert_allclose(fit.loglik, math.log(2 * r**2 / (3 * r + 3) / (r + 3) / (r + 5)))
    assert_allclose(fit.loglik_at({"x": math.log(2)}), math.log(8 / 9 / 5 / 7))
    h1 = 1 / (3 * r + 3)
    tied, h6 = h1 + 1 / (r + 3) + 1 / (r + 5), h1 + 1 / (r + 3) + 2 / (r + 5)
    assert_allclose(fit.residuals(), [1 - r * h1, -r * h1, 1 - r * tied, 1 - tied, -h6, -h6])
    assert_allclose(fit.survival([0, 1, 7, 9, 10], {"x": 1}), np.exp(-r * np.array([0, h1, h6, h6 + 1, np.nan])))
    # Of nine pairs, five are concordant and four have equal predictions.
    assert_allclose(fit.concordance().value, 7 / 9)


def test_without_covariates_breslows_baseline_is_nelson_aalen():
    fit = sl.cox(SIX["time"], SIX["event"], ties="breslow")
    assert_allclose(fit.cumulative_hazard([1, 6, 9]), np.cumsum([1 / 6, 2 / 4, 1]))
    assert fit.concordance().value == 0.5 and "Cox model" in repr(fit)
    assert_allclose(sl.likelihood_ratio(hiv(None), hiv()).statistic, hiv().likelihood_ratio_test().statistic)


def test_score_test_is_the_logrank_test_when_no_events_tie():
    men = sl.datasets.load("sfmhs_black")
    score = sl.cox("months", "died", "smoker", data=men).score_test()
    assert_allclose(score.statistic, sl.logrank("months", "died", "smoker", data=men).statistic)


def test_matched_pairs_give_the_ratio_of_discordant_pairs():
    exposed_first = np.arange(20_000) % 4 > 0
    x = np.column_stack([exposed_first, ~exposed_first]).ravel()
    fit = sl.cox(np.tile([1, 2], 20_000), np.ones(40_000), x, strata=np.arange(40_000) // 2)
    assert_allclose([fit.coef["x"], fit.se["x"]], [math.log(3), math.sqrt(1 / 15_000 + 1 / 5_000)], rtol=1e-10)


def test_splitting_follow_up_changes_nothing_and_gives_time_terms():
    early = HIV.assign(start=0, weeks=np.minimum(HIV.weeks, 50), aids=HIV.aids * (HIV.weeks <= 50), late=0)
    rows = pd.concat([early, HIV[HIV.weeks > 50].assign(start=50, late=1)])
    assert_allclose(sl.cox("weeks", "aids", "cd4 + age", data=rows, entry="start").coef, hiv().coef)
    split = sl.cox("weeks", "aids", "cd4 + age + cd4:late", data=rows, entry="start")
    fit = hiv(time_terms={"cd4": lambda t: t > 50})
    assert fit.names[-1] == "cd4:g(t)"
    assert_allclose(fit.covariance, split.covariance)
    assert_allclose(fit.residuals(), split.residuals().groupby(level=0).sum(), atol=1e-9)
    assert_allclose(fit.residuals("schoenfeld"), split.residuals("schoenfeld"), atol=1e-7)
    assert_allclose(fit.concordance().value, split.concordance().value)
    late = split.contrast({"cd4": 100, "cd4:late": 100})
    assert_allclose(fit.hazard_ratio("cd4", per=100, time=60).upper, math.exp(late.upper))
    assert_allclose(sl.likelihood_ratio(hiv(), fit).statistic, 2 * (split.loglik - hiv().loglik))


def test_a_time_term_for_a_category_covers_all_its_levels():
    fit = sl.cox("days", "failed", "disease", data=sl.datasets.load("bone_marrow"), time_terms={"disease": "log"})
    assert fit.wald_test("disease:log(t)").df == 2


@pytest.mark.parametrize("events", [1, 63, 64, 70, 128, 1000, 10**6])
@pytest.mark.parametrize("others", [0, 0.3, 50])
def test_efrons_terms_for_a_large_tie_are_exact(events, others):
    terms, shares = TieTerms.of(np.array([float(events)]), "efron"), np.arange(1, events + 1) / events
    assert len(terms.set) < 250
    for f in (np.log, np.reciprocal, lambda x: x**-2):
        assert_allclose(terms.total(f(others + terms.share)), f(others + shares).sum(), rtol=1e-12)


def test_counts_in_billions_take_no_room():
    small, large = (sl.cox(**SIX, weights=[count] * 6) for count in (10**7, 10**12))
    assert_allclose(large.coef, small.coef, rtol=1e-5)


def test_a_late_entrant_at_huge_risk_leaves_earlier_sets_exact():
    sets = EventSets.of(read_sample([1, 2, 4, 6], [1, 1, 1, 1], entry=[0, 0, 3, 5]))
    assert_allclose(sets.sum_at_risk(np.array([0.1, 0.2, 1e40 / 3, 1e20]), 0.1), [0.3, 0.2, 1e40 / 3, 1e20], rtol=1e-12)
    assert_allclose(sets.sum_while_at_risk(np.array([1e40, 1e20, 0.1, 0.2]), 0.1), [1e40, 1e40, 0.1, 0.2], rtol=1e-12)


@pytest.mark.parametrize("gap", [60, -60])
def test_cohorts_that_never_overlap_are_strata_whatever_their_risks(gap):
    later = np.repeat([0, 1], 6)
    time, x = np.tile(SIX["time"], 2) + 10 * later, np.tile(SIX["covariates"], 2) + gap * later
    for options in ({"entry": 10 * later}, {"strata": later}):
        fit, once = sl.cox(time, SIX["event"] * 2, x, **options), sl.cox(**SIX)
        assert_allclose([fit.coef["x"], fit.se["x"] * math.sqrt(2)], [once.coef["x"], once.se["x"]])
        assert_allclose(fit.residuals(), np.tile(once.residuals(), 2))


@pytest.mark.parametrize(("origin", "unit"), [(2000, 1), (0, 1e6), (1e9, 1), (5, 1e-6)])
def test_origin_and_units_do_not_matter(origin, unit):
    fit, moved = hiv(), hiv(HIV[["cd4", "age"]].assign(age=origin + unit * HIV.age))
    assert_allclose(moved.coef * [1, unit], fit.coef, rtol=1e-6)
    assert_allclose(moved.test_proportional_hazards(), fit.test_proportional_hazards(), rtol=1e-6)
    there, here = {"cd4": 500, "age": origin + unit * 30}, {"cd4": 500, "age": 30}
    assert_allclose(moved.interval(50, there), fit.interval(50, here), rtol=1e-6)
    assert moved.baseline()["survival"].between(0, 1).all()


def test_memory_stays_near_the_size_of_the_input():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(30_000, 10))
    time = np.ceil(1000 * rng.exponential(np.exp(-0.3 * x[:, 0])))
    tracemalloc.start()
    fit = sl.cox(time, rng.random(30_000) < 0.7, x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * x.nbytes and abs(fit.coef["x0"] - 0.3) < 0.03


@pytest.mark.parametrize(
    ("time", "event", "x"),
    [
        ([1, 2, 3, 4], [1, 1, 1, 1], [1, 1, 0, 0]),
        ([1, 2, 3, 4], [1, 0, 1, 0], [1, 0, 1, 0]),
        (np.arange(500), np.ones(500), np.arange(500) ** 2),
        ([1, 2, 3, 4], [0, 1, 1, 1], [5, 0, 0, 0]),
    ],
)
def test_no_finite_maximum_names_the_term(time, event, x):
    with pytest.raises(sl.FitError, match="'dose'"):
        sl.cox(time, event, {"dose": x})


def test_only_the_separating_term_is_blamed():
    with pytest.raises(sl.FitError, match=r"maximum in 'early'\."):
        hiv(HIV[["cd4", "age"]].assign(early=HIV.weeks < 20))


def test_time_zero_near_ties_and_entry_at_an_event_time():
    expected = sl.cox(**SIX).loglik
    for time in ([0, 0, 6, 6, 8, 9], [0.1 + 0.2, 0.3, 0.6, 0.2 + 0.4, 8, 9]):
        assert_allclose(sl.cox(**SIX | {"time": time}).loglik, expected)
    assert_allclose(sl.cox([2, 4, 5], [1, 1, 0], entry=[0, 0, 2]).cumulative_hazard([2, 4]), [1 / 2, 1])


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"event": [2, 1, 2, 1, 1, 1]}, sl.InputError, "== 2"),
        ({"event": SIX["time"]}, sl.InputError, "event must be 1"),
        ({"time": [4, -2, 6, 1, 1, 1]}, sl.InputError, "row 1"),
        ({"entry": [0, 0, 6, 0, 0, 0]}, sl.InputError, "row 2"),
        ({"event": [0] * 6}, sl.FitError, "no events"),
        ({"weights": [0, 1, 0, 0, 1, 0]}, sl.FitError, "no events"),
        ({"covariates": {"age": [50, np.nan, 61, 47, 3, 4]}}, sl.InputError, "'age'.*row 1"),
        ({"covariates": {"a": [1, 0] * 3, "b": [0, 1] * 3}}, sl.InputError, "'b' follows from 'a'"),
        ({"covariates": {"a": [1, 0] * 3, "c": [2] * 6}}, sl.InputError, "constant.*'c'"),
        (
            {"time": pd.Series(SIX["time"]), "covariates": pd.Series(range(6), range(5, -1, -1))},
            sl.InputError,
            "indexes",
        ),
        ({"strata": SIX["covariates"]}, sl.FitError, "'x' does not vary within any risk set"),
        ({"strata": [1, 1, None, 2, 2, 2]}, sl.InputError, "strata is missing"),
        ({"ties": "exact"}, sl.InputError, "'efron', 'breslow'"),
        ({"time_terms": ["x"]}, sl.InputError, "must map"),
        ({"time_terms": {"y": np.log}}, sl.InputError, "Choose from 'x'"),
        ({"time_terms": {"x": lambda t: np.log(t - 1)}}, sl.InputError, "at time 1"),
        ({"time_terms": {"x": lambda t: t > 99}}, sl.InputError, "same value"),
        ({"time_terms": {"x": math.log}}, sl.InputError, "array of times"),
    ],
)
def test_bad_input(change, error, words):
    with pytest.raises(error, match=words):
        sl.cox(**SIX | change)


def test_questions_that_a_fit_cannot_answer():
    changing, layered, man = hiv(time_terms={"cd4": "log"}), hiv(strata=HIV.age > 30), {"cd4": 500, "age": 30}
    for words, ask in {
        "no curves": lambda: changing.survival(5, man),
        "Give time=": lambda: changing.hazard_ratio("cd4"),
        "already change": changing.test_proportional_hazards,
        "one of False, True": lambda: layered.survival(5, man),
        "no strata": lambda: hiv().survival(5, man, stratum=1),
        "no covariates": hiv(None).score_test,
        "strata differ": lambda: sl.likelihood_ratio(hiv("cd4"), layered),
        "ties differently": lambda: sl.likelihood_ratio(hiv("cd4"), hiv(ties="breslow")),
        "lacks 'cd4:log": lambda: sl.likelihood_ratio(changing, hiv("cd4 * age", time_terms={"cd4": "identity"})),
    }.items():
        with pytest.raises(sl.InputError, match=words):
            ask()
    with pytest.raises(sl.FitError, match="too few different times"):
        sl.cox([1, 1, 1, 2], [1, 1, 0, 1], [0, 1, 0, 1]).test_proportional_hazards()


def test_several_subjects_and_their_medians():
    fit, men = hiv(), pd.DataFrame({"cd4": [300, 1500], "age": 30}, index=["low", "high"])
    assert_allclose(fit.survival([10, 50, 70], men)[1], fit.survival([10, 50, 70], men.loc["high"]))
    medians = fit.median(men)["value"]
    assert fit.survival(medians["low"], men.loc["low"]) <= 0.5 < fit.survival(medians["low"] - 0.5, men.loc["low"])
    assert np.isnan(medians["high"]) and fit.median(men.loc["low"]).value == medians["low"]


def test_plots_draw_what_the_fit_reports():
    fit, men = hiv(), {"cd4": [400, 800], "age": 30}
    ax = fit.plot(men, Figure().add_subplot())
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["cd4 = 400", "cd4 = 800"]
    assert_allclose(ax.lines[1].get_ydata(), fit.survival(ax.lines[1].get_xdata(), men)[1])
    ax = fit.plot_schoenfeld("cd4", Figure().add_subplot(), transform="identity")
    scaled = fit.residuals("scaled-schoenfeld")["cd4"]
    assert_allclose(ax.lines[2].get_xydata(), np.column_stack([scaled.index.get_level_values("time"), scaled]))
    ax = fit.plot_residuals("martingale", "cd4", Figure().add_subplot())
    assert_allclose(ax.lines[1].get_ydata(), fit.residuals()[HIV.aids == 1])
