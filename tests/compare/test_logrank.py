import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import survlib as sl
from tests.support import follow_up, reference

FROM_R = reference("survdiff")["tests"]


@pytest.mark.parametrize("case", FROM_R)
def test_agrees_with_r(case):
    r = FROM_R[case]
    data = sl.datasets.load(r["dataset"]).rename_axis("row").reset_index()
    if r["entry"]:
        data = data[data[r["time"]] > data[r["entry"]]]
    test = sl.logrank(
        r["time"],
        r["event"],
        r["group"],
        data=data,
        strata=data.eval(r["strata"].replace("%%", "%")) if r["strata"] else None,
        entry=r["entry"] or None,
        weights=data["row"] % 4 if r["weighted"] else None,
        rho=r["rho"],
        gamma=r["gamma"],
    )
    for name in ("statistic", "observed", "expected", "variance"):
        assert_allclose(getattr(test, name), r[name], rtol=1e-9, err_msg=name)
    assert test.p_value == pytest.approx(stats.chi2.sf(r["statistic"], len(r["observed"]) - 1))


def test_one_table_is_hypergeometric():
    test = sl.logrank([1, 1, 1, 1], [1, 0, 1, 0], list("aabb"), weights=[7, 3, 2, 8])
    law = stats.hypergeom(20, 9, 10)
    assert_allclose(test.table().loc["a"], [10, 7, law.mean(), law.var()])
    assert test.simple().statistic == pytest.approx(2 * 2.5**2 / 4.5)


def test_matched_pairs_give_the_sign_test():
    # In 60,000 pairs a dies first, and in 40,000 b does. A loop over the strata would take minutes.
    pair = np.repeat(np.arange(100_000), 2)
    is_b = np.tile([False, True], 100_000)
    time = pair + np.where(is_b == (pair < 60_000), 0.5, 0.25)
    test = sl.logrank(time, np.ones(len(time)), is_b, strata=pair)
    assert test.statistic == pytest.approx(20_000**2 / 100_000)


def test_time_zero_near_ties_and_entry_at_an_event():
    rows = sl.logrank([0, 0, 0.1 + 0.2, 0.3, 1], [1, 0, 1, 0, 1], list("abbab")).by_time("a")
    assert rows[["at_risk", "in_group", "observed"]].to_numpy().tolist() == [[5, 2, 1], [3, 1, 0], [1, 0, 0]]
    rows = sl.logrank([2, 4, 5], [1, 1, 0], list("aba"), entry=[0, 0, 2]).by_time("a")
    assert rows[["at_risk", "in_group"]].to_numpy().tolist() == [[2, 1], [2, 1]]


def test_groups_keep_their_order_and_empty_ones_are_left_out():
    group = pd.Categorical(["low", "high", "low", "high", "top"], ["none", "low", "middle", "high", "top"])
    test = sl.logrank([1, 2, 3, 4, 5], [1] * 5, group, weights=[1, 1, 1, 1, 0])
    assert (list(test.table().index), test.df) == (["low", "high"], 1)


def test_groups_that_never_meet_lose_a_degree_of_freedom():
    time, event = np.array([1, 2, 3, 4, 11, 12, 13, 14]), np.ones(8)
    test = sl.logrank(time, event, list("ababccdd"), entry=[0] * 4 + [10] * 4)
    apart = [sl.logrank(time[:4], event[:4], list(labels)).statistic for labels in ("abab", "ccdd")]
    assert (test.statistic, test.df) == (pytest.approx(sum(apart)), 2)
    assert "never at risk" in repr(test)
    gone_early = sl.logrank([0.5, 1, 2, 3, 4], [0, 1, 1, 1, 1], list("0abab"))
    assert (gone_early.statistic, gone_early.df, gone_early.simple().df) == (pytest.approx(apart[0]), 1, 1)


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"event": [0, 0, 0, 0]}, sl.FitError, "no events"),
        ({"event": [1, 0, 0, 0], "weights": [0, 1, 1, 1]}, sl.FitError, "no events"),
        ({"time": [1, 1, 1, 1]}, sl.FitError, "cannot be compared"),
        ({"strata": list("xyxy")}, sl.FitError, "in one stratum"),
        ({"event": [1, 0, 0, 0], "gamma": 1}, sl.FitError, "weight above 0"),
        ({"event": [2, 1, 2, 1]}, sl.InputError, "== 2"),
        ({"event": [3, 5, 8, 9]}, sl.InputError, "event must be 1"),
        ({"time": [4, -2, 6, 1]}, sl.InputError, "negative: row 1"),
        ({"entry": [0, 2, 0, 0]}, sl.InputError, "not earlier than time: row 1"),
        ({"group": list("aaaa")}, sl.InputError, "only one group, 'a'"),
        ({"group": None}, sl.InputError, "group is None"),
        ({"group": ["a", None, "b", "b"]}, sl.InputError, "group is missing: row 1"),
        ({"strata": [1, 1, np.nan, 2]}, sl.InputError, "strata is missing: row 2"),
        ({"time": pd.Series([1, 2, 3, 4]), "group": pd.Series(list("abab"))[::-1]}, sl.InputError, "indexes"),
        ({"rho": -1}, sl.InputError, "rho must be 0 or more"),
        ({"gamma": "late"}, sl.InputError, "gamma must be one finite number"),
    ],
)
def test_refusals(changes, error, message):
    with pytest.raises(error, match=message):
        sl.logrank(**{"time": [1, 2, 3, 4], "event": [1, 1, 1, 1], "group": list("abab")} | changes)


def test_a_measurement_is_not_a_group():
    with pytest.raises(sl.InputError, match="20,000 different labels"):
        sl.logrank(np.arange(20_000), np.ones(20_000), np.arange(20_000))


def test_refusals_of_a_result():
    test = sl.logrank([1, 2, 3, 4], [1] * 4, list("abab"), rho=1)
    with pytest.raises(sl.InputError, match="rho and gamma"):
        test.simple()
    with pytest.raises(sl.InputError, match="groups are 'a', 'b'"):
        test.by_time("c")


@st.composite
def comparisons(draw):
    sample = draw(follow_up(delayed=True, least=4))
    rng, n = np.random.default_rng(draw(st.integers(0, 999))), len(sample["time"])
    sample["group"] = np.append([0, 1], rng.integers(0, draw(st.integers(2, 4)), n - 2))
    if draw(st.booleans()):
        sample["strata"] = rng.integers(0, 3, n)
    return sample, draw(st.sampled_from([{}, {}, {"rho": 1}, {"rho": 0.5, "gamma": 2}])), rng


def outcome(**arguments):
    try:
        test = sl.logrank(**arguments)
    except sl.FitError:
        return 0, 0
    return test.statistic, test.df


@given(comparisons())
def test_the_parts_fit_together(case):
    sample, options, _ = case
    try:
        test = sl.logrank(**sample, **options)
    except sl.FitError:
        return
    excess = test.observed - test.expected
    assert 0 <= test.p_value <= 1 and excess.sum() == pytest.approx(0, abs=1e-10)
    assert test.df == np.linalg.matrix_rank(test.variance, tol=1e-13)
    assert test.statistic == pytest.approx(excess @ np.linalg.pinv(test.variance, 1e-12) @ excess, abs=1e-8)
    assert options or test.simple().statistic <= test.statistic + 1e-10
    for label, totals in test.table().iterrows():
        rows = test.by_time(label)
        w = rows.get("weight", 1)
        sums = [(w * rows["observed"]).sum(), (w * rows["expected"]).sum(), (w**2 * rows["variance"]).sum()]
        assert_allclose(sums, totals.iloc[1:], atol=1e-12)


@given(comparisons(), st.sampled_from([1e-9, 1 / 7, 1e12]))
def test_order_units_and_names_are_irrelevant(case, unit):
    sample, options, rng = case
    order = rng.permutation(len(sample["time"]))
    factors = {"time": unit, "entry": unit, "group": -1, "strata": -1, "event": 1}
    changed = {name: values[order] * factors[name] for name, values in sample.items()}
    assert outcome(**changed, **options) == pytest.approx(outcome(**sample, **options), abs=1e-9)


@given(comparisons())
def test_weights_are_repeated_rows(case):
    sample, options, rng = case
    weights = np.append([1, 2], rng.integers(0, 4, len(sample["time"]) - 2))
    repeated = {name: np.repeat(values, weights) for name, values in sample.items()}
    assert outcome(**sample, **options, weights=weights) == pytest.approx(outcome(**repeated, **options), abs=1e-9)


@pytest.mark.parametrize("times", [[0, -0.0, 0.1, 7], [5e-324, 1e-300, 1, 1e100], [0, 0, 0, 5e-324], [1, 2, 3, 1e99]])
def test_times_come_back_exactly_however_far_apart(times):
    test = sl.logrank([*times, times[-1]], [1, 1, 1, 1, 0], list("ababc"))
    rows = test.by_time()
    assert rows["time"].tolist() == sorted(set(times))
    assert rows["at_risk"].tolist() == [1 + sum(t >= u for t in times) for u in rows["time"]]
