import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import survlib as sl
from tests.support import follow_up, reference

HOME = sl.datasets.load("channing_house").query("exit_months > entry_months")
COLUMNS = {"time": "exit_months", "event": "died", "entry": "entry_months"}


@pytest.mark.parametrize("r", reference("hazard_and_entry")["given"], ids=lambda r: f"{r['sex']}-{r['given']}")
def test_survival_from_a_given_age_against_r(r):
    km = sl.survival_curves(**COLUMNS, group="sex", data=HOME, given=r["given"])[r["sex"]]
    assert_allclose([km.survival(r["times"]), *km.interval(r["times"])], [r["survival"], r["lower"], r["upper"]])
    mean, median = km.restricted_mean(1080), km.median()
    assert_allclose([mean.value, mean.se], [r["mean"], r["mean_se"]])
    assert [median.value, median.lower, median.upper] == r["median"]
    na = sl.nelson_aalen(**COLUMNS, data=HOME[HOME["sex"] == r["sex"]], given=r["given"])
    assert_allclose([na.cumulative_hazard(r["times"]), na.se(r["times"])], [r["hazard"], r["se"]])


def test_the_warning_names_the_group_the_remedy_and_the_callers_line():
    with pytest.warns(
        sl.SurvivalWarning, match=r"'male' falls to 0 at 781, with 1 at risk.* 94 more.*given="
    ) as caught:
        sl.survival_curves(**COLUMNS, group="sex", data=HOME)
    assert [warning.filename for warning in caught if warning.category is sl.SurvivalWarning] == [__file__]


@given(follow_up(delayed=True))
def test_there_is_a_warning_exactly_when_someone_outlives_the_curve(sample):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sl.SurvivalWarning)
        km = sl.kaplan_meier(**sample)
    warned = sl.SurvivalWarning in [warning.category for warning in caught]
    assert warned == (km.survival(sample["time"].max() - 0.5 * (km.last_time > 0)) == 0 and km.last_time > 0)


def test_a_conditional_curve_says_so_and_is_drawn_from_there():
    from matplotlib.figure import Figure

    km = sl.kaplan_meier([1, 3, 4], [1, 1, 0], given=2)
    assert repr(km).startswith("Kaplan-Meier curve given survival to 2: 2 subjects, 1 event")
    assert km.plot(Figure().subplots()).lines[0].get_xdata()[0] == 2


@pytest.mark.parametrize(("age", "message"), [(-1, "negative"), ("old", "number"), (3, "in group 'a' .* beyond 2")])
def test_bad_ages(age, message):
    with pytest.raises(sl.InputError, match=message):
        sl.survival_curves([2, 9, 5], [1, 1, 1], ["a", "a", "b"], weights=[1, 0, 1], given=age)


@given(follow_up(), st.integers(0, 11))
def test_conditioning_divides_the_curve(sample, age):
    km, later = sl.kaplan_meier(**sample), np.arange(age + 1, 13)
    if km.last_time > age:
        conditional = sl.kaplan_meier(**sample, given=age + 0.5)
        assert_allclose(conditional.survival(later), km.survival(later) / km.survival(age))


def test_lai_ying_by_hand():
    # The deaths come with 1, 3, 2 and 1 at risk, and the threshold is √4 = 2.
    sample = {"time": [1, 3, 4, 5], "event": [1, 1, 1, 1], "entry": [0, 2, 2, 2]}
    curve = sl.lai_ying(**sample, alpha=0.5)
    assert_allclose(curve.heights, [1, 2 / 3, 1 / 3, 1 / 3])
    assert curve.se(5) == pytest.approx(np.sqrt(1 / 6 + 1 / 2) / 3)
    with pytest.raises(sl.InputError, match="never more than 3"):
        sl.lai_ying(**sample, c=5)


@pytest.mark.filterwarnings("ignore::survlib.SurvivalWarning")
@given(follow_up(delayed=True), st.floats(0.01, 2))
def test_lai_ying_is_kaplan_meier_or_above(sample, c):
    km = sl.kaplan_meier(**sample)
    assert_allclose(sl.lai_ying(**sample, c=0.01).heights, km.heights)
    if c * len(sample["time"]) ** 0.25 <= km.risk.at_risk.max():
        curve = sl.lai_ying(**sample, c=c)
        assert (curve.heights >= km.heights).all() and (np.diff(curve.heights, prepend=1) <= 0).all()
        assert not curve.median().value < km.median().value
