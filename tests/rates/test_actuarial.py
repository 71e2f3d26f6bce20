"""The actuarial table and the smoother."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import survlib as sl
from tests.support import floats, follow_up, reference

BREAKS = np.array([0, 2, 5, 9, 12])
SIDES = st.sampled_from(["left", "right"])


def test_agrees_with_r():
    r = reference("rates")["actuarial"]
    table = sl.actuarial_table("days", "died", r["breaks"], data=sl.datasets.load("stanford_heart"))
    starts = r["breaks"][:-1]
    assert_allclose([table.effective, table.survival(starts), table.se(starts)], [r["nrisk"], r["surv"], r["se.surv"]])
    assert_allclose(table.hazard().rates[:-1], floats(r["hazard"])[:-1])


def test_losses_by_hand():
    table = sl.actuarial_table_from_counts([10, 6], [10, 0], [0, 2, 4], n=100, lost=[20, 0])
    assert_allclose(table.q, [10 / 85, 6 / 60])
    assert_allclose(table.worst_case().q, [30 / 95, 6 / 60])
    assert_allclose(table.worst_case(0.5).q, [20 / 95, 6 / 60])
    assert_allclose(table.best_case().q, [10 / 95, 6 / 80])
    assert_allclose(table.hazard("start").rates, [10 / 170, 6 / 120])


def test_no_censoring_no_events_and_beyond_the_data():
    all_die = sl.actuarial_table([0.5, 1.5, 2.5], [1, 1, 1], range(5))
    assert_allclose(all_die.heights, [1, 2 / 3, 1 / 3, 0, 0])
    assert_allclose(all_die.errors, [0, np.sqrt(2 / 27), np.sqrt(2 / 27), np.nan, np.nan])
    none_die = sl.actuarial_table([0.5, 1.5, 2.5], [0, 0, 0], range(5))
    assert_allclose(none_die.heights, [1, 1, 1, 1, np.nan])
    assert none_die.interval(3) == (1, 1)


@pytest.mark.parametrize(("closed", "events"), [("left", [1, 2]), ("right", [3, 1])])
def test_times_on_an_edge(closed, events):
    table = sl.actuarial_table([0, 0.1 + 0.2, 0.7 - 0.4, 1], [1, 1, 1, 1], [0, 0.3, 1], closed=closed)
    assert table.events.tolist() == events


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sl.actuarial_table([1, 2], [1, 0], [1, 2]), "Start at 0"),
        (lambda: sl.actuarial_table([1, 2], [1, 0], [0, 3], lost=[1, 0]), "had the event: row 0"),
        (lambda: sl.actuarial_table([1, 2], [1, 0], [0, 3]).survival(2), "Choose from 0, 3"),
        (lambda: sl.actuarial_table([1, 2], [1, 0], [0, 3]).worst_case(2), "between 0 and 1"),
        (lambda: sl.actuarial_table_from_counts([3, 8], [1, 1], [0, 1, 2], n=10), "By 2, more than"),
        (lambda: sl.actuarial_table_from_counts([3, 1], [1, 1], [0, 1], n=10), "need 3"),
        (lambda: sl.actuarial_table_from_counts([3, -1], [1, 1], [0, 1, 2], n=10), "row 1"),
        (lambda: sl.smooth([1, 2, 3]), "only 3"),
        (lambda: sl.smooth([1, 2, np.nan, 4]), "row 2"),
    ],
)
def test_refusals_say_why(call, message):
    with pytest.raises(sl.InputError, match=message):
        call()


@given(follow_up(), SIDES, st.integers(0, 99))
def test_survival_falls_within_its_limits_and_between_the_two_cases(sample, closed, seed):
    lost = (sample["event"] == 0) & (np.random.default_rng(seed).random(len(sample["time"])) < 0.5)
    table = sl.actuarial_table(**sample, breaks=BREAKS, lost=lost, closed=closed)
    lower, upper = table.interval(BREAKS)
    # Comparisons with NaN are false, so these pass over the times that have no estimate.
    assert not (np.diff(table.heights) > 0).any() and not (table.heights < 0).any()
    assert not (lower > table.heights).any() and not (upper < table.heights).any()
    assert not (table.worst_case().heights > table.heights + 1e-12).any()
    assert not (table.best_case().heights < table.heights - 1e-12).any()
    assert (np.isnan(table.heights[1:]) <= (table.entering == 0)).all()
    again = sl.actuarial_table_from_counts(table.events, table.withdrawn, BREAKS, n=len(lost), lost=table.lost)
    assert_frame_equal(table.table(), again.table())


@given(follow_up(), SIDES, st.integers(0, 99), st.sampled_from([1e-12, 0.1, 1 / 365.25, 1e9]))
def test_weights_row_order_and_units(sample, closed, seed, unit):
    rng = np.random.default_rng(seed)
    weights = rng.integers(0, 4, len(sample["time"]))
    weights[0] += 1
    rows = rng.permutation(np.repeat(np.arange(len(weights)), weights))
    one = sl.actuarial_table(**sample, breaks=BREAKS, weights=weights, closed=closed)
    other = sl.actuarial_table(sample["time"][rows] * unit, sample["event"][rows], BREAKS * unit, closed=closed)
    assert_frame_equal(one.table().iloc[:, 2:], other.table().iloc[:, 2:])
    assert_allclose(one.hazard().rates, other.hazard().rates * unit)


@given(follow_up())
def test_without_censoring_it_is_the_share_still_alive(sample):
    table = sl.actuarial_table(sample["time"], np.ones(len(sample["time"])), BREAKS)
    assert_allclose(table.heights, (sample["time"] >= BREAKS[:, None]).mean(axis=1), atol=1e-12)


def test_smoother_by_hand():
    # The medians are 0, 4, 4, 4, 8, 12.
    assert_allclose(sl.smooth([0, 4, 4, 0, 8, 12]), [2, 3, 4, 5, 8, 11])


@given(st.lists(st.floats(-1e6, 1e6), min_size=4, max_size=12))
def test_smoother_is_symmetric_stays_in_range_and_keeps_a_line(values):
    smoothed = sl.smooth(values)
    assert_allclose(sl.smooth(values[::-1])[::-1], smoothed, atol=1e-6)
    assert min(values) - 1e-6 <= smoothed[1:-1].min() <= smoothed[1:-1].max() <= max(values) + 1e-6
    line = np.linspace(values[0], values[1], len(values))
    assert_allclose(sl.smooth(line), line, atol=1e-6)


def test_plot_and_print():
    table = sl.actuarial_table([0.5, 1.5, 2.5, 3], [1, 1, 0, 0], range(4))
    assert_allclose(table.plot().lines[0].get_xydata(), [[0, 1], [1, 0.75], [2, 0.5], [3, 0.5]])
    assert repr(table).startswith("Actuarial life table: 4 subjects, 2 events")


def test_a_second_plot_keeps_the_first_in_view_and_in_the_legend():
    ax = sl.actuarial_table([1, 9], [1, 0], [0, 4, 8]).plot(label="long")
    sl.actuarial_table([1, 9], [1, 0], [0, 2]).plot(ax, label="short", color="red")
    assert ax.get_xlim() == (0, 8)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["long", "short"]
